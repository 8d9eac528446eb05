// A figure as a journal prints it: at a column's width, in black type of 8 pt, with traces that differ without their colours.
import type { Figure, PlotlyObject } from "./figure.ts";
import { legendEntries, type SizedFigure, withFooter, withLegend } from "./legend.ts";
import { PALETTES } from "./palette.ts";

/**
 * In mm: the widths of the IEEE's columns, and the heights of a rectangular plot and a Smith chart without their
 * legends.
 */
export const COLUMNS = {
  single: { width: 88, plot: 58, round: 88 },
  double: { width: 181, plot: 72, round: 125 },
};
export type JournalColumn = keyof typeof COLUMNS;

/** At this scale, the figures' 12 px type prints as 8 pt. */
const PIXELS_PER_MM = (12 / 8) * (72 / 25.4);
const LINE_WEIGHT = 0.7;
const THINNEST = 0.75;

const FONT = { color: "#000000" };
/** The screen's grid would vanish on paper. */
const GRID = "#c9ced4";
const DASHES = ["solid", "7px,3px", "1.5px,2.5px", "8px,2.5px,1.5px,2.5px", "14px,4px"];
const NAMED_DASHES: Partial<Record<string, string>> = { dash: DASHES[1], dot: DASHES[2], dashdot: DASHES[3] };
const SYMBOLS = ["circle", "square", "triangle-up", "diamond", "triangle-down", "cross", "x", "star"];
const OPEN_SYMBOLS = SYMBOLS.map((symbol) => `${symbol}-open`);
const HATCHES = ["", "/", "\\", ".", "x", "-", "|", "+"];
/** The most symbols that are added to a plain line to distinguish it. */
const MOST_SYMBOLS = 7;

/** What distinguishes a trace in greyscale. An empty string means that it has no line, symbol or hatching. */
interface GreyStyle {
  dash: string;
  symbol: string;
  hatch?: string;
}

const partOf = (trace: PlotlyObject, name: string): PlotlyObject => (trace[name] ?? {}) as PlotlyObject;
const widthOf = (trace: PlotlyObject): number => (partOf(trace, "line").width ?? 2) as number;

/** The styles that a trace could take, in order of preference, beginning with its present one. */
function stylesFor(trace: PlotlyObject): GreyStyle[] {
  const mode = (trace.mode ?? "lines") as string;
  const { dash: given = "solid" } = partOf(trace, "line") as { dash?: string };
  const dash = mode.includes("lines") ? (NAMED_DASHES[given] ?? given) : "";
  const symbol = mode.includes("markers") ? ((partOf(trace, "marker").symbol ?? "circle") as string) : "";
  if (trace.fill) return HATCHES.map((hatch) => ({ dash: "", symbol: "", hatch }));
  if (!dash) return [symbol, ...SYMBOLS, ...OPEN_SYMBOLS].map((symbol) => ({ dash, symbol }));
  // A dashed line stays dashed where it can, since that may mean a reference or a limit.
  const dashes = [dash, ...DASHES.slice(1)];
  return [
    ...dashes.map((dash) => ({ dash, symbol })),
    ...dashes.flatMap((dash) => OPEN_SYMBOLS.map((symbol) => ({ dash, symbol }))),
  ];
}

function withStyle(trace: PlotlyObject, { dash, symbol, hatch }: GreyStyle): PlotlyObject {
  const [line, marker] = [partOf(trace, "line"), partOf(trace, "marker")];
  if (hatch !== undefined) {
    const fgcolor = String(trace.fillcolor).replace(/,[^,]*\)$/, ",1)");
    return hatch ? { ...trace, fillpattern: { shape: hatch, size: 5, solidity: 0.12, fgcolor } } : trace;
  }
  const isAdded = symbol !== "" && !String(trace.mode).includes("markers");
  const added = isAdded && { size: 6, maxdisplayed: MOST_SYMBOLS, ...(line.color ? { color: line.color } : {}) };
  return {
    ...trace,
    ...(dash && { line: { ...line, dash } }),
    ...(symbol && trace.type !== "contour" && { marker: { ...marker, symbol, ...added } }),
    ...(isAdded && { mode: "lines+markers" }),
  };
}

/** Gives each legend entry a different style. The heaviest lines have first choice. */
function withDistinctStyles(figure: Figure): PlotlyObject[] {
  const [taken, styles] = [new Set<string>(), new Map<PlotlyObject, GreyStyle>()];
  for (const { traces } of legendEntries(figure).toSorted((a, b) => widthOf(b.traces[0]) - widthOf(a.traces[0]))) {
    const choices = stylesFor(traces[0]);
    const style = choices.find((each) => !taken.has(JSON.stringify(each))) ?? choices[0];
    taken.add(JSON.stringify(style));
    for (const trace of traces) styles.set(trace, style);
  }
  return figure.data.map((trace) => (styles.has(trace) ? withStyle(trace, styles.get(trace)!) : trace));
}

function inInk(trace: PlotlyObject): PlotlyObject {
  // Draws one pixel per cell, which `asVectors` turns into rectangles. The map's name becomes its colour bar's title.
  if (trace.type === "heatmap") {
    const title = { text: trace.name ?? "", side: "right" };
    return { ...trace, zsmooth: "fast", colorbar: { title, ...partOf(trace, "colorbar") } };
  }
  const width = widthOf(trace) && Math.max(THINNEST, LINE_WEIGHT * widthOf(trace));
  const line = partOf(trace, "line");
  return { ...trace, line: { ...line, width, ...(line.color === PALETTES.light.grid && { color: GRID }) } };
}

/** In mm: what a map's axes and its colour bar take beside it and under it. */
const MAP_MARGIN = { beside: 33, under: 14 };
const LOWEST_MAP = 36;

/**
 * The height in mm of a figure whose axes share one scale. Infinite for a Smith or polar chart, which takes the most
 * allowed.
 */
function heightInProportion(layout: PlotlyObject, width: number): number {
  const [x, y] = ["xaxis", "yaxis"].map((name) => partOf(layout, name));
  if (y.visible === false) return Infinity;
  const [across, down] = [x, y].map(({ range }) => Math.abs((range as number[])[1] - (range as number[])[0]));
  return Math.max(LOWEST_MAP, MAP_MARGIN.under + ((width - MAP_MARGIN.beside) * down) / across);
}

/** `figure` must be in the light palette. Its size is in pixels, at `PIXELS_PER_MM`. */
export function forPrint(figure: Figure, column: JournalColumn, footer: readonly string[] = []): SizedFigure {
  const { width, plot, round } = COLUMNS[column];
  const layout: PlotlyObject = { ...figure.layout, font: { ...partOf(figure.layout, "font"), ...FONT } };
  layout.legend = { ...partOf(layout, "legend"), font: FONT };
  for (const name of Object.keys(layout).filter((name) => /^[xy]axis\d*$/.test(name)))
    layout[name] = {
      ...partOf(layout, name),
      gridcolor: GRID,
      linecolor: FONT.color,
      ticks: "inside",
      ticklen: 4,
      tickcolor: FONT.color,
    };
  const height = partOf(layout, "yaxis").scaleanchor ? Math.min(round, heightInProportion(layout, width)) : plot;
  const [across, down] = [width, height].map((mm) => Math.round(mm * PIXELS_PER_MM));
  const sized = { data: withDistinctStyles(figure).map(inInk), layout, width: across, height: down };
  return withFooter(withLegend(sized, true), footer);
}

/** An image's RGBA pixels as SVG paths, one for each colour. Pixels that are alike along a row make one rectangle. */
export function asVectors(pixels: Uint8ClampedArray, width: number): { fill: string; d: string }[] {
  const paths = new Map<string, string[]>();
  const colourAt = (pixel: number): string =>
    pixels[4 * pixel + 3] === 0 ? "" : `rgb(${pixels.subarray(4 * pixel, 4 * pixel + 3).join()})`;
  for (let start = 0, end = 1; start < pixels.length / 4; start = end++) {
    const fill = colourAt(start);
    while (end % width !== 0 && colourAt(end) === fill) end++;
    if (!fill) continue;
    if (!paths.has(fill)) paths.set(fill, []);
    paths.get(fill)!.push(`M${start % width} ${Math.floor(start / width)}h${end - start}v1h${start - end}z`);
  }
  return [...paths].map(([fill, cells]) => ({ fill, d: cells.join("") }));
}
