// The charts: where a trace is painted, and how a chart is zoomed, panned, maximized and hidden.
import { constant, rmsError } from "../testing/forward.ts";
import { expect, test } from "./app.ts";
import { textFile } from "./hosts.ts";

const chart = ({ page }, name) => page.getByRole("img", { name, exact: true });
const rangeOf = (app, name, axis) =>
  chart(app, name)
    .locator(".js-plotly-plot")
    .evaluate(({ layout }, axis) => layout[axis].range.map((end) => Number(end.toFixed(2))), axis);

/** The heights of the solid pixels in the middle column of a chart's canvas, in the values of plotly.js's own axis. */
const paintedValues = (app, name, share) =>
  chart(app, name).evaluate((element, share) => {
    const canvas = element.querySelector("canvas");
    const [area, box] = [element.querySelector(".nsewdrag"), canvas].map((each) => each.getBoundingClientRect());
    const [low, high] = element.querySelector(".js-plotly-plot").layout.yaxis.range;
    const column = canvas.getContext("2d").getImageData(area.left - box.left + share * area.width, 0, 1, canvas.height);
    const solid = [...Array(canvas.height).keys()].filter((y) => column.data[4 * y + 3] > 240);
    return solid.map((y) => high - ((y + 0.5 + box.top - area.top) / area.height) * (high - low));
  }, share);

test("a user's file on the port is painted where the axes say, and a sweep leaves plotly.js's drawing alone", async ({
  app,
}) => {
  const { page } = app;
  const connect = (text) =>
    app.upload(() => app.press("Connect a file…"), textFile("pad.s1p", `# GHz S MA R 50\n${text}`));
  await app.stop();
  await app.enter("Points", 21);
  await connect("8 0.5 90\n13 0.5");
  await expect(page.getByRole("log")).toContainText("pad.s1p: line 3");
  await connect("8 0.5 90\n13 0.5 90\n");
  await expect(page.getByLabel("On the port")).toHaveValue("file");
  await app.single();
  const { gamma } = await app.exported();
  expect(rmsError(gamma, constant(gamma.frequencies, 0, 0.5))).toBeLessThan(0.01);
  for (const [name, value, within] of [
    ["Magnitude", -6.02, 0.4],
    ["Phase", 90, 8],
  ]) {
    const values = await paintedValues(app, name, 0.3);
    expect(values.length).toBeGreaterThan(0);
    expect(values.filter((each) => Math.abs(each - value) > within)).toEqual([]);
  }

  await page.evaluate(() => {
    for (const plot of document.querySelectorAll(".js-plotly-plot")) plot.on("plotly_react", () => window.redraws++);
  });
  const redraws = [];
  // Occasionally noise exceeds a scale, which then has to be redrawn.
  while (redraws.length < 4 && !redraws.includes(0)) {
    const before = (await app.drawn("Phase"))["Γ"].y;
    await page.evaluate(() => (window.redraws = 0));
    await app.single();
    await expect.poll(async () => (await app.drawn("Phase"))["Γ"].y).not.toEqual(before);
    redraws.push(await page.evaluate(() => window.redraws));
  }
  expect(redraws).toContain(0);

  await test.step("a click on a chart picks the standing wave's frequency", async () => {
    const area = await chart(app, "Magnitude").locator(".nsewdrag").boundingBox();
    await page.mouse.click(area.x + 0.2 * area.width, area.y + area.height / 2);
    await expect(page.getByRole("region", { name: "Standing wave" })).toContainText("at 9.04 GHz");
    const { Fit: fit, Readings: readings } = await app.drawn("Standing wave");
    expect(readings.y).toHaveLength(11);
    readings.y.forEach((power, state) => expect(power).toBeCloseTo(fit.y[fit.x.indexOf(state + 1)], 1));
    expect(Math.max(...readings.y) - Math.min(...readings.y)).toBeGreaterThan(0.1);
  });

  await test.step("one frequency is that of a tracking marker, and has a budget", async () => {
    await page.getByLabel("Search", { exact: true }).selectOption("maximum");
    await app.enter("From", "12.3 GHz");
    await expect(page.getByRole("region", { name: "Standing wave" })).toContainText("at 12.4 GHz");
    await app.tab("Setup");
    await page.getByLabel("Stay at one frequency").check();
    await expect(page.getByLabel("Single frequency")).toHaveValue("12.4 GHz");
    await app.single();
    await app.press("More exports");
    const { bytes } = await app.saved(() => page.getByRole("menuitem", { name: "Export Budget as LaTeX" }).click());
    expect(bytes.toString()).toContain("at 12.4 GHz");
  });
});

test("a chart is zoomed and panned while the bench sweeps, maximized and hidden", async ({ app }) => {
  const { page } = app;
  await expect.poll(() => app.drawnSize()).toBeCloseTo(0.24, 1);
  const area = await chart(app, "Phase").locator(".nsewdrag").boundingBox();
  const span = () => rangeOf(app, "Phase", "xaxis");
  const height = async () => (await rangeOf(app, "Phase", "yaxis")).reduce((low, high) => high - low);
  const before = await height();
  await page.mouse.move(area.x + area.width / 2, area.y + area.height + 12);
  await page.mouse.wheel(0, -300);
  await expect.poll(async () => (await span())[1]).toBeCloseTo(11.35, 1);
  expect(await height()).toBeGreaterThan(0.6 * before);

  await page.mouse.move(area.x + 0.9 * area.width, area.y + 10);
  await page.mouse.down();
  await page.mouse.move(area.x + 0.7 * area.width, area.y + 10, { steps: 3 });
  await page.mouse.up();
  await expect.poll(async () => (await span())[1]).toBeCloseTo(11.77, 1);
  const panned = await span();
  await app.single();
  expect(await span()).toEqual(panned);
  await page.mouse.click(area.x + 0.9 * area.width, area.y + 10);
  await expect(page.getByRole("group", { name: "Marker read-outs" })).toContainText("11.56 GHz");

  await app.press("Zoom in on Smith chart");
  const rim = async () => (await rangeOf(app, "Smith chart", "yaxis"))[1];
  await expect.poll(rim).toBeCloseTo(0.56, 1);
  await app.screenshot("measure-zoomed");
  await app.press("Show all of Phase");
  await expect.poll(span).toEqual([8.2, 12.4]);

  await app.press("Maximize Phase");
  await expect(page.getByRole("main").locator("canvas")).toHaveCount(1);
  await expect.poll(async () => (await chart(app, "Phase").boundingBox()).width).toBeGreaterThan(2 * area.width);
  await app.screenshot("measure-maximized");
  await app.press("Restore Phase");
  await expect.poll(rim).toBeCloseTo(0.56, 1);
  await app.press("Hide Standing wave");
  await expect(chart(app, "Standing wave")).toBeHidden();

  // The project stores which charts are hidden.
  await page.reload();
  await expect(page.getByRole("main").locator("canvas")).toHaveCount(3);
  await app.press("Hidden charts");
  await page.getByRole("menuitem", { name: "Show Standing wave" }).click();
  await expect(chart(app, "Standing wave")).toBeVisible();
});
