// The operator's tools, by the values that they show.
import { writeTouchstone } from "../core/formats/touchstone/write.ts";
import { complex, div, scale } from "../core/math/complex.ts";
import { onePort } from "../core/network/network.ts";
import { traceOf } from "../core/network/trace.ts";
import { constant, rmsError, X_BAND } from "../testing/forward.ts";
import { expect, test } from "./app.ts";
import { textFile } from "./hosts.ts";

/** Γ = 0.9·(0.1 + jx) / (1 + jx): −20.9 dB at 10.3 GHz, and −10 dB at x = ±0.36, which is 288 MHz wide. */
const RESONATOR = writeTouchstone(
  onePort(
    traceOf(X_BAND(101), (hertz) =>
      scale(div(complex(0.1, (hertz - 10.3e9) / 4e8), complex(1, (hertz - 10.3e9) / 4e8)), 0.9),
    ),
  ),
);

async function withResonator(app) {
  await app.stop();
  await app.upload(() => app.press("Connect a file…"), textFile("resonator.s1p", RESONATOR));
  await expect(app.page.getByLabel("On the port")).toHaveValue("file");
  await app.single();
}

const rows = (app) => app.page.getByRole("group", { name: "Marker read-outs" }).locator("tbody tr");
const cell = async (app, row, column) =>
  parseFloat((await rows(app).nth(row).locator("td").nth(column).innerText()).replace("−", "-"));
const near = (read, value, within) => expect.poll(async () => Math.abs((await read()) - value)).toBeLessThan(within);
const layoutOf = (app, label) =>
  app.page
    .getByRole("img", { name: label, exact: true })
    .locator(".js-plotly-plot")
    .evaluate(({ layout }) => layout);
const trace = (app, label, name) => async () => (await app.drawn(label))[name];

test("formats and grids; flagged points look different, and are named", async ({ app }) => {
  const { page } = app;
  await app.stop();
  await app.upload(() => app.press("Connect a file…"), textFile("pad.s1p", "# GHz S MA R 50\n8 0.5 90\n13 0.5 90\n"));
  await expect(page.getByLabel("On the port")).toHaveValue("file");
  await app.single();
  for (const [title, name, value, within] of [
    ["Linear magnitude", "Γ", 0.5, 0.02],
    ["Unwrapped phase", "Γ", 90, 2],
    ["VSWR", "Γ", 3, 0.15],
    ["Real and imaginary", "Γ Im", 0.5, 0.02],
    ["R + jX", "Γ X", 0.8, 0.03],
    ["Group delay", "Γ", 0, 0.1],
  ]) {
    await page.getByLabel("Format of plot 2").selectOption({ label: title });
    await near(async () => (await trace(app, title, name)())?.y[50], value, within);
  }
  await near(() => cell(app, 0, 2), -6.02, 0.3);
  await expect(rows(app).first().locator("td").nth(2)).toHaveText(/ ±0\.[3-7]\d$/);
  const { y: band } = await trace(app, "Magnitude", "95 % band")();
  expect(band[0] - band[201]).toBeGreaterThan(0.05);
  expect((await trace(app, "Smith chart", "95 % regions")()).x.length).toBeGreaterThan(100);

  await app.tab("Display");
  await app.enter("VSWR circle", 2);
  await near(async () => (await trace(app, "Smith chart", "VSWR circle")())?.x[0], -1 / 3, 1e-6);
  const firstLabel = async () => (await trace(app, "Smith chart", "Grid labels")()).x[0];
  await near(firstLabel, -2 / 3, 1e-6);
  await page.getByLabel("Grid", { exact: true }).selectOption("admittance");
  await near(firstLabel, 2 / 3, 1e-6);
  await page.getByLabel("Grid", { exact: true }).selectOption("polar");
  await page.getByLabel("Rim").selectOption("0.1");
  // In a chart that is nearly square, plotly.js widens an axis a little.
  await near(async () => (await layoutOf(app, "Polar chart")).xaxis.range[1], 0.112, 0.005);
  await app.enter("Plot 1 bottom", -40);
  await near(async () => (await layoutOf(app, "Magnitude")).yaxis.range[0], -40, 1e-6);

  await page.getByLabel("View of the standing wave").selectOption("map");
  await expect
    .poll(async () => (await trace(app, "Standing-wave map", "Relative power")())?.z.map(({ length }) => length))
    .toEqual(Array(11).fill(101));

  await app.tab("Setup");
  await app.enter("Power (dBm)", -35);
  await app.single();
  await expect.poll(async () => (await trace(app, "Polar chart", "Flagged")())?.marker.symbol).toBe("x");
  await expect(rows(app).nth(1)).toContainText("flagged");
  await expect(page.getByRole("group", { name: "Status" })).toContainText("No RF");
});

test("markers are typed, stepped, dragged and searched for, and the set-up is saved", async ({ launch }) => {
  let app = await launch();
  const { page } = app;
  await withResonator(app);
  await app.enter("Frequency", "9.04G");
  await expect(rows(app).first()).toContainText("9.04 GHz");
  await page.getByRole("group", { name: /^Charts/ }).press("ArrowRight");
  await expect(rows(app).first()).toContainText("9.082 GHz");

  const area = await page.getByRole("img", { name: "Phase", exact: true }).locator(".nsewdrag").boundingBox();
  await page.mouse.move(area.x + 0.21 * area.width, area.y + 20);
  await page.mouse.down();
  await page.mouse.move(area.x + 0.8 * area.width, area.y + 20, { steps: 4 });
  await page.mouse.up();
  await expect(rows(app).first()).toContainText("11.56 GHz");

  await app.press("Add a marker");
  await expect(app.page.getByRole("button", { name: "Remove marker 2" })).toBeVisible();
  await page.getByLabel("Search").selectOption("bandwidth");
  await expect(rows(app).nth(1)).toContainText("10.3 GHz");
  await expect(rows(app).nth(2)).toContainText(/bandwidth 2[89]\d(\.\d)? MHz at −10.0 dB/);
  await page.getByLabel("Search").selectOption("maximum");
  await app.enter("From", 10.2);
  await app.enter("To", "10.6 GHz");
  await page.getByLabel("Delta from marker 1").check();
  await expect(rows(app).nth(1)).toContainText("−966 MHz");
  await near(() => cell(app, 1, 2), -5.38 + 1.33, 0.3);

  await app.quit();
  app = await launch();
  await expect(rows(app).nth(1)).toContainText("Δ2");
});

test("memory, a dropped file, a formula, hold and limits", async ({ app }) => {
  const { page } = app;
  await withResonator(app);
  await app.press("Add a limit");
  const verdict = page.getByRole("status", { name: "Limit test" });
  await expect(verdict).toContainText("FAIL");
  await app.upload(
    () => app.press("Open…"),
    textFile("limits.csv", "Start (GHz);Stop (GHz);Min (dB);Max (dB)\n10,216;10,384;;-12\n8,2;9,5;-3;\n"),
  );
  await expect(verdict).toContainText("PASS");
  await app.screenshot("measure");

  await app.tab("Display");
  await app.drop({ "design <b>.s1p": RESONATOR });
  await page.getByRole("dialog").getByLabel("Use").selectOption("memory");
  await app.press("Open");
  await expect(page.getByLabel("M1 design <b>.s1p")).toBeChecked();
  await near(() => cell(app, 1, 2), -20.92, 0.01);
  await app.screenshot("measure-memory");
  await app.expectAccessible();

  await app.enter("Formula 1", "S11.constructor");
  await expect(page.getByRole("alert")).toContainText("can hold only");
  await app.enter("Formula 1", "S11 / M1");
  await near(() => cell(app, 2, 2), 0, 1);
  await app.press("Trace to memory");
  await expect(rows(app)).toHaveCount(4);
  expect(await cell(app, 2, 2)).toBe(await cell(app, 0, 2));

  await app.tab("Test");
  await app.enter("Max of limit 1", Math.max(...(await trace(app, "Magnitude", "Γ")()).y.slice(48, 53)));
  await expect(verdict).toContainText("TOO CLOSE");

  await app.tab("Display");
  await page.getByLabel("Hold", { exact: true }).selectOption("maximum");
  for (const load of ["short", "match"]) {
    await page.getByLabel("On the port").selectOption(load);
    await app.single();
  }
  await near(async () => (await trace(app, "Magnitude", "Max hold")())?.y[50], 0, 0.2);
  expect(await cell(app, 0, 2)).toBeLessThan(-30);
});

test("port extension, distance to fault and the gate", async ({ app }) => {
  await app.stop();
  await app.page.getByLabel("On the port").selectOption("shim");
  await app.enter("Length (mm)", 120);
  await app.single();
  await app.tab("Setup");
  await app.press("Show distance to fault");
  await near(async () => (await trace(app, "Distance to fault", "Strongest")())?.x[0], 120, 0.3);
  await app.screenshot("measure-distance");

  // As on a slow computer, each edit comes before the station has answered the last. None may undo another.
  await app.page.evaluate(async () => {
    const control = (name) => [...document.querySelectorAll("label")].find((each) => each.innerText === name).control;
    for (const [name, text] of [
      ["Gate start (mm)", "-30"],
      ["Gate stop (mm)", "30"],
    ]) {
      control(name).focus();
      control(name).select();
      await document.execCommand("insertText", false, text);
    }
    control("Gate").focus();
    control("Gate").click();
  });
  await expect.poll(() => cell(app, 0, 2)).toBeLessThan(-30);
  // The start is beyond the present stop, and is applied with the new one.
  await app.enter("Gate start (mm)", "90");
  await app.enter("Gate stop (mm)", "150");
  await expect(app.page.getByLabel("Gate start (mm)")).toHaveAttribute("data-settled", "true");
  await app.press("Fit to a short");
  await near(() => cell(app, 0, 2), 0, 0.3);
  const { gamma, text } = await app.exported();
  expect(rmsError(gamma, constant(gamma.frequencies, -1))).toBeLessThan(0.05);
  expect(text).toMatch(/Port extension: 1(20|19\.9)[\d.]* mm.*\n! Gate: -(30|29\.9)[\d.]* mm to (30|29\.9)[\d.]* mm/);
});

test("fast mode, averaging and the strip chart", async ({ app }) => {
  const { page } = app;
  await app.stop();
  await app.tab("Setup");
  await page.getByLabel("Fast mode").selectOption("5");
  await expect(page.getByLabel("Fast mode")).toContainText(/5 states: 45 % of the time, 1\.\d\d × the error/);
  await app.enter("Sweep average", 2);
  await app.single();
  await expect
    .poll(async () => (await trace(app, "Standing wave", "Readings")()).y.filter(Number.isFinite).length)
    .toBe(5);
  expect((await app.exported()).text).toContain("in each of 2 sweeps");

  await page.getByLabel("Stay at one frequency").check();
  await expect(page.getByLabel("Single frequency")).toHaveValue("10.3 GHz");
  await app.press("Run");
  await expect.poll(async () => (await trace(app, "Magnitude", "Γ")())?.y.length).toBeGreaterThan(20);
  await page.getByLabel("On the port").selectOption("short");
  await near(async () => (await trace(app, "Magnitude", "Γ")()).y.at(-1), 0, 0.3);
  await app.stop();
  await near(async () => (await trace(app, "Magnitude", "Γ")()).y[0], -12.4, 1);
  await app.screenshot("measure-strip");
  expect((await app.saved(() => app.press("Save the strip"))).bytes.toString()).toMatch(
    /^Time \(s\),Re,Im,Quality,Origin\s+0,0\.0.*Frequency: [\d.]+ GHz/,
  );
  await page.getByLabel("Stay at one frequency").uncheck();
  await expect(page.getByLabel("Points")).toHaveValue("101");
});
