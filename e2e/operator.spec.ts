// A day in operator mode: ten units and their checks, through to the batch's report.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { testSettingsOf } from "../station/project/setup.ts";
import { lineProject, summaryRows, unpacked } from "../testing/batches.ts";
import { expect, test } from "./app.ts";

test.use({ simulationSpeed: 10 });

test("ten units, with a failure, a retest, a failed check and a restart, are counted alike everywhere", async ({
  launch,
  home,
  chromium,
}) => {
  const project = lineProject(home, 5, (settings) => {
    settings.simulation.load = "match";
    settings.production.operator = "Ann";
    Object.assign(settings.checks, { load: "shim:7mm", everyUnits: 5, limit: 0.03 });
    settings.setup = { inForce: { name: "PN-123", revision: 1, ...testSettingsOf(settings) }, operatorMode: true };
  });
  let app = await launch(project);
  let { page } = app;
  const counts = () => page.getByRole("group", { name: "Counts" });
  const calibration = () => page.getByRole("group", { name: "Calibration", exact: true });
  let last = "PASS";
  const unit = async (serial, verdict = "PASS") => {
    if (verdict !== last) await page.getByLabel("On the port").selectOption(verdict === "PASS" ? "match" : "short");
    last = verdict;
    await app.enter("Serial number", serial);
    await page.getByRole("status", { name: "News" }).getByText(`Saved ${serial}.s1p`).waitFor();
    await expect(page.getByRole("status", { name: "Limit test" })).toContainText(verdict + serial);
  };
  const leave = async () => {
    await app.press("Leave operator mode…");
    await app.press("Leave");
  };

  // The simulated bench makes the first check by itself.
  await unit("SN01");
  await unit("SN02", "FAIL");
  await unit("SN03", "FAIL");
  await unit("SN04");
  await unit("SN02");
  await app.press("Check");
  await expect(calibration()).toContainText(/Drift 0\.0/);
  for (const serial of ["SN05", "SN06", "SN07", "SN08", "SN09"]) await unit(serial);

  // The bench drifts.
  await leave();
  await app.show("Diagnose");
  await app.enter("Line length (mm)", 0.8);
  await app.show("Measure");
  await app.press("Setups…");
  await app.press("Enter operator mode");
  await app.press("Check");
  await expect(calibration()).toContainText("Check failed");
  await expect(counts()).toContainText("5 suspect");

  await app.quit();
  ({ page } = app = await launch(project));
  await expect(counts()).toContainText(/^9 measured.*3 pass, 1 fail.*5 suspect/);
  await app.press("Measure the plate");
  await expect(calibration()).toContainText("Drift 0, limit");
  for (const serial of ["SN05", "SN06", "SN07", "SN08", "SN10"]) await unit(serial);
  await app.screenshot("operator-day");
  await leave();

  // SN03 failed and SN09 is still suspect. Only SN01, SN04 and SN10 passed without a retest.
  await expect(counts()).toHaveText(
    "10 measured (simulated): 8 pass, 1 failYield 80 %, first pass 30 %; 5 retested1 suspect, to be retested",
  );
  await app.screenshot("batch-counts");
  await app.expectAccessible();

  const summary = (await app.saved(() => app.press("Summary"))).bytes.toString();
  const rows = summaryRows(summary);
  const serials = (column, value) => rows.filter((row) => row[column] === value).map((row) => row["Serial number"]);
  const passed = serials("Disposition", "SIMULATED PASS");
  expect(passed.join()).toBe("SN01,SN04,SN02,SN05,SN06,SN07,SN08,SN10");
  expect(serials("Disposition", "FAIL")).toEqual(["SN03"]);
  expect(serials("Disposition", "SUSPECT")).toEqual(["SN09"]);
  expect(serials("Disposition", "RETESTED")).toEqual(["SN02", "SN05", "SN06", "SN07", "SN08"]);
  expect(serials("First test", "SIMULATED PASS")).toHaveLength(3);
  expect(new Set(rows.map((row) => `${row["Part number"]} ${row.Revision} ${row.Test}`))).toEqual(
    new Set(["PN-123 1 1"]),
  );

  const path = join(home, "batch.html");
  writeFileSync(path, (await app.saved(() => app.press("Batch report"))).bytes);
  const report = await (await (await chromium()).newContext({ offline: true })).newPage();
  await report.goto(pathToFileURL(path).href);
  await expect(report.locator(".tiles p")).toHaveText([
    "Units 10 15 measurements",
    "First-pass yield 30 % 3 of 10, simulated",
    "Final yield 80 % 8 of 10, simulated",
    "Retested 5 5 retests",
  ]);
  await expect(report.locator(".yield tbody tr")).toHaveText([/^PASS\D*38$/, /^FAIL\D*21$/, /^SUSPECT\D*51$/]);
  await expect(report.locator(".traces path")).toHaveCount(10);
  await expect(report.locator(".statistics td").nth(1)).toHaveText("9");
  await expect(report.locator(".calibration td strong")).toHaveText(["Passed", "Passed", "Failed", "Passed"]);
  await expect(report.locator(".units tbody tr")).toHaveCount(rows.length);
  await expect(report.locator("main")).toContainText(
    /in doubt until retested: SN09\..*PN-123, revision 1.*Approved by/s,
  );
  if (process.env.SCREENSHOTS) await report.pdf({ path: join(process.env.SCREENSHOTS, "batch-report.pdf") });
  await report.context().close();

  const pack = await unpacked((await app.saved(() => app.press("Pack"))).bytes);
  expect(pack["summary.csv"]).toBe(summary);
  expect(Object.keys(pack).sort()).toEqual([
    "NOT PASSED/FAIL/SN03.s1p",
    "NOT PASSED/SUSPECT/SN09.s1p",
    ...passed.toSorted().map((serial) => `SIMULATED PASS/${serial}.s1p`),
    "report.html",
    "summary.csv",
  ]);

  // A unit's own report is by whoever measured it.
  await page.getByText("Batch 1 · Ann").click();
  await app.enter("Operator", "The next shift");
  await page.getByRole("table", { name: "Latest units" }).getByRole("row").filter({ hasText: "SN09" }).click();
  await expect(page.getByRole("status", { name: "Limit test" })).toContainText("SN09");
  await app.press("More exports");
  await page.getByRole("menuitem", { name: "Report…" }).click();
  await expect(page.getByRole("dialog").getByLabel("Serial number")).toHaveValue("SN09");
  await expect(page.getByRole("dialog").getByLabel("Operator")).toHaveValue("Ann");
});
