import { rmsError, shim } from "../testing/forward.ts";
import { idleProject } from "../testing/idle-project.ts";
import { expect, test } from "./app.ts";

test.use({ simulationSpeed: 10 });

test("a fault is switched on, found, repaired and undone", async ({ launch, home }) => {
  const app = await launch(idleProject(home, { points: 21, load: "shim:9mm" }));
  const { page } = app;
  await app.show("Diagnose");
  await expect(page.getByRole("main")).toContainText("No diagnosis yet");
  await page.getByRole("checkbox", { name: "Line length" }).check();
  const measure = async (load, inUse) => {
    await page.getByLabel("Load on the port").selectOption(load);
    await app.press("Measure standard");
    await expect(page.getByRole("region", { name: "Standards" })).toContainText(`In use: ${inUse}.`);
  };
  await measure("short", "short");
  const verdict = page.getByRole("status", { name: "Verdict" });
  await expect(verdict).toContainText(/S21·S32 is off by 2\.(7[5-9]|8)\d* ± [\d.]+ mm of guide/);
  await app.single();
  await expect(page.getByRole("group", { name: "Status" })).toContainText("Healthy");
  await app.screenshot("diagnose");
  await app.expectAccessible();

  const error = async () => {
    await app.show("Measure");
    const { gamma } = await app.exported();
    await app.show("Diagnose");
    return rmsError(gamma, shim(gamma.frequencies, 9e-3));
  };
  expect(await error()).toBeLessThan(0.008);
  await app.press("Undo the repair");
  await expect(page.getByRole("group", { name: "Status" })).toContainText("NOT corrected for line length");
  expect(await error()).toBeGreaterThan(0.3);
  await app.press("Apply the repair");
  await expect(verdict).toContainText("Repaired");

  await app.tab("Loci");
  await expect
    .poll(async () => Object.keys(await app.drawn("Loci")).filter((name) => /^State/.test(name)).length)
    .toBe(11);
  await app.screenshot("diagnose-loci");
  await app.tab("Two detectors");
  await expect(page.getByRole("main")).toContainText("assign a second on the Instruments screen");

  await app.tab("Error terms");
  await measure("match", "match, short");
  await measure("shim:5mm", "match, short, shim:5mm");
  await expect
    .poll(async () => Object.keys(await app.drawn("Phase error of S21·S32")).join())
    .toContain("about 2.8 mm of guide");
  await app.screenshot("diagnose-error-terms");

  await page.getByRole("checkbox", { name: "One bad state" }).check();
  await app.single();
  await expect(page.getByRole("group", { name: "Status" })).toContainText("State 6 is bad");

  await page.getByRole("checkbox", { name: "One bad state" }).uncheck();
  await measure("short", "match, short, shim:5mm");
  const standards = page.getByRole("region", { name: "Standards" });
  await expect(standards).toContainText("The standards match, shim:5mm are older than short");
  await app.screenshot("diagnose-older");
  await app.press("Drop the older standards");
  await expect(standards).toContainText("In use: short.");
});

test("a lived-in bench shows its budget and its drift, and a broken one is not believed", async ({ launch, home }) => {
  const app = await launch(idleProject(home, { points: 51, load: "shim:9mm" }));
  const { page } = app;
  const status = page.getByRole("group", { name: "Status" });
  await app.show("Diagnose");
  await page.getByRole("checkbox", { name: "Lived-in" }).check();
  await expect(page.getByLabel("Laboratory").getByRole("option", { name: "Noise alone" })).toBeDisabled();
  await app.single();

  const budget = page.getByRole("region", { name: "Uncertainty by source" });
  const total = async () => Number(await budget.getByRole("columnheader").last().textContent());
  await app.show("Measure");
  await app.page.getByText("Uncertainty by source").click();
  await expect(budget).toContainText(/Drift of cables and shifter.*Would help most: Measure a flat plate/);
  const ordinary = await total();
  await app.screenshot("marker-budget");
  await app.expectAccessible();

  await app.show("Diagnose");
  await app.press("Edit terms…");
  const dialog = page.getByRole("dialog", { name: "Error budget" });
  await app.enter("Directivity (dB down)", 0.004, dialog);
  await expect(dialog.getByRole("alert")).toContainText("from 10 to 200");
  await app.enter("Directivity (dB down)", 46, dialog);
  await app.enter("Phase drift, round trip (°)", 7, dialog);
  await app.screenshot("budget");
  await app.expectAccessible();
  await app.press("Close");
  await expect(page.getByLabel("Laboratory")).toHaveValue("own");
  await app.show("Measure");
  await app.page.getByText("Uncertainty by source").click();
  await expect.poll(total).toBeGreaterThan(1.5 * ordinary);

  await app.show("Diagnose");
  await page.getByLabel("Laboratory").selectOption("ordinary");
  await app.press("Measure standard");
  await expect(page.getByRole("status", { name: "Verdict" })).toContainText("drifted since it was characterized");
  await app.single();
  await app.screenshot("diagnose-drift");
  await app.show("Measure");
  await app.page.getByText("Uncertainty by source").click();
  await expect.poll(total).toBeLessThan(0.4 * ordinary);
  await app.press("Add a marker");
  await expect(app.page.getByRole("button", { name: "Remove marker 2" })).toBeVisible();
  await app.enter("Frequency", "10.384G");
  await page.getByLabel("Delta from marker 1").check();
  const reach = async (row) =>
    Number(
      (
        await page
          .getByRole("group", { name: "Marker read-outs" })
          .getByRole("row")
          .nth(row)
          .getByRole("cell")
          .nth(3)
          .textContent()
      ).split("±")[1],
    );
  await expect.poll(async () => (await reach(2)) / (await reach(1))).toBeLessThan(1);

  await app.show("Diagnose");
  await page.getByRole("checkbox", { name: "Stuck shifter" }).check();
  await app.single();
  await app.show("Measure");
  await expect(page.getByRole("group", { name: "Warnings" })).toContainText("No point can be trusted");
  await app.screenshot("broken");
  await status.getByRole("button", { name: /Shifter stuck/ }).click();
  await expect(page.getByRole("status", { name: "Last sweep" })).toBeFocused();
  await expect(page.getByRole("status", { name: "Last sweep" })).toContainText("check its control line");
  await app.screenshot("diagnose-broken");
});

test("a line that makes the plate read as a shim is diagnosed all the same", async ({ launch, home }) => {
  const app = await launch(idleProject(home, { points: 21 }));
  const { page } = app;
  await app.show("Diagnose");
  await app.enter("Line length (mm)", -5.6);
  await expect(page.getByRole("checkbox", { name: "Line length" })).toBeChecked();
  await app.press("Measure standard");
  await expect(page.getByRole("region", { name: "Standards" })).toContainText("Wrong load");
  await app.screenshot("diagnose-refused");
  await app.press("Use it anyway");
  await expect(page.getByRole("status", { name: "Verdict" })).toContainText(/S21·S32 is off by −5\.[56]\d* ±/);
});
