// A calibration through a working day: it drifts, a check finds that, and measuring the plate corrects it.
import { lineProject } from "../testing/batches.ts";
import { expect, test } from "./app.ts";

test.use({ simulationSpeed: 10 });

test("a failed check marks the units since the last good one, and the plate is measured again", async ({
  launch,
  home,
}) => {
  const app = await launch(lineProject(home, 11));
  const { page } = app;
  const status = page.getByRole("group", { name: "Calibration", exact: true });
  const dialog = page.getByRole("dialog", { name: "Checks of the calibration" });
  const units = page.getByRole("table", { name: "Latest units" }).getByRole("row");
  const unit = async (serial) => {
    await app.enter("Serial number", serial);
    await expect(units.first()).toContainText(serial);
  };
  await app.stop();

  await app.press("Checks…");
  await dialog.getByLabel("Check standard").selectOption("shim:7mm");
  await app.enter("Units between checks", 2);
  await app.enter("Warm-up in minutes", 30);
  await dialog.getByRole("button", { name: "Measure the plate" }).click();
  await expect(dialog).toContainText("Passed, as the reference");
  await dialog.getByRole("button", { name: "Check now" }).click();
  await expect(dialog.getByRole("cell", { name: "Passed", exact: true })).toBeVisible();
  await app.press("Close");
  await expect(status).toContainText(
    /Calibrated .*Drift 0\.0\d*, limit .*Next check in .* or 2 units.*Source warming up/,
  );
  await app.screenshot("checks-warming");
  await app.press("Skip");
  await expect(status).not.toContainText("warming");

  for (const serial of ["SN1", "SN2", "SN3", "SN4"]) await unit(serial);
  await expect(status).toContainText("Check due: the last was 2 units ago");
  await app.screenshot("checks-due");
  await app.show("Diagnose");
  await app.enter("Line length (mm)", 0.8);
  await app.show("Measure");
  await app.press("Check");
  await expect(status).toContainText(/Check failed.*the drift is 0\.1\d/);
  await expect(units).toContainText([/SN4SUSPECT/, /SN3SUSPECT/]);
  await expect(units.filter({ hasText: "SUSPECT" })).toHaveCount(2);
  await app.screenshot("checks-failed");

  await app.press("Measure the plate");
  await expect(status).toContainText("Drift 0, limit");
  await unit("SN3");
  await app.screenshot("checks-retest");
  await app.press("Checks…");
  await expect.poll(() => app.drawn("Control chart")).toHaveProperty("Limit");
  const { Failed, Passed, Reference } = await app.drawn("Control chart");
  expect([Reference, Passed, Failed].map(({ y }) => y.length)).toEqual([2, 2, 1]);
  await app.screenshot("checks-chart");
  await app.expectAccessible();
});
