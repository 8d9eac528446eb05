// One frequency against time, with the newest reading at the right.
import { isResponse, type PlotSettings } from "../traces/display.ts";
import { formatHeading, FORMATS } from "../traces/formats.ts";
import type { Strip } from "../traces/history.ts";
import type { Scene } from "../traces/scene.ts";
import { axis, type Figure, LIVE, rectangularFigure } from "./figure.ts";
import { flagMarker, lineStyle } from "./layers.ts";
import type { Palette } from "./palette.ts";
import { scaleOf, scaleRule } from "./scale.ts";

/** A plot that needs a band shows the magnitude instead. */
export function stripFigure(palette: Palette, scene: Scene, plot: PlotSettings, strip: Strip): Figure {
  const format = plot.format === "delay" || isResponse(plot.format) ? "db" : plot.format;
  const { seconds, re, im, quality } = strip;
  const x = seconds.map((time) => time - seconds[seconds.length - 1]);
  const curves = FORMATS[format].quantities({ frequencies: x, re, im }, scene.ohms).map(({ part, value }) => ({
    ...lineStyle(palette, scene, 0, part),
    mode: x.length > 1 ? "lines" : "markers",
    x,
    y: x.map((_, point) => value(point)),
  }));
  const flagged = [...quality.keys()].filter((point) => quality[point]);
  const crosses = {
    name: "Flagged",
    meta: LIVE,
    mode: "markers",
    showlegend: false,
    marker: flagMarker(palette),
    x: flagged.map((point) => x[point]),
    y: flagged.map((point) => curves[0].y[point]),
  };
  const range = scaleOf(
    curves.map(({ y }) => y),
    scaleRule(format, scene.ohms),
    format === plot.format ? plot : {},
  );
  // The time axis doubles when it is full, and so stands still in between.
  const shown = 5 * 2 ** Math.max(0, Math.ceil(Math.log2(-(x.at(0) ?? 0) / 5)));
  return rectangularFigure(
    palette,
    [...curves, crosses].map((each) => ({ type: "scatter", hoverinfo: "skip", ...each })),
    axis(palette, "Time (s)", { range: [-shown, 0] }),
    axis(palette, formatHeading(format, scene.ohms), { range }),
    { showlegend: curves.length > 1 },
  );
}
