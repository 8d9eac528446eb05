// Plain curves with their titles: what a calculation hands over to be drawn, with no colours or layout in it.
import { channelsOf } from "../imaging/colours.ts";
import { axis, type Figure, gigahertz, plainText, rectangularFigure } from "./figure.ts";
import type { Palette } from "./palette.ts";

export interface PlotCurve {
  name: string;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** A `reference` is the expected value of the curve before it, a `limit` is a bound, and `points` are not joined. */
  role?: "reference" | "limit" | "points";
}

export interface Plot {
  title: string;
  xTitle: string;
  yTitle: string;
  logarithmic?: boolean;
  /** The curves are an ordered family, such as the states, and are coloured along a gradient. */
  family?: boolean;
  /** The curves are named elsewhere, so there is no legend. */
  unlabelled?: boolean;
  curves: PlotCurve[];
}

export type CurveValues = Omit<PlotCurve, "x">;

export function againstFrequency(
  title: string,
  yTitle: string,
  frequencies: Float64Array,
  curves: CurveValues[],
): Plot {
  const x = gigahertz(frequencies);
  return { title, xTitle: "Frequency (GHz)", yTitle, curves: curves.map((curve) => ({ x, ...curve })) };
}

/** The colour at a fraction `share` of the way from the palette's first trace colour to its second. */
export function shade({ traces: [from, to] }: Palette, share: number): string {
  const [first, second] = [from, to].map(channelsOf);
  return `rgb(${first.map((channel, i) => Math.round(channel * (1 - share) + second[i] * share)).join()})`;
}

export function plotFigure(
  palette: Palette,
  { xTitle, yTitle, logarithmic, family, unlabelled, curves }: Plot,
): Figure {
  let colours = 0;
  const data = curves.map(({ name, x, y, role }, i) => {
    if (role !== "reference" && role !== "limit") colours++;
    const own = family
      ? shade(palette, i / (curves.length - 1 || 1))
      : palette.traces.at((colours - 1) % palette.traces.length);
    const color = role === "limit" ? palette.bad : own;
    return {
      type: "scatter",
      mode: role === "points" || x.length === 1 ? "markers" : "lines",
      name: plainText(name),
      x,
      y,
      line: {
        color,
        width: family || role ? 1.5 : 2,
        dash: role && { reference: "dash", limit: "dot", points: "solid" }[role],
      },
      marker: { color, size: 5 },
      showlegend: family ? i === 0 || i === curves.length - 1 : role !== "reference",
    };
  });
  // Within a decade or so, a logarithmic axis would have hardly a label.
  const decades = logarithmic ? Math.log10(dynamicRange(curves)) : 0;
  const scale = decades > 1.2 ? { type: "log", dtick: decades > 2.2 ? 1 : "D2", minorloglabels: "complete" } : {};
  const y = axis(palette, yTitle, { exponentformat: "none", ...scale });
  return rectangularFigure(palette, data, axis(palette, xTitle), y, { showlegend: curves.length > 1 && !unlabelled });
}

/** The largest positive value over the smallest. */
function dynamicRange(curves: readonly PlotCurve[]): number {
  const values = Float64Array.from(curves.flatMap(({ y }) => Array.from(y).filter((value) => value > 0))).sort();
  return values[values.length - 1] / values[0];
}
