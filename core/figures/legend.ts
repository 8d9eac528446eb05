// Legends and footers for saved figures. A saved figure has no marker table beside it, so its legend names every trace.
import { BACKDROP, type Figure, type PlotlyObject } from "./figure.ts";

export interface SizedFigure extends Figure {
  width: number;
  height: number;
}

/** The traces that share one entry of a legend. */
interface LegendEntry {
  name: string;
  traces: PlotlyObject[];
}

/**
 * In pixels, for 12 px type: a row's height, a letter's width, a line sample's width, and the height of a further line.
 */
const ROW = 19;
const LETTER = 6;
const KEY = 48;
const MORE_LINE = 16;
/** With more numbered curves than this, such as states, all but the first and the last share one entry. */
const LARGEST_FAMILY = 12;

const isDrawn = (value: unknown): boolean => typeof value === "string" || Number.isFinite(value);

/** A coloured map has its colour bar instead. */
function needsEntry({ meta, name, mode, y = [], colorbar }: PlotlyObject): boolean {
  if (meta === BACKDROP || !name || mode === "text" || colorbar) return false;
  return Array.prototype.some.call(y, isDrawn);
}

/** Traces that share a `legendgroup`, or else a name, share an entry. */
export function legendEntries({ data }: Figure): LegendEntry[] {
  const named = data.filter(needsEntry).toSorted((a, b) => rankOf(a) - rankOf(b));
  const stemOf = ({ name }: PlotlyObject): string | undefined => /^(\D+) \d+$/.exec(name as string)?.[1];
  const entries = new Map<string, PlotlyObject[]>();
  for (const trace of named) {
    const family = stemOf(trace) === undefined ? [] : named.filter((other) => stemOf(other) === stemOf(trace));
    const between = family.length > LARGEST_FAMILY ? family.slice(1, -1) : [];
    const name = between.includes(trace)
      ? `${between[0].name as string} to ${(between.at(-1)!.name as string).split(" ").at(-1)}`
      : ((trace.legendgroup ?? trace.name) as string);
    entries.set(name, [...(entries.get(name) ?? []), trace]);
  }
  return [...entries].map(([name, traces]) => ({ name, traces }));
}

const rankOf = ({ legendrank = 1000 }: PlotlyObject): number => legendrank as number;

/** Wraps text into lines of at most `most` letters. An entity such as `&amp;` is never cut. */
export function wrapped(text: string, most: number): string[] {
  const words = text.match(new RegExp(String.raw`(?:&\w+;|\S){1,${most}}`, "gu")) ?? [];
  return words.reduce<string[]>((lines, word) => {
    const last = lines.at(-1);
    return last !== undefined && last.length + word.length < most
      ? lines.with(-1, `${last} ${word}`)
      : [...lines, word];
  }, []);
}

/**
 * Adds a legend. The figure grows by its height, so the plot keeps its size. A single curve gets one only with
 * `always`.
 */
export function withLegend(figure: SizedFigure, always = false): SizedFigure {
  const { data, layout, height } = figure;
  const margin = { t: 8, l: 56, r: 14, ...(layout.margin as object) };
  const width = figure.width - margin.l - margin.r;
  const entries = legendEntries(figure);
  const shapes = ((layout.shapes ?? []) as PlotlyObject[]).map((shape) => ({ ...shape, showlegend: "name" in shape }));
  const count = entries.length + shapes.filter(({ showlegend }) => showlegend).length;
  if (count < (always ? 1 : 2)) return { ...figure, layout: { ...layout, showlegend: false } };

  const names = entries.map(({ name }) => wrapped(name, Math.floor((width - KEY) / LETTER)));
  const widths = names.map((lines) => KEY + LETTER * Math.max(...lines.map(({ length }) => length)));
  // plotly.js sets the entries in one row if they fit, and else in columns as wide as the widest.
  const fits = widths.reduce((sum, each) => sum + each, 0) + 2 * KEY * (count - entries.length) < width;
  const rows = fits ? 1 : Math.ceil(count / Math.max(1, Math.floor(width / Math.max(...widths))));
  const room = 10 + ROW * rows + MORE_LINE * (names.flat().length - names.length);

  const shown = new Map(entries.map(({ traces }, i) => [traces[traces.length >> 1], i]));
  const above = margin.t - (layout.showlegend && margin.t >= 28 ? 20 : 0);
  // A line that is white, to stand out on a map, would not show in the legend.
  const hasWhite = [...shown.keys()].some(({ line }) => (line as PlotlyObject)?.color === layout.paper_bgcolor);
  return {
    ...figure,
    height: height + room + above - margin.t,
    data: data.map((trace) => {
      const at = shown.get(trace);
      const entry = at === undefined ? {} : { name: names[at].join("<br>"), legendrank: at + 1 };
      return { ...trace, ...entry, showlegend: at !== undefined };
    }),
    layout: {
      ...layout,
      shapes,
      showlegend: true,
      margin: { ...margin, t: above + room },
      legend: {
        font: (layout.legend as PlotlyObject | undefined)?.font ?? {},
        ...{ orientation: "h", traceorder: "normal", maxheight: 1e4, bgcolor: hasWhite ? "#b4b4b4" : "rgba(0,0,0,0)" },
        ...{ x: 0.5, xanchor: "center", y: 1.01, yanchor: "bottom" },
      },
    },
  };
}

/** Adds small lines of text under the axis, flush right. They must already be escaped by `plainText`. */
export function withFooter(figure: SizedFigure, lines: readonly string[]): SizedFigure {
  if (lines.length === 0) return figure;
  const margin = { b: 40, ...(figure.layout.margin as object) };
  const room = 15 * lines.length + 5;
  const footer = {
    ...{ text: lines.join("<br>"), font: { size: 11 }, align: "right", showarrow: false },
    ...{ xref: "paper", x: 1, xanchor: "right", yref: "paper", y: 0, yanchor: "top", yshift: -margin.b },
  };
  const annotations = [...((figure.layout.annotations ?? []) as PlotlyObject[]), footer];
  const layout = { ...figure.layout, annotations, margin: { ...margin, b: margin.b + room } };
  return { ...figure, height: figure.height + room, layout };
}
