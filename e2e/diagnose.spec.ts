import { rmsError, shim } from "../testing/forward.ts";
import { expect, test } from "./app.ts";

test("a fault is switched on, found, repaired and undone", async ({ app }) => {
  const { page } = app;
  await app.stop();
  await page.getByLabel("On the port").selectOption("shim");
  await app.show("Diagnose");
  await expect(page.getByRole("main")).toContainText("No diagnosis yet");
  await page.getByRole("checkbox", { name: "Line length" }).check();
  const measure = async (load, inUse) => {
    await page.getByLabel("Load on the port").selectOption(load);
    await app.press("Measure it");
    await expect(page.getByRole("region", { name: "Standards" })).toContainText(`In use: ${inUse}.`);
  };
  await measure("short", "short");
  const verdict = page.getByRole("status", { name: "Verdict" });
  await expect(verdict).toContainText(/S21·S32 is off by 2\.(79|80|81)\d* ± [\d.]+ mm of guide/);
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
});
