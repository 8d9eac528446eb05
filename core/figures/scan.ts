// A scan's maps, in true proportions and with a colour scale. Their cells are live, so that moving through slices costs no redraw.
import { COLOUR_MAPS, FLAG_COLOUR } from "../imaging/colours.ts";
import { MAP_QUANTITIES, type MapQuantity, rangeOf, type ScanMap } from "../imaging/maps.ts";
import type { Peak } from "../imaging/peaks.ts";
import { positionOf, positionOn, type Raster, type ScanAxis } from "../imaging/scan.ts";
import type { ThicknessMap } from "../imaging/thickness.ts";
import { type AnyTrace, isFlagged } from "../traces/uncertainty.ts";
import { axis, type Figure, LIVE, type PlotlyObject, rectangularFigure } from "./figure.ts";
import { flagMarker } from "./layers.ts";
import type { Palette } from "./palette.ts";
import { gammasOf, smithFigure, smithTrace } from "./smith.ts";

/** In metres. */
interface Point {
  x: number;
  y: number;
}

interface MapStyle {
  /** The colour bar's title. `range` holds the values at its ends. */
  scale: string;
  range: number[];
  colours?: readonly string[];
  /** For a vertical section: the axis that runs across it. Depth runs down. */
  along?: "x" | "y";
  marks?: PlotlyObject[];
  /** The selected pixel. */
  cursor?: Point;
}

const MM = 1e3;
const MARK = "#ffffff";

function markers(name: string, points: readonly Point[], marker: PlotlyObject, style: PlotlyObject = {}): PlotlyObject {
  const [x, y] = [points.map(({ x }) => x * MM), points.map(({ y }) => y * MM)];
  return { type: "scatter", mode: "markers", meta: LIVE, hoverinfo: "skip", name, x, y, marker, ...style };
}

const cellsWhere = (raster: Raster, cells: ArrayLike<unknown>): Point[] =>
  Array.prototype.flatMap.call(cells, (is, cell) => (is ? positionOf(raster, cell) : [])) as Point[];

function mapFigure(palette: Palette, map: ScanMap, style: MapStyle): Figure {
  const { scale, range, colours = COLOUR_MAPS.viridis, along, marks = [], cursor } = style;
  const { x, y, values } = map;
  // A line scan has no step in one direction, so its cells are drawn square.
  const [dx, dy] = [x.step || y.step || 1e-3, y.step || x.step || 1e-3].map((step) => step * MM);
  const ends = ({ start, count }: ScanAxis, step: number): number[] =>
    [-0.5, count - 0.5].map((index) => start * MM + step * index);
  const cells = {
    ...{ type: "heatmap", meta: LIVE, name: scale, hoverinfo: "skip", x0: x.start * MM, dx, y0: y.start * MM, dy },
    z: Array.from({ length: y.count }, (_, row) => values.subarray(row * x.count, (row + 1) * x.count)),
    ...{ zmin: range[0], zmax: range[1], colorscale: colours.map((colour, i) => [i / (colours.length - 1), colour]) },
    colorbar: {
      title: { text: scale, side: "right", font: { size: 12 } },
      thickness: 12,
      outlinewidth: 0,
      ypad: 0,
      exponentformat: "none",
    },
  };
  const data = [
    cells,
    markers("Flagged", cellsWhere(map, map.flagged), { symbol: "x", size: 6, color: FLAG_COLOUR }),
    ...marks,
    markers("Chosen", cursor ? [cursor] : [], { symbol: "diamond", size: 6, color: "#ff7ad9" }),
  ];
  const still = { showgrid: false, constrain: "domain" };
  return rectangularFigure(
    palette,
    data,
    axis(palette, along === "y" ? "Y (mm)" : "X (mm)", { ...still, range: ends(x, dx) }),
    axis(palette, along ? "Depth (mm)" : "Y (mm)", {
      ...still,
      range: along ? ends(y, dy).reverse() : ends(y, dy),
      scaleanchor: "x",
    }),
  );
}

export function frequencyMapFigure(palette: Palette, map: ScanMap, quantity: MapQuantity, cursor?: Point): Figure {
  const style = { scale: MAP_QUANTITIES[quantity].scale, range: rangeOf(map.values), cursor };
  // A phase that wraps at ±180° needs a cyclic colour map. A small range of phase would have too little contrast in
  // one.
  const wraps = quantity === "phase" && style.range[1] - style.range[0] > 180;
  return mapFigure(palette, map, wraps ? { ...style, range: [-180, 180], colours: COLOUR_MAPS.twilight } : style);
}

interface FocusedView extends Pick<MapStyle, "along" | "cursor"> {
  /** The volume's greatest magnitude, so that all slices and sections share one colour scale. */
  top: number;
  peaks: readonly Peak[];
  /** Selects the peaks that are marked with their numbers. */
  shows?: (peak: Peak) => boolean;
}

export function focusedFigure(palette: Palette, map: ScanMap, view: FocusedView): Figure {
  const { top, peaks, shows = () => true, along } = view;
  const shown = peaks.filter(shows);
  const numbers = markers(
    "Peaks",
    shown.map((peak) => (along ? { x: peak[along], y: peak.depth } : peak)),
    { symbol: "circle-open", size: 24, color: MARK },
    {
      ...{
        mode: "markers+text",
        textposition: "top center",
        textfont: { color: MARK, size: 12 },
        line: { color: MARK },
      },
      text: shown.map((peak) => String(peaks.indexOf(peak) + 1)),
    },
  );
  return mapFigure(palette, map, { ...view, scale: "Echo", range: [0, top], marks: [numbers] });
}

/** Whether a slice cuts a peak, given the peak's extent in depth. */
export const nearSlice =
  (depths: ScanAxis, slice: number) =>
  ({ depth, size }: Peak): boolean =>
    Math.abs(depth - positionOn(depths, slice)) <= Math.max(size.depth, depths.step) / 2;

export function thicknessFigure(palette: Palette, raster: Raster, { pixels }: ThicknessMap, cursor?: Point): Figure {
  const values = Float32Array.from(pixels, ({ thickness }) => (thickness ?? NaN) * MM);
  const whose = (wanted: string): Point[] =>
    cellsWhere(
      raster,
      pixels.map(({ verdict }) => verdict === wanted),
    );
  const marks = [
    markers("Outside the limits", whose("fail"), { symbol: "circle", size: 6, color: FLAG_COLOUR }),
    markers("In doubt", whose("unsure"), { symbol: "circle-open", size: 6, color: "#ff9f1a" }),
  ];
  const map = { x: raster.x, y: raster.y, values, flagged: new Uint8Array() };
  return mapFigure(palette, map, { scale: "Thickness (mm)", range: rangeOf(values), marks, cursor });
}

/** One pixel's Γ over the band, with the frequency that is shown. */
export function pixelFigure(palette: Palette, trace: AnyTrace, point?: number): Figure {
  const gammas = gammasOf(trace);
  const [color, flagged] = [palette.traces[0], gammas.filter((_, at) => isFlagged(trace, at))];
  const live = { meta: LIVE, mode: "markers" };
  return smithFigure(palette, [
    smithTrace(gammas, {
      ...live,
      name: "Γ",
      mode: "lines+markers",
      line: { color, width: 1.5 },
      marker: { color, size: 4 },
    }),
    smithTrace(flagged, { ...live, name: "Flagged", marker: flagMarker(palette) }),
    smithTrace(point === undefined ? [] : gammas.slice(point, point + 1), {
      ...live,
      name: "The map's frequency",
      marker: { symbol: "diamond", size: 8, color: palette.marker },
    }),
  ]);
}
