// Figures are plain plotly.js data, so that the screen and a report draw the same definitions.
import type { Palette } from "./palette.ts";

export type PlotlyObject = Record<string, unknown>;

export interface Figure {
  data: PlotlyObject[];
  layout: PlotlyObject;
}

/**
 * As a trace's `meta`: the trace changes with each sweep, so the window paints it on a canvas over the static chart.
 */
export const LIVE = "live";

/** As a trace's `meta`: the trace is part of the grid, and has no legend entry. */
export const BACKDROP = "backdrop";

/** Escapes a user's text, because plotly.js interprets some HTML tags in any string. */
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
    // Otherwise plotly.js tries every value as a date.
    type: "linear",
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
