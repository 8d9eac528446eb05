// A day on the line: units, their verdicts, and finding them again.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { lineProject } from "../testing/batches.ts";
import { expect, test } from "./app.ts";

test("each unit's verdict names it, a change of limits is recorded, and yesterday's sweeps are at hand", async ({
  launch,
  home,
}) => {
  const project = lineProject(home, 11);
  let app = await launch(project);
  let { page } = app;
  const verdict = () => page.getByRole("status", { name: "Limit test" });
  const units = () => page.getByRole("table", { name: "Latest units" }).getByRole("row");
  await page.getByText("Batch 1").click();
  await app.enter("Operator", "Ann");
  await page.getByLabel("Save a report of each unit").check();
  await page.getByText("Batch 1").click();
  await app.enter("Serial number", "SN-001");
  await expect(verdict()).toContainText(/^PASSSN-001 · Simulated · Sweep \d+, .*Least margin/);

  await page.getByLabel("On the port").selectOption("short");
  await verdict().evaluate((box) => {
    window.shown = [];
    new MutationObserver(() => window.shown.push(box.textContent)).observe(box, {
      subtree: true,
      childList: true,
      characterData: true,
    });
  });
  await app.enter("Serial number", "SN-002");
  await expect(verdict()).toContainText(/^FAILSN-002/);
  const shown = await page.evaluate(() => window.shown);
  expect(shown[0]).toBe("…SN-002 · Measuring…");
  expect(shown.filter((text) => /PASS|SN-001/.test(text))).toEqual([]);

  await app.enter("Max of limit 1", 1);
  await expect(verdict()).toContainText(/^PASSSN-002/);
  await app.enter("Serial number", "SN-002");
  await expect(page.getByRole("status", { name: "News" })).toContainText("Saved SN-002.s1p, attempt 2");
  await expect(units()).toContainText([/SN-002.*PASS/, "The limits have changed", /SN-002.*FAIL/, /SN-001.*PASS/]);
  await app.screenshot("measure-batch");
  await app.expectAccessible();
  const summary = (await app.saved(() => app.press("Summary"))).bytes.toString();
  const [, limits] =
    /SN-001,PASS.*,Ann,.*\n.*SN-002,FAIL.*SUPERSEDED.*\n.*SN-002,PASS.*,(limits \w+\.csv),CHANGED/.exec(summary);
  expect(readFileSync(join(project, "production/Batch 1", limits), "utf8")).toContain(",,,1");

  await app.quit();
  ({ page } = app = await launch(project));
  await expect(verdict()).toContainText(/^PASSSN-002 · Simulated · Stored sweep/);
  await expect.poll(() => app.drawnSize()).toBeCloseTo(1, 1);
  await expect(page.getByRole("group", { name: "Status" })).toContainText("RF off");
  await units().filter({ hasText: "SN-001" }).click();
  await expect(verdict()).toContainText("SN-001 · Simulated · Stored sweep");
  await expect.poll(() => app.drawnSize()).toBeCloseTo(0.24, 1);

  await app.press("Sweeps");
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Search").fill("sn-002");
  await expect(dialog).toContainText("1 to 2 of 2 sweeps");
  await app.screenshot("sweeps-search");
  await dialog.getByLabel("Search").fill("fail sn-002");
  await expect(dialog.locator("tbody tr")).toHaveText([/SN-002FAIL/]);
  await dialog.getByLabel("Search").fill("SN-003");
  await expect(dialog).toContainText("No sweep has all of these words");
});

test("a scan measures its unit wherever the focus is", async ({ launch, home }) => {
  const app = await launch(lineProject(home, 5));
  const { page } = app;
  const verdict = page.getByRole("status", { name: "Limit test" });
  const units = page.getByRole("table", { name: "Latest units" }).getByRole("row");
  // A scanner does not wait for the window between its keys.
  const scan = async (code) => {
    await Promise.all([...code, "Enter"].flatMap((key) => [page.keyboard.down(key), page.keyboard.up(key)]));
    await expect(units.first()).toContainText(code);
  };
  await app.enter("Serial number", "good");
  await units.filter({ hasText: "good" }).click();
  await expect(verdict).toContainText(/^PASSgood · Simulated · Stored sweep/);
  await page.getByLabel("On the port").selectOption("short");

  await units.filter({ hasText: "good" }).getByRole("button").focus();
  await scan("after-row");
  await expect(verdict).toContainText(/^FAILafter-row/);
  await page.getByRole("button", { name: "Single", exact: true }).focus();
  await scan("after single");

  const limit = page.getByLabel("Max of limit 1", { exact: true });
  const level = await limit.inputValue();
  await limit.click();
  await scan("1234");
  await expect(limit).toHaveValue(level);

  await app.show("Instruments");
  await expect(verdict).toBeHidden();
  await scan("elsewhere");
  await expect(verdict).toContainText(/^FAILelsewhere/);
  await expect(units).toHaveCount(5);
});
