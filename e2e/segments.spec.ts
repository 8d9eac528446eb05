// Segmented, list and adaptive sweeps, from the Measure screen.
import { linearGrid } from "../core/network/grid.ts";
import { findResonance } from "../core/traces/resonance.ts";
import { resonatorGamma } from "../testing/resonator.ts";
import { expect, test } from "./app.ts";
import { textFile } from "./hosts.ts";

const dialogOf = ({ page }) => page.getByRole("dialog", { name: "Segments" });
const barOf = ({ page }) => page.getByRole("group", { name: "Frequencies" });

test("a sweep is built from the limits, edited, and drawn with its gap", async ({ app }) => {
  const [{ page }, dialog] = [app, dialogOf(app)];
  await app.stop();
  await app.enter("Points", 31);
  await app.press("Segments…");
  await app.press("Build from limits");
  await expect(dialog.getByRole("alert")).toContainText("no limit to build a sweep from");
  await app.press("Close");

  const limits = "Start (GHz),Stop (GHz),Max (dB)\n9,9.4,-3\n11,11.2,-3\n";
  await app.upload(() => app.press("Open…"), textFile("limits.csv", limits));
  await expect(page.getByLabel("Stop of limit 2")).toHaveValue("11.2 GHz");
  await app.press("Segments…");
  await app.press("Build from limits");
  await expect(dialog.getByRole("status")).toHaveText("2 segments, 31 points");
  await app.enter("Averages of segment 2", 4);
  await app.enter("Start of segment 2", "9.3");
  await expect(dialog.getByRole("alert")).toContainText("must not overlap");
  await page.keyboard.press("Escape");
  await app.enter("Start of a new segment", "12");
  await app.press("Add");
  await expect(dialog.getByRole("status")).toHaveText("3 segments, 32 points");
  await app.screenshot("segments-table");
  await app.expectAccessible();
  await app.press("Close");

  await app.single();
  await expect(page.getByText("PASS", { exact: true })).toBeVisible();
  expect((await app.drawn("Magnitude"))["Γ"].x.filter(Number.isNaN)).toHaveLength(2);
  await app.screenshot("segments-measured");

  await app.press("Segments…");
  await app.tab("List");
  await dialog.getByLabel("Frequencies, typed or pasted").fill("10.3 GHz\n9200 MHz\n9.75");
  await app.press("Use this list");
  await expect(dialog.getByRole("status")).toHaveText("A list of 3 points");
  await app.screenshot("segments-list");
  await app.press("Close");
  await app.press("Make linear");
  await expect(barOf(app).getByLabel("Start")).toHaveValue("9.2 GHz");
});

test("an adaptive sweep finds a resonance between its first points, and Undo goes back to them", async ({ app }) => {
  const resonator = { frequency: 10.237e9, unloadedQ: 3600, coupling: 0.8, delay: 2e-10 };
  const rows = Array.from(linearGrid(9.7e9, 10.9e9, 2401), (hertz) =>
    [hertz, ...Object.values(resonatorGamma(hertz, resonator))].join(" "),
  );
  await app.stop();
  for (const [label, value] of Object.entries({ Start: 9.8, Stop: 10.8, Points: 11 }))
    await app.enter(label, value, barOf(app));
  await app.upload(() => app.press("Connect a file…"), textFile("cavity.s1p", `# Hz S RI R 50\n${rows.join("\n")}\n`));
  await expect(app.page.getByLabel("On the port")).toHaveValue("file");
  await app.press("Segments…");
  await app.tab("Adaptive");
  await app.screenshot("segments-adaptive");
  await app.enter("Maximum points", 51);
  await app.press("Sweep and adapt");
  await expect(app.page.getByText(/adaptive sweep added \d+ points/)).toBeVisible();
  await expect(barOf(app)).toContainText("A list of");
  expect(findResonance((await app.exported()).gamma).loadedQ / 2000).toBeCloseTo(1, 1);
  await app.screenshot("segments-adapted");
  await app.press("Undo");
  await expect(barOf(app).getByLabel("Points")).toHaveValue("11");
});
