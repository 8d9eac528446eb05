import { join } from "node:path";
import { panelFacts } from "../drivers/simulation/panels.ts";
import { presetSettings } from "../station/project/schema/settings.ts";
import { writeFiles } from "../testing/write-files.ts";
import { expect, test } from "./app.ts";
import { startCommand } from "./hosts.ts";

/** It has no shifter, so its pixels are the quickest. */
const PRESET = "six-port";
/** In metres. The band is from 2 to 3 GHz, and the permittivity 2.2. */
const [PIXEL, DEPTH_RESOLUTION] = [0.024, 3e8 / (2 * 1e9 * Math.sqrt(2.2))];

test("a scan of the simulated panel is killed part way, is resumed, and shows each defect", async ({
  launch,
  home,
}) => {
  const project = join(home, "panel");
  writeFiles(project, { "project.json": JSON.stringify(presetSettings(PRESET, "Panel")) });
  let app = await launch(project);
  await app.stop();
  await app.show("Scan");
  const part = (name) => app.page.getByRole("region", { name, exact: true });
  await app.screenshot("scan-new");
  await app.press("Try hidden defects");
  const done = async () => Number(/(\d+) of 192 pixels/.exec(await part("Scans").textContent())?.[1]);
  await expect.poll(done, { timeout: 120_000, intervals: [100] }).toBeGreaterThanOrEqual(50);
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

  app = await launch(project);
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
  for (const defect of panelFacts(PRESET).defects) {
    const over = found.filter(([x, y]) => Math.hypot(x - defect.x, y - defect.y) < PIXEL);
    expect(over).toHaveLength(1);
    expect(Math.abs(over[0][2] - defect.depth)).toBeLessThan(DEPTH_RESOLUTION / 4);
  }
  await app.expectAccessible();
  await app.screenshot("scan-done");
});

test("a stage is set up, homed and jogged to its corners, and scans a line", async ({ launch, home }) => {
  const rig = join(home, "rig");
  const simulator = await startCommand(["simulate", "--dut", "air", "--stage", "marlin", "--project", rig], /ready/);
  try {
    const app = await launch(rig);
    const status = (name) => app.page.getByRole("status", { name });
    await app.show("Scan");
    await app.press("Set up…");
    await expect(app.page.getByRole("dialog").getByLabel("Instrument")).toHaveValue("marlin");
    await app.page.keyboard.press("Escape");

    await app.press("Home");
    await expect(status("Position")).toHaveText("X 0.00, Y 0.00 mm");
    await app.press("From here");
    await app.press("X+");
    await expect(status("Position")).toHaveText("X 10.00, Y 0.00 mm");
    await app.press("To here");
    await app.press("Go to first corner");
    await expect(status("Position")).toHaveText("X 0.00, Y 0.00 mm");

    await app.enter("Frequencies", 2);
    await expect(status("Outlook")).toContainText("2 × 1 pixels");
    await app.press("Take scan");
    await expect(app.page.getByRole("region", { name: "Scans", exact: true })).toContainText("2 × 1");
    await app.quit();
  } finally {
    await simulator.stop();
  }
});
