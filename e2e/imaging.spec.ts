import { rayScan, scanCsv, scanFiles, scanRows } from "../testing/ray-scan.ts";
import { expect, test } from "./app.ts";
import { textFile } from "./hosts.ts";

const VOIDS = [
  { x: 0.0162, y: 0.027, depth: 0.009, size: 0.04 },
  { x: 0.0396, y: 0.0144, depth: 0.015, size: 0.025 },
];
const SCAN = rayScan({ standoff: 0.01, permittivity: 3.8, reflectors: VOIDS });

test("a VNA's scan is opened, focused, looked through and saved, and keeps its settings", async ({ launch }) => {
  let app = await launch();
  let { page } = app;
  await app.stop();
  await app.show("Scan");
  await app.press("Open a scan…");
  const tiny = scanFiles(rayScan({ columns: 3, rows: 2, step: 1e-3 }), (x, y) => `x${x}_y${y}.s1p`);
  await app.upload(
    () => app.press("Choose files…"),
    Object.entries(tiny).map((each) => textFile(...each)),
  );
  await expect(page.getByRole("dialog").getByRole("alert")).toContainText("may count steps");
  await app.screenshot("scan-open");

  const rows = scanRows(SCAN).filter(([x, y]) => x !== 9 || y !== 9);
  const table = scanCsv(rows)
    .replace("Im\n", "Im,Quality\n")
    .replace(/^(45,36,33.25,.*)$/m, "$1,ambiguous");
  await app.upload(() => app.press("Choose files…"), [textFile("laminate.csv", table)]);
  for (const [label, value] of [
    ["Stand-off (mm)", 10],
    ["Permittivity", 3.8],
    ["Look down to (mm)", 22],
  ])
    await app.enter(label, value, page.getByRole("tabpanel"));
  const peaks = () => page.getByRole("table", { name: "Peaks" }).locator("tbody tr");
  const FOUND = [/^116\.227\.0[89]\./, /^239\.614\.4(14\.[6-9]|15\.[0-4])/];
  await expect(peaks()).toHaveText(FOUND);
  await expect(page.getByRole("group", { name: "Warnings" })).toContainText(
    "1 of 775 pixels is missing, at x = 9 mm, y = 9 mm",
  );
  await app.screenshot("scan-focused");

  await app.press("Show peak 2");
  await expect(page.getByRole("heading", { name: "Γ at x = 39.6 mm, y = 14.4 mm" })).toBeVisible();
  const slice = await app.drawn("Slice");
  expect(slice.Peaks.text).toEqual(["2"]);
  expect([slice.Flagged.x, slice.Flagged.y]).toEqual([[expect.closeTo(45)], [expect.closeTo(36)]]);
  await page.getByRole("slider", { name: "Depth" }).press("Home");
  await expect(page.getByRole("heading", { name: "Slice 0 mm deep" })).toBeVisible();
  await app.expectAccessible();

  await page.getByRole("img", { name: "Section", exact: true }).hover();
  const figure = (await app.saved(() => app.press("Save Section as SVG"))).bytes.toString();
  expect(figure).toMatch(/<desc>[^<]*Section at y = 14.4 mm[^]*Depth \(mm\)/);
  expect(figure).not.toMatch(/<image|SIMULATED/);
  await app.press("Save image");
  const report = await app.saved(() => page.getByRole("menuitem", { name: "Report" }).click());
  expect(report.bytes.toString()).toMatch(/<td>16\.2<\/td><td>27\.0<\/td>[^]*permittivity of 3\.8/);

  await app.tab("Measured");
  await page.getByLabel("Show", { exact: true }).selectOption("real");
  await expect(page.getByRole("heading", { name: "Real part at 33.25 GHz" })).toBeVisible();
  // What is painted is the value's own colour, where its axes say: clear at the missing pixel, and opaque beside it.
  const map = page.getByRole("img", { name: "Map", exact: true });
  const box = await map.locator(".nsewdrag").boundingBox();
  const at = (column, row) => [box.x + (box.width * (column + 0.5)) / 31, box.y + box.height * (1 - (row + 0.5) / 25)];
  const opacity = (place) =>
    map.locator("canvas").evaluate((canvas, [x, y]) => {
      const { left, top } = canvas.getBoundingClientRect();
      return canvas.getContext("2d").getImageData(x - left, y - top, 1, 1).data[3];
    }, place);
  await expect.poll(() => Promise.all([at(5, 5), at(6, 5), at(5, 6)].map(opacity))).toEqual([0, 255, 255]);
  expect(box.width / box.height).toBeCloseTo(31 / 25, 1);
  await page.mouse.click(...at(9, 15));
  const pixel = 15 * 31 + 9;
  await expect
    .poll(async () => (await app.drawn("Smith chart of the pixel"))["Γ"]?.x[2])
    .toBeCloseTo(SCAN.re[2 * 775 + pixel], 5);
  await app.screenshot("scan-measured");

  await app.quit();
  ({ page } = app = await launch());
  await app.show("Scan");
  await expect(peaks()).toHaveText(FOUND);
});

test("a coating's thin patch fails its limit, and the verdict goes when the limit changes", async ({ app }) => {
  const { page } = app;
  const scans = page.getByRole("region", { name: "Scans", exact: true });
  await app.stop();
  await app.show("Scan");
  await app.press("Try a coating");
  await expect(scans).toContainText("of 192 pixels");
  // A coarser scan of the same panel is enough to find the patch.
  await app.stop();
  await app.enter("Step (mm)", 20);
  await app.press("Take scan");
  await expect(scans).toContainText("5 × 4");
  await expect(page.getByRole("group", { name: "Status" })).toContainText("RF off");
  await app.tab("Thickness");
  await app.enter("Thinnest (mm)", 1.1);
  await app.press("Map thickness");
  const verdict = page.getByRole("status", { name: "Limit test" });
  await expect(verdict).toContainText("FAIL");
  const { x, y } = (await app.drawn("Thickness"))["Outside the limits"];
  expect(x.length).toBeGreaterThan(0);
  expect(Math.max(...x.map((each, i) => Math.hypot(each - 72, y[i] - 54)))).toBeLessThan(14);
  await app.expectAccessible();
  await app.screenshot("scan-thickness");

  await app.enter("Thinnest (mm)", 0.3);
  await expect(page.getByText("Outdated, as the sample or its limits have changed")).toBeVisible();
  await expect(verdict).toHaveCount(0);
});
