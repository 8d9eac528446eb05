import { readdirSync } from "node:fs";
import { join } from "node:path";
import { defectErrors, storedScan } from "../testing/scans.ts";
import { expect, test } from "./app.ts";

test("a scan of the simulated panel is killed half way, is resumed, and shows each defect", async ({
  launch,
  home,
}) => {
  let app = await launch();
  await app.show("Scan");
  const part = (name) => app.page.getByRole("region", { name, exact: true });
  await app.screenshot("scan-new");
  await app.press("Try hidden defects");
  const done = async () => Number(/(\d+) of 192 pixels/.exec(await part("Scans").textContent())?.[1]);
  await expect.poll(done, { timeout: 120_000, intervals: [100] }).toBeGreaterThanOrEqual(90);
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

  const [folder] = readdirSync(home, { recursive: true }).filter((path) => /scans.[\d-]+$/.test(path));
  const loaded = await storedScan(folder.slice(-21), join(home, folder, "..", ".."));
  for (const { pixels, resolutions } of defectErrors(loaded)) {
    expect(pixels).toBeLessThan(1);
    expect(resolutions).toBeLessThan(0.25);
  }

  await app.press("Go to first corner");
  await app.press("X+");
  await expect(app.page.getByRole("status", { name: "Position" })).toHaveText("X 22.00, Y 12.00 mm");
  await app.press("From here");
  await expect(app.page.getByRole("status", { name: "Outlook" })).toContainText("14 × 12 pixels");
  await app.expectAccessible();
  await app.screenshot("scan-done");
});
