import { panelFacts } from "../drivers/simulation/panels.ts";
import { expect, test } from "./app.ts";

/** In metres. The band is 4.2 GHz wide, and the permittivity 2.2. */
const [PIXEL, DEPTH_RESOLUTION] = [0.006, 3e8 / (2 * 4.2e9 * Math.sqrt(2.2))];

test("a scan of the simulated panel is killed half way, is resumed, and shows each defect", async ({ launch }) => {
  let app = await launch();
  await app.show("Scan");
  const part = (name) => app.page.getByRole("region", { name, exact: true });
  await app.screenshot("scan-new");
  await app.press("Try hidden defects");
  const done = async () => Number(/(\d+) of 192 pixels/.exec(await part("Scans").textContent())?.[1]);
  await expect.poll(done, { timeout: 120_000, intervals: [100] }).toBeGreaterThanOrEqual(90);
  // The map fills in while the scan goes on.
  const filled = () =>
    app.page
      .getByRole("img", { name: "Map", exact: true })
      .locator("canvas")
      .evaluate(({ figure }) => figure?.data[0].z.flatMap((row) => [...row]).filter(Number.isFinite).length ?? 0);
  await expect.poll(filled, { intervals: [50] }).toBeGreaterThan(40);
  await app.screenshot("scan-running");
  const before = await done();
  await app.quit("SIGKILL");

  app = await launch();
  await app.show("Scan");
  expect(await done()).toBeGreaterThanOrEqual(before);
  await app.screenshot("scan-killed");
  await app.press("Resume scan");
  await expect(part("Scans")).toContainText("16 × 12", { timeout: 120_000 });
  await expect(app.page.getByRole("group", { name: "Status" })).toContainText("RF off");

  const peaks = app.page.getByRole("table", { name: "Peaks" }).locator("tbody tr");
  await expect(peaks).toHaveCount(3, { timeout: 120_000 });
  const found = await peaks.evaluateAll((rows) =>
    rows.map(({ cells }) => [1, 2, 3].map((i) => cells[i].textContent / 1e3)),
  );
  for (const defect of panelFacts("x-band").defects) {
    const over = found.filter(([x, y]) => Math.hypot(x - defect.x, y - defect.y) < PIXEL);
    expect(over).toHaveLength(1);
    expect(Math.abs(over[0][2] - defect.depth)).toBeLessThan(DEPTH_RESOLUTION / 4);
  }

  await app.press("Go to first corner");
  await app.press("X+");
  await expect(app.page.getByRole("status", { name: "Position" })).toHaveText("X 22.00, Y 12.00 mm");
  await app.press("From here");
  await expect(app.page.getByRole("status", { name: "Outlook" })).toContainText("14 × 12 pixels");
  await app.expectAccessible();
  await app.screenshot("scan-done");
});
