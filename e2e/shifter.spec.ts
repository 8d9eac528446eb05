import { realClock } from "../drivers/clock.ts";
import { serveRig, simulatedRig } from "../drivers/simulation/rig.ts";
import { compiler, fakeDaqmx } from "../testing/native/libraries.ts";
import { idleProject } from "../testing/idle-project.ts";
import { expect, test } from "./app.ts";

test.use({ simulationSpeed: 10 });

test("a vane shifter is explored, and the states that it gives are used", async ({ launch, home }) => {
  const app = await launch(idleProject(home, { preset: "six-port", points: 5 }));
  const { page } = app;
  const panel = (name) => page.getByRole("region", { name, exact: true });
  await app.show("Instruments");
  await expect(panel("Bench").getByLabel("Band")).toHaveValue("six-port");
  await expect(page.getByRole("button", { name: "Explore the shifter…" })).toHaveCount(0);
  await panel("Bench").getByLabel("Band").selectOption("w-band");
  await page.getByRole("checkbox", { name: "Backlash" }).check();
  await app.press("Explore the shifter…");
  await app.screenshot("shifter-before");

  await app.enter("Control values to explore", "0 to 8 in 4");
  await app.press("Explore with the plate");
  await expect(page.getByRole("alert")).toContainText("from 5 to 128 different control values");
  await app.enter("Control values to explore", "0 to 8 in 21");
  await app.press("Explore with the plate");
  await expect(panel("Backlash")).toContainText(/^Backlash0\.1[567] in the control/, { timeout: 60_000 });
  await expect(panel("Settling time")).toContainText(/0\.\d+ ms/);
  await app.enter("Number of control values", 6);
  await expect(panel("Chosen states")).toContainText("6 evenly spaced");
  await expect.poll(async () => (await app.drawn("The shifter's phase")).Chosen?.x.length).toBe(6);
  const drawn = await app.drawn("The shifter's phase");
  expect(Math.abs(drawn["92.5 GHz"].y.at(-1) - 310)).toBeLessThan(20);
  expect(drawn.Present.x).toHaveLength(9);
  await app.screenshot("shifter");
  await app.expectAccessible();

  await app.press("Use these states");
  await expect(panel("Chosen states")).toContainText("These are the bench's states");
  await app.show("Characterize");
  await expect(page.getByLabel("6 control values")).toHaveValue(drawn.Chosen.x.join(" "));

  await app.show("Instruments");
  await app.press("Back");
  await page.getByRole("checkbox", { name: "Stuck shifter" }).check();
  await app.press("Explore the shifter…");
  await expect(page.getByText("Outdated, as the simulated faults have changed")).toBeVisible();
  await app.enter("Control values to explore", "0 to 8 in 8");
  await app.press("Explore with the plate");
  await expect(page.getByText("The shifter does not move")).toBeVisible({ timeout: 60_000 });
  await expect(panel("Chosen states")).toHaveCount(0);
  await app.screenshot("shifter-stuck");
});

test("codes on six digital lines are typed in, swept and chosen among", async ({ launch, home }) => {
  test.skip(!compiler);
  const app = await launch(idleProject(home, { preset: "ka-band", points: 5, kind: "instruments" }));
  const rig = simulatedRig("ka-band", realClock);
  rig.daq.binary = true;
  rig.hardware.load = { kind: "short" };
  const [served, daq] = [await serveRig(rig), await fakeDaqmx(rig.daq)];
  const { page } = app;
  const panel = (name) => page.getByRole("region", { name, exact: true });
  await app.show("Instruments");
  await app.enter("NI-DAQmx library", daq.library);
  for (const [part, driver, resource] of [
    ["Source", "scpi-generator", served.resources["scpi-generator"]],
    ["Shifter control", "daq-digital", "Dev1"],
    ["Detector", "daq-analog", "Dev1"],
  ]) {
    await panel(part).getByLabel("Instrument").selectOption(driver);
    await app.enter("Resource", resource, panel(part));
  }
  await panel("Shifter control").getByText("Settings").click();
  await app.enter("Lines", "port0/line0:5");
  await page.getByLabel("A control value is").selectOption("binary");
  await app.show("Characterize");
  await app.enter("18 control values", "0, 4, 8, 12, 16, 20");
  await app.press("Check the bench");
  await expect(page.getByRole("main")).toContainText("the shifter moves the standing wave");

  await app.show("Instruments");
  await expect(panel("Traffic")).toContainText("port0/line0:5 = 001010");
  await app.press("Explore the shifter…");
  await expect(page.getByLabel("Control values to explore")).toHaveValue("0 to 20 in 21");
  await app.enter("Control values to explore", "0 to 64 in 9");
  await app.press("Explore with the plate");
  await expect(page.getByRole("alert")).toContainText("a whole number from 0 to 63");
  await app.enter("Control values to explore", "0 to 21 in 8");
  await app.press("Explore with the plate");
  await expect(page.getByLabel("Chosen control values")).toHaveText(/^(\d+\s+){5}\d+$/);
  await app.screenshot("shifter-codes");
  await app.quit();
  await Promise.all([served.close(), daq.close()]);
});
