// A measured Γ on the Smith chart and against frequency, with its flagged points and the marker.
import type { GradedTrace } from "../estimation/graded-trace.ts";
import { Quality } from "../estimation/quality.ts";
import { arg, type Complex } from "../math/complex.ts";
import { decibels, valueAt } from "../network/trace.ts";
import { DEGREE } from "../units.ts";
import { axis, type Figure, frequencyAxis, type PlotlyObject, rectangularFigure } from "./figure.ts";
import type { Palette } from "./palette.ts";
import { smithFigure, smithTrace } from "./smith.ts";

export const FORMATS = {
  magnitude: { title: "|Γ| (dB)", value: decibels, axis: { autorangeoptions: { include: [-20, 1] } } },
  phase: {
    title: "Phase (°)",
    value: (gamma: Complex) => arg(gamma) / DEGREE,
    axis: { range: [-190, 190], dtick: 90 },
  },
};

/** The trace, its flagged points and the marker: which points each shows, and how. */
function layers(palette: Palette, trace: GradedTrace, marker: number): { points: number[]; style: PlotlyObject }[] {
  const all = Array.from(trace.frequencies, (_, point) => point);
  return [
    { points: all, style: { name: "Γ", mode: "lines", line: { color: palette.traces[0], width: 2.5 } } },
    {
      points: all.filter((point) => trace.quality[point] !== Quality.good),
      style: { name: "Flagged", mode: "markers", marker: { symbol: "x", size: 8, color: palette.bad } },
    },
    {
      points: [marker],
      style: {
        name: "Marker",
        mode: "markers",
        marker: { symbol: "circle-open", size: 13, color: palette.marker, line: { width: 2 } },
      },
    },
  ];
}

export function reflectionSmithFigure(palette: Palette, trace: GradedTrace, marker: number): Figure {
  const data = layers(palette, trace, marker).map(({ points, style }) =>
    smithTrace(
      points.map((point) => valueAt(trace, point)),
      style,
    ),
  );
  return smithFigure(palette, data);
}

export function reflectionFigure(
  palette: Palette,
  trace: GradedTrace,
  marker: number,
  name: keyof typeof FORMATS,
): Figure {
  const format = FORMATS[name];
  const data = layers(palette, trace, marker).map(({ points, style }) => ({
    type: "scatter",
    x: points.map((point) => trace.frequencies[point] / 1e9),
    y: points.map((point) => format.value(valueAt(trace, point))),
    hoverinfo: "skip",
    ...style,
  }));
  return rectangularFigure(
    palette,
    data,
    frequencyAxis(palette, trace.frequencies),
    axis(palette, format.title, format.axis),
  );
}
