// One frequency against time, with the newest reading at the right.
import { thinned } from "../math/statistics.ts";
import { type FormatName, isResponse, type PlotSettings } from "../traces/display.ts";
import { formatHeading, FORMATS } from "../traces/formats.ts";
import type { Strip } from "../traces/history.ts";
import type { Scene } from "../traces/scene.ts";
import { boundsOf, type Target } from "../traces/tuning.ts";
import { axis, type Figure, LIVE, rectangularFigure } from "./figure.ts";
import { flagMarker, lineStyle } from "./layers.ts";
import type { Palette } from "./palette.ts";
import { magnitudeConverter } from "./rectangular.ts";
import { divisionTicks, scaleOf, scaleRule } from "./scale.ts";

const SHORTEST_SECONDS = 15;
/** More crosses on flagged readings would overlap, and be slow to draw. */
const MOST_CROSSES = 150;

/** Group delay and the time domain need a frequency sweep, so the strip chart shows the magnitude instead. */
export function stripFormat({ format }: PlotSettings): FormatName {
  return format === "delay" || isResponse(format) ? "db" : format;
}

export function stripFigure(palette: Palette, scene: Scene, plot: PlotSettings, strip: Strip, target?: Target): Figure {
  const format = stripFormat(plot);
  const { seconds, re, im, quality } = strip;
  const x = seconds.map((time) => time - seconds[seconds.length - 1]);
  const curves = FORMATS[format].quantities({ frequencies: x, re, im }, scene.ohms).map(({ part, value }) => {
    const style = lineStyle(palette, scene, 0, part);
    const [line, y] = [{ ...(style.line as object), width: 3.5 }, x.map((_, point) => value(point))];
    return { ...style, line, mode: x.length > 1 ? "lines" : "markers", x, y };
  });
  const flagged = [...quality.keys()].filter((point) => quality[point]);
  const crossed = thinned(flagged, MOST_CROSSES);
  const crosses = {
    name: "Flagged",
    meta: LIVE,
    mode: "markers",
    showlegend: false,
    marker: flagMarker(palette),
    x: crossed.map((point) => x[point]),
    y: crossed.map((point) => curves[0].y[point]),
  };
  // The time axis doubles when it is full, so that it seldom needs redrawing.
  const shown = SHORTEST_SECONDS * 2 ** Math.max(0, Math.ceil(Math.log2(-(x.at(0) ?? 0) / SHORTEST_SECONDS)));
  const convert = magnitudeConverter(format);
  const bounds = (convert ? boundsOf(target) : []).map(({ name, magnitude }) => ({
    name,
    mode: "lines",
    showlegend: false,
    x: [-shown, 0],
    y: convert!(Float64Array.of(magnitude, magnitude)),
    line: { color: palette.good, width: 3 },
  }));
  // A flagged reading, such as one taken while the device moved, may lie anywhere and must not set the scale.
  const valid = curves.map(({ y }) => y.filter((_, point) => !quality[point]));
  const range = scaleOf(
    [...(flagged.length < x.length ? valid : curves.map(({ y }) => y)), ...bounds.map(({ y }) => y)],
    scaleRule(format, scene.ohms),
    format === plot.format ? plot : {},
  );
  return rectangularFigure(
    palette,
    [...bounds, ...curves, crosses].map((each) => ({ type: "scatter", hoverinfo: "skip", ...each })),
    axis(palette, "Time (s)", { range: [-shown, 0] }),
    axis(palette, formatHeading(format, scene.ohms), {
      range,
      ...(format === plot.format && divisionTicks(plot, palette.grid)),
    }),
    { showlegend: curves.length > 1 },
  );
}
