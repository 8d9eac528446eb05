// Typing settings, being told what is wrong with them, and taking them back.
import { join } from "node:path";
import { complex, mul, polar } from "../core/math/complex.ts";
import { linearGrid } from "../core/network/grid.ts";
import { traceOf } from "../core/network/trace.ts";
import { idleProject } from "../testing/idle-project.ts";
import { temProject } from "../testing/tem-project.ts";
import { expect, test } from "./app.ts";
import { textFile } from "./hosts.ts";

const field = ({ page }, label) => page.getByLabel(label, { exact: true }).and(page.locator("input"));

test("fields take what people type or say what is wrong, and each change can be undone", async ({ launch, home }) => {
  const app = await launch(idleProject(home));
  const { page } = app;
  for (const [label, typed, shown] of [
    ["Start", "9e9", { Start: "9 GHz", Centre: "10.7 GHz", Span: "3.4 GHz" }],
    ["Span", "1,000 MHz", { Start: "10.2 GHz", Stop: "11.2 GHz" }],
    ["Centre", "10,5", { Start: "10 GHz", Stop: "11 GHz" }],
    ["Points", "1,601", { Points: "1601" }],
    ["Points", "11", { Points: "11" }],
  ]) {
    await app.enter(label, typed);
    for (const [name, value] of Object.entries(shown)) await expect(field(app, name)).toHaveValue(value);
  }
  for (const [label, typed, complaint] of [
    ["Points", "2.5", "It must be a whole number"],
    ["Points", "1e6", "It must be at most 200,001"],
    ["Start", "12", "The stop frequency must be above the start"],
    ["Stop", "9000", "Give 9000 its unit, such as 9000 MHz"],
  ]) {
    await app.enter(label, typed);
    await expect(page.getByRole("alert")).toHaveText(complaint);
    if (label === "Start") await app.screenshot("measure-complaint");
    await field(app, label).press("Escape");
  }

  await app.single();
  await app.enter("Frequency", "10.337");
  const readOuts = page.getByRole("group", { name: "Marker read-outs" });
  await expect(readOuts).toContainText("10.337 GHz");
  await app.press("Add a limit");
  await app.tab("Display");
  await app.press("Trace to memory");
  await expect(readOuts).toContainText("M1");

  await app.press("Undo");
  await expect(readOuts).not.toContainText("M1");
  await expect(page.getByRole("status", { name: "News" })).toHaveText("Undid the change to the traces");
  await app.press("Undo");
  await expect(page.getByRole("status", { name: "Limit test" })).not.toContainText("PASS");
  await app.press("Undo");
  await expect(readOuts).toContainText("10.5 GHz");
  // The desktop's keys belong to its menu, which a page cannot press.
  const undo = () => (app.chooseFolder ? app.press("Undo") : field(app, "Points").press("ControlOrMeta+z"));
  await undo();
  await expect(field(app, "Points")).toHaveValue("1601");
  for (let step = 0; step < 4; step++) await app.press("Redo");
  await expect(readOuts).toContainText("M1");
  await expect(page.getByRole("button", { name: "Redo" })).toBeDisabled();

  // A start beyond the present stop waits for its own stop.
  const start = await field(app, "Start").inputValue();
  await app.enter("Start", "12");
  await expect(page.getByText(`In force: ${start}`)).toBeVisible();
  await app.enter("Stop", "12.4");
  await expect(field(app, "Span")).toHaveValue("400 MHz");
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("limits slope and may be in VSWR, a notice covers nothing and goes with its cause, and slow work shows", async ({
  launch,
  home,
}) => {
  const app = await launch(idleProject(home));
  const { page } = app;
  const verdict = page.getByRole("status", { name: "Limit test" });
  await app.upload(() => app.press("Connect a file…"), textFile("pad.s1p", "# GHz S MA R 50\n8 0.2"));
  await expect(page.getByRole("log")).toContainText("pad.s1p");
  const [main, log] = await Promise.all(["main", "log"].map((role) => page.getByRole(role).boundingBox()));
  expect(log.y).toBeGreaterThanOrEqual(main.y + main.height);
  await app.screenshot("measure-notice");
  await app.upload(() => app.press("Connect a file…"), textFile("pad.s1p", "# GHz S MA R 50\n8.2 0.2 0\n12.4 0.5 0\n"));
  await expect(page.getByRole("log")).toBeEmpty();

  await app.press("Single");
  await expect(page.getByRole("status", { name: "News" })).toHaveText("Working…");
  await app.press("Add a limit");
  await page.getByLabel("Unit of limit 1").selectOption("VSWR");
  await expect(field(app, "Max of limit 1")).toHaveValue("1.92495");
  // The pad's VSWR rises from 1.5 to 3.
  await app.enter("Max of limit 1", "2 to 4");
  await expect(verdict).toContainText("PASS");
  await expect(field(app, "Stop of limit 1")).toHaveValue("12.4 GHz");
  await page.getByLabel("Format of plot 2").selectOption("vswr");
  await expect.poll(async () => (await app.drawn("VSWR"))["Upper limit"]?.y[8]).toBeCloseTo(3, 6);
  await app.screenshot("measure-sloped");
  await app.enter("Max of limit 1", "4 to 2");
  await expect(verdict).toContainText(/FAIL.*at 12.4 GHz/);
});

test("on a TEM line, low-pass distinguishes an open from a short, and gain hints at the calibration", async ({
  launch,
  home,
}) => {
  const frequencies = linearGrid(1e8, 6e9, 60);
  const behindLine = (gamma) =>
    traceOf(frequencies, (hertz) => mul(complex(gamma), polar(1, -2 * Math.PI * hertz * 5e-10)));
  const app = await launch(
    await temProject(join(home, "coax"), { gain: behindLine(1.5), open: behindLine(1), short: behindLine(-1) }),
  );
  const { page } = app;
  const recall = async (label) => {
    await app.press("Sweeps");
    await page.getByRole("dialog").getByLabel("Search").fill(label);
    await expect(page.getByRole("dialog")).toContainText("of 1 sweep");
    await app.press("Recall");
  };
  await page.getByLabel("Format of plot 1").selectOption("impulse");
  await expect(page.getByRole("img", { name: "Low-pass impulse" })).toBeVisible();
  await page.getByLabel("Format of plot 2").selectOption("step");
  const settled = async () => (await app.drawn("Low-pass step"))["Γ"]?.y.at(-1);
  await expect.poll(settled).toBeCloseTo(-1, 1);
  expect((await app.drawn("Low-pass impulse")).Strongest.text[0]).toMatch(/^0\.(500|499|501) ns, −(1\.0|0\.99)/);
  await app.screenshot("measure-low-pass");
  await recall("open");
  await expect.poll(settled).toBeCloseTo(1, 1);

  await recall("gain");
  await expect(page.getByRole("group", { name: "Warnings" })).toContainText("check the calibration");
  await app.press("More exports");
  await page.getByRole("menuitem", { name: "Report…" }).click();
  expect((await app.saved(() => app.press("Save"))).bytes.toString()).toMatch(
    /class="caution">\|Γ\| is above 1 at \d+ of 60/,
  );
});
