import { join } from "node:path";
import { reorderPorts } from "../core/characterization/ports.ts";
import { writeSystem } from "../core/formats/system.ts";
import { PRESETS } from "../core/presets.ts";
import { factoryCharacterization } from "../drivers/simulation/factory-data.ts";
import { rmsError, shim, X_BAND } from "../testing/forward.ts";
import { idleProject } from "../testing/idle-project.ts";
import { expect, test } from "./app.ts";
import { startCommand, textFile } from "./hosts.ts";

test.use({ simulationSpeed: 10 });

const POINTS = 7;

function wizard(app) {
  const { page } = app;
  const step = (name) => page.getByRole("navigation", { name: "Steps" }).getByRole("button", { name });
  const verdict = page.getByRole("status", { name: "Verdict" });
  const press = (name) => page.getByRole("main").getByRole("button", { name, exact: true }).click();
  return {
    step,
    verdict,
    press,
    async connectAll(route, names) {
      await step("System").click();
      await page.getByLabel("Route").selectOption(route);
      for (const name of names) {
        await press(`Measure ${name}`);
        await expect(
          page.getByRole("group", { name: "Connections" }).getByRole("button", { name: `done ${name}` }),
        ).toBeVisible();
      }
      await expect(verdict).toContainText("is in use");
    },
    async verify() {
      await step("Verify").click();
      await press("Verify with shim:7mm");
      await expect(step("Verify")).toContainText("Verified (shim:7mm)");
    },
    /** Measures the 6.1 mm shim that the wizard was never told of. */
    async measure() {
      await press("Go to Measure");
      await app.single();
      const { gamma } = await app.exported();
      expect(rmsError(gamma, shim(gamma.frequencies, 6.1e-3))).toBeLessThan(0.02);
    },
  };
}

async function onSimulatedBench({ launch, home }, points = POINTS) {
  const project = idleProject(home, { points, load: "shim:6.1mm" });
  const app = await launch(project);
  await app.show("Characterize");
  return { app, page: app.page, project, w: wizard(app) };
}

test("every step, with no VNA; a mistake is caught, and the wizard resumes after a kill", async ({ launch, home }) => {
  const { project, ...opened } = await onSimulatedBench({ launch, home }, 21);
  let { app, w } = opened;
  await app.page.getByLabel("Simulated operator").selectOption("stuck");
  await w.press("Check the bench");
  await expect(w.verdict).toContainText("shifter does not move");
  await expect(w.step("Bench")).toContainText("Not checked");
  await w.press("Check the bench");
  await expect(w.verdict).toContainText("RF reaches");
  await app.screenshot("wizard-bench");
  await app.expectAccessible();

  await w.press("Next: Detector");
  await w.press("Read steps 1 to 16");
  await expect(w.step("Detector")).toContainText("Table");
  await expect(w.verdict).toContainText(/square law .*up to [\d.]+ mV/i);
  await app.screenshot("wizard-detector");

  await w.press("Next: System");
  await app.page.getByLabel("Route").selectOption("power");
  await expect(app.page.getByRole("img", { name: "Are the loads enough?" })).toBeVisible();
  await app.screenshot("wizard-loads");
  await w.press("Measure match");
  await expect(app.page.getByRole("button", { name: "Measure short" })).toBeEnabled();

  await app.quit("SIGKILL");
  app = await launch(project);
  w = wizard(app);
  await app.show("Characterize");
  await expect(w.step("System")).toHaveAttribute("aria-current", "step");
  await w.connectAll("power", ["short", "shim:3mm", "shim:5mm", "shim:9mm", "air"]);
  await expect(app.page.getByRole("group", { name: "Status" })).toContainText(/System calibrated today(?!,)/);
  await app.expectAccessible();

  await w.press("Next: Review");
  await w.press("Measure short");
  await expect(w.step("Review")).toContainText("Reviewed");
  await expect(w.verdict).toContainText(/phase shift is (8\d|9\d) to 1[12]\d°/);
  await app.screenshot("wizard-review");

  await w.press("Next: Standards");
  await w.press("Measure short");
  await expect(app.page.getByRole("img", { name: "C per state, from short" })).toBeVisible();
  await app.screenshot("wizard-standards");
  await w.press("Edit the kit…");
  await app.enter("Add a load", "shim:4,6 mm");
  await expect(app.page.getByRole("dialog")).toContainText("shim:4.6mm");
  await app.expectAccessible();
  await app.page.getByRole("button", { name: "Remove shim:4.6mm" }).click();
  await app.page.keyboard.press("Escape");
  await w.verify();
  await app.screenshot("wizard-verify");
  const report = (await app.saved(() => w.press("Save a report…"))).bytes.toString();
  expect(report).toMatch(/>VERIFIED<.*shim:7mm measures within 0\.0\d+ rms.*<figcaption>Error/s);
  await w.measure();

  await app.show("Characterize");
  await w.step("Bench").click();
  await app.enter("11 control values", "3 to 7.5 in 11");
  await expect(w.step("System")).toContainText("Stale: the control values have changed");
  await expect(app.page.getByRole("group", { name: "Status" })).toContainText("Does not apply");
});

test("with a VNA, over the wire", async ({ launch, home }) => {
  const project = join(home, "rig");
  const simulator = await startCommand(["simulate", "--dut", "shim:6.1mm", "--project", project], /ready/);
  const app = await launch(project);
  const w = wizard(app);
  await app.show("Characterize");
  await w.step("Bench").click();
  await app.enter("Points", 3);
  await w.connectAll("vna", ["P1 to P2", "P1 to P3", "P2 to P3"]);
  await expect(app.page.getByRole("img", { name: "Reflections measured twice" })).toBeVisible();
  await app.screenshot("wizard-vna");
  await w.verify();
  await w.measure();
  await app.quit();
  await simulator.stop();
});

test("a wrong shim is redone alone, whether it shows at once or only later", async ({ launch, home }) => {
  const { app, page, w } = await onSimulatedBench({ launch, home });
  const connection = (name) => page.getByRole("group", { name: "Connections" }).getByRole("button", { name });
  await w.step("System").click();
  await page.getByLabel("Route").selectOption("power");
  await connection("shim:3mm").click();
  await page.getByLabel("Simulated operator").selectOption("wrong-shim");
  for (const name of ["shim:3mm", "match", "short", "shim:5mm"]) {
    await w.press(`Measure ${name}`);
    await expect(connection(`done ${name}`)).toBeVisible();
  }
  await expect(w.verdict).toContainText("what was measured as shim:3mm reads as shim:7mm");
  // Four loads may leave a second suspect, which the right shim clears.
  await connection("failed shim:3mm").click();
  await app.screenshot("wizard-wrong-shim");
  await w.press("Measure shim:3mm again");
  await expect(connection("done shim:3mm")).toBeVisible();
  await expect(connection("done short")).toBeVisible();

  await w.press("Measure shim:9mm");
  await expect(connection("done shim:9mm")).toBeVisible();
  await w.press("Measure air");
  await expect(w.verdict).toContainText("is in use");

  await w.step("Standards").click();
  await connection("shim:5mm").click();
  await page.getByLabel("Simulated operator").selectOption("wrong-shim");
  await w.press("Measure shim:5mm");
  await expect(w.verdict).toContainText(/wrong load/i);
  await app.screenshot("wizard-refused");
  await w.press("Measure shim:5mm again");
  await expect(connection("done shim:5mm")).toBeVisible();
  await expect(w.step("System")).toContainText("From power alone");
});

test("from files whose ports and states are out of order", async ({ launch, home }) => {
  const { app, w } = await onSimulatedBench({ launch, home });
  const { system } = factoryCharacterization("x-band", X_BAND(POINTS), PRESETS["x-band"].states.toReversed());
  const files = writeSystem(reorderPorts(system, [2, 3, 1])).map(({ name, text }) => textFile(name, text));
  await w.step("System").click();
  await app.page.getByLabel("Route").selectOption("files");
  await app.upload(() => w.press("Choose the files…"), files);
  await expect(w.verdict).toContainText(/swapped ports/i);
  await app.page
    .getByLabel("The files' ports")
    .selectOption({ label: "Source 3, device 1, detector 2 (as the data suggests)" });
  await w.press("Reverse the states");
  await expect(app.page.getByRole("row").nth(1)).toContainText("state-11.s3p");
  await expect(w.verdict).not.toContainText(/swapped/i);
  await app.screenshot("wizard-files");
  await app.expectAccessible();
  await w.press("Use these files");
  await expect(w.step("System")).toContainText("From files");
  await w.verify();
  await w.measure();
});

test("a connection and a system that fail their checks can be used anyway, and a system from S21 replaces it", async ({
  launch,
  home,
}) => {
  const { app, w } = await onSimulatedBench({ launch, home });
  await w.step("System").click();
  await app.page.getByLabel("Route").selectOption("vna");
  for (const name of ["P1 to P2", "P1 to P3"]) await w.press(`Measure ${name}`);
  await expect(app.page.getByRole("button", { name: "Measure P2 to P3" })).toBeEnabled();
  await app.page.getByLabel("Simulated operator").selectOption("swapped");
  await w.press("Measure P2 to P3");
  await expect(w.verdict).toContainText("against an isolator");
  await w.press("Use it anyway");
  await expect(w.verdict).toContainText("turned round");
  await w.press("Use it anyway");
  await expect(w.step("System")).toContainText("From a VNA");

  await w.connectAll("s21", ["match", "short", "shim:3mm"]);
  await w.verify();
  await w.measure();
});

test("channels, a reference detector and no shifter are set on the Bench step", async ({ launch, home }) => {
  const { app, page, w } = await onSimulatedBench({ launch, home });
  await app.enter("Channels", 3);
  await page.getByLabel("Reference detector").check();
  await app.enter("11 control values", "3 to 8 in 4");
  await w.press("Check the bench");
  await expect(w.verdict).toContainText(/the shifter moves.*Channel 3 reads.*The reference detector reads/);
  await app.screenshot("wizard-channels");
  await page.getByLabel("No shifter").check();
  await expect(w.step("Bench")).toContainText("Stale: the control values have changed");
  await app.enter("Channels", 2);
  await expect(page.getByRole("alert")).toContainText("at least three states");
  await w.step("System").click();
  await expect(page.getByLabel("Route").getByRole("option", { name: /^With a VNA/ })).toHaveCount(0);
  await expect(page.getByRole("main")).toContainText("A VNA cannot characterize several channels");
});

test("simulated instruments with no simulated operator ask for its address", async ({ launch, home }) => {
  const project = join(home, "rig");
  const simulator = await startCommand(["simulate", "--dut", "match", "--project", project], /ready/);
  const app = await launch(project);
  const w = wizard(app);
  await app.enter("Points", 3);
  await app.show("Instruments");
  await app.enter("Simulated operator's address", "");
  await app.show("Characterize");
  await w.step("Detector").click();
  await app.enter("Span (dB)", 12);
  await w.press("Read step 1 of 7, at 0 dB");
  await expect(app.page.getByRole("button", { name: "Read step 2 of 7, at 2 dB" })).toBeEnabled();
  await expect(app.page.getByRole("main")).toContainText(
    "nothing changes their load until the simulated operator has an address",
  );
  await expect(app.page.getByLabel("Simulated operator", { exact: true })).toHaveCount(0);
  await app.screenshot("wizard-no-operator");
  await app.enter("Simulated operator's address", /^hands +(\S+)$/m.exec(simulator.printed)[1]);
  await w.press("Read steps 1 to 7");
  await expect(w.verdict).toContainText("The table has");
  await app.quit();
  await simulator.stop();
});
