import { expect, test } from "vitest";
import { constant, X_BAND } from "../../testing/forward.ts";
import { DEFAULT_DISPLAY } from "../traces/display.ts";
import { composeScene } from "../traces/scene.ts";
import { traceColour } from "./layers.ts";
import { withLegend } from "./legend.ts";
import { PALETTES } from "./palette.ts";
import { plotFigure } from "./plot.ts";
import { asVectors, forPrint } from "./print.ts";
import { formatFigure } from "./rectangular.ts";
import { rescaled } from "./scale.ts";
import { sceneFigures } from "./scene.ts";

const GRID = X_BAND(11);
const PHASE = { format: "phase", bottom: null, top: null };
/** Its phase is 53.1°. */
const measured = {
  ...constant(GRID, 0.3, 0.4),
  covariance: Float64Array.from({ length: 33 }, (_, i) => (i % 3 === 1 ? 0 : 1e-5)),
};
const overlays = Array.from({ length: 8 }, (_, i) => ({ name: `M${i + 1} <b>`, trace: constant(GRID, 0.1 * i, 0.2) }));
const sceneWith = (overlays = []) => composeScene({ trace: measured, overlays, display: DEFAULT_DISPLAY });
const inLegend = ({ data }) => data.filter(({ showlegend }) => showlegend).sort((a, b) => a.legendrank - b.legendrank);
const namesIn = (figure) => inLegend(figure).map(({ name }) => name);

test("a saved chart names the live trace, each memory and the band, and none of its grid", () => {
  const memories = overlays.map((_, i) => `M${i + 1} &lt;b&gt;`);
  const [smith, size] = sceneFigures(PALETTES.light, sceneWith(overlays)).map(({ figure }) =>
    withLegend({ ...figure, width: 600, height: 200 }),
  );
  expect(namesIn(smith)).toEqual(["Γ", ...memories, "95 % regions", "Markers"]);
  expect(namesIn(size)).toEqual(["Γ", ...memories, "95 % band", "Markers"]);
  expect(size.height - size.layout.margin.t).toBe(200 - 8);
});

const family = (count) =>
  plotFigure(PALETTES.light, {
    ...{ title: "", xTitle: "", yTitle: "", family: true },
    curves: Array.from({ length: count }, (_, i) => ({ name: `State ${i + 1}`, x: [0, 1], y: [i, i] })),
  });

test.each([
  ["eight memories' two parts", formatFigure(PALETTES.light, sceneWith(overlays), { ...PHASE, format: "parts" }), 21],
  ["eleven states", family(11), 11],
])("in print, no two of %s differ by colour alone", (_, figure, count) => {
  const printed = forPrint(figure, "single");
  const looks = inLegend(printed).map(({ mode, fill, line, marker, fillpattern }) =>
    fill
      ? `fill ${fillpattern?.shape}`
      : [mode.includes("lines") && line.dash, mode.includes("markers") && marker.symbol].join(),
  );
  expect(looks).toHaveLength(count);
  expect(new Set(looks).size).toBe(count);
  // The type is 8 pt when the figure is 88 mm wide.
  expect((printed.layout.font.size / printed.width) * 88 * (72 / 25.4)).toBeCloseTo(8);
});

test("a large family is named by its ends", () => {
  expect(namesIn(forPrint(family(64), "double"))).toEqual(["State 1", "State 2 to 63", "State 64"]);
});

test("an image's cells become rectangles, and its gaps stay empty", () => {
  const [red, blue, gap] = [
    [255, 0, 0, 255],
    [0, 0, 255, 255],
    [0, 0, 0, 0],
  ];
  expect(asVectors(Uint8ClampedArray.from([red, red, blue, blue, gap, red].flat()), 3)).toEqual([
    { fill: "rgb(255,0,0)", d: "M0 0h2v1h-2zM2 1h1v1h-1z" },
    { fill: "rgb(0,0,255)", d: "M2 0h1v1h-1zM0 1h1v1h-1z" },
  ]);
});

test.each(["light", "dark"])("the measurement and eight memories have nine colours in the %s theme", (theme) => {
  expect(new Set(Array.from({ length: 9 }, (_, i) => traceColour(PALETTES[theme], i))).size).toBe(9);
});

test("the phase's scale follows the data, or is ten divisions", () => {
  const axisOf = (plot) => formatFigure(PALETTES.light, sceneWith(), plot).layout.yaxis;
  expect(axisOf(PHASE).range).toEqual([50, 55]);
  const divided = rescaled(PHASE, "perDivision", 2);
  expect(axisOf(divided)).toMatchObject({ range: [44, 64], minor: { dtick: 2 } });
  expect(axisOf(rescaled(divided, "top", 60)).range).toEqual([40, 60]);
  expect(axisOf(rescaled(divided, "bottom", 50)).range).toEqual([50, 70]);
  const fixed = rescaled(rescaled(divided, "top", 60), "bottom", 0);
  expect(fixed).toEqual({ format: "phase", bottom: 0, top: 60 });
  expect(axisOf(rescaled(fixed, "perDivision", 1)).range).toEqual([50, 60]);
});
