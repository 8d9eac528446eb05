// A volume's peaks: local maxima that neither noise nor a stronger peak's sidelobes would make.
import { median } from "../math/statistics.ts";
import type { Volume } from "./focus.ts";
import { pixelCount, PixelState, positionOn, sampleOf } from "./scan.ts";

/** Lengths are in metres. */
export interface Peak {
  x: number;
  y: number;
  depth: number;
  magnitude: number;
  /** Over the image's median at its depth, in dB. */
  contrastDb: number;
  /**
   * The extent to where the image has fallen by 6 dB. For a point reflector, that is the width of the point-spread
   * function.
   */
  size: { x: number; y: number; depth: number };
  /** It is wider than the focus, in X and in Y. If not, the reflector may be much smaller than `size`. */
  resolved: boolean;
  /** It runs into the volume's side or its deepest slice, so the reflector may be larger, or lie beyond. */
  atEdge: boolean;
  /** A pixel over it is flagged or missing. */
  flagged: boolean;
}

const MOST_PEAKS = 100;
/** The chance that noise alone makes a peak. */
const FALSE_ALARM = 1e-3;
/**
 * A sinc's sidelobe envelope is 0.26/ρ, with ρ the distance in −6 dB widths. This is higher, since a real focus is no
 * exact sinc.
 */
const SIDELOBE = 0.45;
/** The weakest peak that is listed, relative to the strongest. Double reflections and aliases are about this strong. */
const FLOOR = 0.05;

/** In indices: column, row and slice. */
type Place = [number, number, number];

interface Extent {
  from: number;
  to: number;
  /** Whether the volume ends before the level is reached. */
  open: [boolean, boolean];
}

interface Found {
  magnitude: number;
  top: Place;
  extents: Extent[];
}

/** Strongest first. `states` has each pixel's `PixelState`, and `focusWidth` is the most that a point's image may measure at a depth. */
export function findPeaks(volume: Volume, states: Uint8Array, focusWidth: (depth: number) => number): Peak[] {
  const { x, y, depth, magnitude } = volume;
  const [counts, strides] = [
    [x.count, y.count, depth.count],
    [1, x.count, pixelCount(volume)],
  ];
  const clutter = sliceMedians(volume, states);
  // Noise's magnitude has Rayleigh's distribution: it passes t times its median with a chance of 2^(−t²).
  const threshold = Math.sqrt(Math.log2(magnitude.length / FALSE_ALARM));
  let strongest = 0;
  for (let at = 0; at < magnitude.length; at++) if (magnitude[at] > strongest) strongest = magnitude[at];

  const found: Found[] = [];
  for (const top of localMaxima(volume, (slice) => Math.max(threshold * clutter[slice], FLOOR * strongest))) {
    const value = magnitude[indexOf(top, strides)];
    if (found.some(({ extents }) => extents.every(({ from, to }, axis) => top[axis] >= from && top[axis] <= to)))
      continue;
    if (value <= Math.hypot(...found.map((stronger) => sidelobeAt(top, stronger)))) continue;
    found.push({ magnitude: value, top, extents: extentsOf(magnitude, top, counts, strides) });
    if (found.length === MOST_PEAKS) break;
  }

  return found.map(({ magnitude: value, top, extents }) => {
    const [across, along, down] = extents;
    const vertex = (axis: number): number => {
      if (top[axis] === 0 || top[axis] === counts[axis] - 1) return top[axis];
      const [before, after] = [-1, 1].map((side) => magnitude[indexOf(top, strides) + side * strides[axis]]);
      return top[axis] + ((after - before) / (2 * (2 * value - before - after)) || 0);
    };
    // A wide reflector is brightest at its rim, so its position is the middle of its extent.
    const middle = (axis: number): number =>
      extents[axis].open.includes(true) ? vertex(axis) : (extents[axis].from + extents[axis].to) / 2;
    return {
      x: positionOn(x, middle(0)),
      y: positionOn(y, middle(1)),
      depth: positionOn(depth, vertex(2)),
      magnitude: value,
      contrastDb: Math.min(99, 20 * Math.log10(value / clutter[top[2]])),
      size: { x: widthOf(across) * x.step, y: widthOf(along) * y.step, depth: widthOf(down) * depth.step },
      resolved: [x, y].every(
        ({ step }, axis) => !step || widthOf(extents[axis]) * step > focusWidth(positionOn(depth, top[2])),
      ),
      atEdge:
        [across, along].some(({ open }, axis) => counts[axis] > 1 && open.includes(true)) ||
        (depth.count > 1 && top[2] === depth.count - 1),
      flagged: indicesIn(along).some((row) =>
        indicesIn(across).some((column) => states[row * x.count + column] !== PixelState.good),
      ),
    };
  });
}

const indexOf = (place: Place, strides: number[]): number =>
  place[0] * strides[0] + place[1] * strides[1] + place[2] * strides[2];

const widthOf = ({ from, to }: Extent): number => to - from;

const indicesIn = ({ from, to }: Extent): number[] =>
  Array.from({ length: Math.round(to) - Math.round(from) + 1 }, (_, i) => Math.round(from) + i);

/**
 * Each slice's clutter level: the median of its measured pixels, or the overall median if that is higher. A bright
 * surface raises the clutter at its own depth only.
 */
function sliceMedians(volume: Volume, states: Uint8Array): number[] {
  const sample = sampleOf(states, (pixel) => states[pixel] !== PixelState.missing);
  const medians = Array.from({ length: volume.depth.count }, (_, slice) =>
    median(sample.map((pixel) => volume.magnitude[slice * states.length + pixel])),
  );
  const overall = median(medians);
  return medians.map((own) => Math.max(own, overall));
}

/** The local maxima that are above their slice's `least`, strongest first. */
function localMaxima({ x, y, depth, magnitude }: Volume, least: (slice: number) => number): Place[] {
  const isHighest = (value: number, column: number, row: number, slice: number): boolean => {
    for (let k = Math.max(0, slice - 1); k <= Math.min(depth.count - 1, slice + 1); k++)
      for (let j = Math.max(0, row - 1); j <= Math.min(y.count - 1, row + 1); j++)
        for (let i = Math.max(0, column - 1); i <= Math.min(x.count - 1, column + 1); i++)
          if (magnitude[(k * y.count + j) * x.count + i] > value) return false;
    return true;
  };
  const maxima: { value: number; place: Place }[] = [];
  for (let slice = 0, at = 0; slice < depth.count; slice++) {
    const level = least(slice);
    for (let row = 0; row < y.count; row++)
      for (let column = 0; column < x.count; column++, at++)
        if (magnitude[at] > level && isHighest(magnitude[at], column, row, slice))
          maxima.push({ value: magnitude[at], place: [column, row, slice] });
  }
  return maxima.sort((a, b) => b.value - a.value).map(({ place }) => place);
}

function sidelobeAt(place: Place, { magnitude, extents }: Found): number {
  const offsets = extents.map((extent, axis) => {
    const [middle, width] = [(extent.from + extent.to) / 2, widthOf(extent)];
    return width > 0 ? (place[axis] - middle) / width : 0;
  });
  return magnitude * Math.min(1, SIDELOBE / Math.hypot(...offsets));
}

/**
 * A peak's −6 dB extents in X, Y and depth. Each lateral cut passes through the middle of the one before, which leads
 * from a bright rim to the reflector's centre.
 */
function extentsOf(magnitude: Float32Array, top: Place, counts: number[], strides: number[]): Extent[] {
  const highest = magnitude[indexOf(top, strides)];
  const lineThrough = (place: Place, axis: number): Extent => {
    const valueAt = (index: number): number =>
      magnitude[indexOf(place, strides) + (index - place[axis]) * strides[axis]];
    const [[from, first], [to, last]] = [-1, 1].map((side): [number, boolean] => {
      let [index, lowest] = [place[axis], place[axis]];
      for (; index + side >= 0 && index + side < counts[axis]; index += side) {
        const [here, next] = [valueAt(index), valueAt(index + side)];
        if (next < highest / 2) return [index + (side * (here - highest / 2)) / (here - next), false];
        // It has run into a stronger peak, and ends in the valley between them.
        if (next > highest) return [lowest, false];
        if (next < valueAt(lowest)) lowest = index + side;
      }
      return [index, true];
    });
    return { from, to, open: [first, last] };
  };
  const [place, extents]: [Place, Extent[]] = [[...top], []];
  for (const axis of [0, 1, 0]) {
    extents[axis] = lineThrough(place, axis);
    place[axis] = Math.round((extents[axis].from + extents[axis].to) / 2);
  }
  return [...extents, lineThrough(top, 2)];
}
