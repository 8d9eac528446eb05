// Figures are plain plotly.js data, so that the screen and a report draw the same definitions.
import type { Palette } from "./palette.ts";

export type PlotlyObject = Record<string, unknown>;

export interface Figure {
  data: PlotlyObject[];
  layout: PlotlyObject;
}

/** In a trace's `meta`: it moves with each sweep, so the screen paints it over a chart that stands still. */
export const LIVE = "live";

/** In a trace's `meta`: it is part of the grid, and no legend names it. */
export const BACKDROP = "backdrop";

/** plotly.js reads a few HTML tags in any text, so a user's words go through this. */
export function plainText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

export function baseLayout(palette: Palette): PlotlyObject {
  return {
    paper_bgcolor: palette.background,
    plot_bgcolor: palette.background,
    font: { family: "'Inter Variable', system-ui, sans-serif", size: 12, color: palette.muted },
    colorway: palette.traces,
    showlegend: false,
    legend: {
      orientation: "h",
      x: 1,
      xanchor: "right",
      y: 1,
      yanchor: "bottom",
      bgcolor: "rgba(0,0,0,0)",
      font: { color: palette.text },
    },
    hoverlabel: { bgcolor: palette.background, bordercolor: palette.axis, font: { color: palette.text } },
  };
}

export function axis(palette: Palette, title: string, settings: PlotlyObject = {}): PlotlyObject {
  return {
    title: { text: title, standoff: 6, font: { size: 12 } },
    automargin: true,
    gridcolor: palette.grid,
    linecolor: palette.axis,
    showline: true,
    mirror: true,
    zeroline: false,
    fixedrange: true,
    ...settings,
  };
}

/** A rectangular plot. `x` and `y` come from `axis`. */
export function rectangularFigure(
  palette: Palette,
  data: PlotlyObject[],
  x: PlotlyObject,
  y: PlotlyObject,
  layout: PlotlyObject = {},
): Figure {
  const margin = { l: 56, r: 14, t: layout.showlegend ? 28 : 8, b: 40 };
  return { data, layout: { ...baseLayout(palette), margin, xaxis: x, yaxis: y, ...layout } };
}

export function gigahertz(frequencies: Float64Array): Float64Array {
  return frequencies.map((hertz) => hertz / 1e9);
}

/** Spans the sweep exactly, also before any point is measured. */
export function frequencyAxis(palette: Palette, frequencies: Float64Array): PlotlyObject {
  const [first, last] = [frequencies[0] / 1e9, frequencies[frequencies.length - 1] / 1e9];
  return axis(palette, "Frequency (GHz)", first < last ? { range: [first, last] } : {});
}

/** Named curves against frequency, with a legend where there are several. */
export function frequencyFigure(
  palette: Palette,
  frequencies: Float64Array,
  title: string,
  curves: readonly { name: string; values: ArrayLike<number>; style?: PlotlyObject }[],
): Figure {
  const x = gigahertz(frequencies);
  const data = curves.map(({ name, values, style }) => ({
    type: "scatter",
    mode: "lines",
    name: plainText(name),
    x,
    y: values,
    line: { width: 2 },
    ...style,
  }));
  return rectangularFigure(palette, data, frequencyAxis(palette, frequencies), axis(palette, title), {
    showlegend: curves.length > 1,
  });
}
