// A figure as a journal prints it: at a column's width, in black type of 8 pt, with traces that differ without their colours.
import type { Figure, PlotlyObject } from "./figure.ts";
import { legendEntries, type SizedFigure, withFooter, withLegend } from "./legend.ts";
import { PALETTES } from "./palette.ts";

/** In mm: the widths of the IEEE's columns, and the heights of a plot without its legend. */
export const COLUMNS = {
  single: { width: 88, plot: 58, round: 88 },
  double: { width: 181, plot: 72, round: 125 },
};
export type Column = keyof typeof COLUMNS;

/** At this scale the figures' type of 12 pixels is 8 pt. */
export const PIXELS_PER_MM = (12 / 8) * (72 / 25.4);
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
/** Symbols along a line that has none of its own. */
const MOST_SYMBOLS = 7;

/** What tells a trace from the others in grey. An empty string is a part that it lacks. */
interface Look {
  dash: string;
  symbol: string;
  hatch?: string;
}

const partOf = (trace: PlotlyObject, name: string): PlotlyObject => (trace[name] ?? {}) as PlotlyObject;
const widthOf = (trace: PlotlyObject): number => (partOf(trace, "line").width ?? 2) as number;

/** Its own look, and then those that it could take instead. */
function looksFor(trace: PlotlyObject): Look[] {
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

function inLook(trace: PlotlyObject, { dash, symbol, hatch }: Look): PlotlyObject {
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

/** Each entry of the legend gets a look of its own. The heaviest lines choose first. */
function toldApart(figure: Figure): PlotlyObject[] {
  const [taken, looks] = [new Set<string>(), new Map<PlotlyObject, Look>()];
  for (const { traces } of legendEntries(figure).toSorted((a, b) => widthOf(b.traces[0]) - widthOf(a.traces[0]))) {
    const choices = looksFor(traces[0]);
    const look = choices.find((each) => !taken.has(JSON.stringify(each))) ?? choices[0];
    taken.add(JSON.stringify(look));
    for (const trace of traces) looks.set(trace, look);
  }
  return figure.data.map((trace) => (looks.has(trace) ? inLook(trace, looks.get(trace)!) : trace));
}

function inInk(trace: PlotlyObject): PlotlyObject {
  // One pixel to a cell, which `asVectors` turns into rectangles. A map's name is that of its scale.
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

/** Of a figure whose axes share one scale. A Smith or polar chart shows no axes, and takes all the height that it may. */
function heightInProportion(layout: PlotlyObject, width: number): number {
  const [x, y] = ["xaxis", "yaxis"].map((name) => partOf(layout, name));
  if (y.visible === false) return Infinity;
  const [across, down] = [x, y].map(({ range }) => Math.abs((range as number[])[1] - (range as number[])[0]));
  return Math.max(LOWEST_MAP, MAP_MARGIN.under + ((width - MAP_MARGIN.beside) * down) / across);
}

/** `figure` must be in the light palette. Its size is in pixels, at `PIXELS_PER_MM`. */
export function forPrint(figure: Figure, column: Column, footer: readonly string[] = []): SizedFigure {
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
  const sized = { data: toldApart(figure).map(inInk), layout, width: across, height: down };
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
