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
import { sizeInFormat } from "./rectangular.ts";
import { divisionTicks, scaleOf, scaleRule } from "./scale.ts";

const SHORTEST_SECONDS = 15;
/** More would merge, and be slow to draw. */
const MOST_CROSSES = 150;

/** A plot that needs a band shows the magnitude instead. */
export function stripFormat({ format }: PlotSettings): FormatName {
  return format === "delay" || isResponse(format) ? "db" : format;
}

export function stripFigure(palette: Palette, scene: Scene, plot: PlotSettings, strip: Strip, target?: Target): Figure {
  const format = stripFormat(plot);
  const { seconds, re, im, quality } = strip;
  const x = seconds.map((time) => time - seconds[seconds.length - 1]);
  const curves = FORMATS[format].quantities({ frequencies: x, re, im }, scene.ohms).map(({ part, value }) => ({
    ...lineStyle(palette, scene, 0, part),
    line: { ...(lineStyle(palette, scene, 0, part).line as object), width: 3.5 },
    mode: x.length > 1 ? "lines" : "markers",
    x,
    y: x.map((_, point) => value(point)),
  }));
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
  // The time axis doubles when it is full, and so stands still in between.
  const shown = SHORTEST_SECONDS * 2 ** Math.max(0, Math.ceil(Math.log2(-(x.at(0) ?? 0) / SHORTEST_SECONDS)));
  const ofSize = sizeInFormat(format);
  const bounds = (ofSize ? boundsOf(target) : []).map(({ name, size }) => ({
    name,
    mode: "lines",
    showlegend: false,
    x: [-shown, 0],
    y: ofSize!(Float64Array.of(size, size)),
    line: { color: palette.good, width: 3 },
  }));
  // A mixture of two positions may lie anywhere, and must not move the scale.
  const sound = curves.map(({ y }) => y.filter((_, point) => !quality[point]));
  const range = scaleOf(
    [...(flagged.length < x.length ? sound : curves.map(({ y }) => y)), ...bounds.map(({ y }) => y)],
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
