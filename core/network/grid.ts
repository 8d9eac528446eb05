import { counted, InputError, type Warn } from "../errors.ts";
import { formatFrequency } from "../units.ts";

/** Files round their frequencies, so two that differ by less than this fraction are the same. */
const SAME_FREQUENCY = 1e-8;

export function sameFrequency(a: number, b: number): boolean {
  return Math.abs(a - b) <= SAME_FREQUENCY * Math.max(a, b);
}

export function sameGrid(a: Float64Array, b: Float64Array): boolean {
  return a === b || (a.length === b.length && a.every((hertz, i) => sameFrequency(hertz, b[i])));
}

/** Evenly spaced, to the nearest millihertz. */
export function linearGrid(start: number, stop: number, points: number): Float64Array {
  const step = points > 1 ? (stop - start) / (points - 1) : 0;
  return Float64Array.from({ length: points }, (_, i) => Math.round((start + i * step) * 1e3) / 1e3);
}

/** Every frequency of any of the grids, once. */
export function mergedGrid(grids: readonly Float64Array[]): Float64Array {
  const all = Float64Array.from(grids.flatMap((grid) => [...grid])).sort();
  return all.filter((hertz, i) => i === 0 || !sameFrequency(all[i - 1], hertz));
}

export function covers(grid: Float64Array, hertz: number): boolean {
  return hertz >= grid[0] * (1 - SAME_FREQUENCY) && hertz <= grid[grid.length - 1] * (1 + SAME_FREQUENCY);
}

export function nearestPoint(grid: Float64Array, hertz: number): number {
  return grid.reduce((best, at, point) => (Math.abs(at - hertz) < Math.abs(grid[best] - hertz) ? point : best), 0);
}

/**
 * `nearestPoint` for each of `wanted`, which must be sorted. Equal grids map point to point, even where a frequency
 * repeats.
 */
export function nearestPoints(grid: Float64Array, wanted: Float64Array): Int32Array {
  if (sameGrid(grid, wanted)) return Int32Array.from(grid.keys());
  let point = 0;
  return Int32Array.from(wanted, (hertz) => {
    while (Math.abs(grid[point + 1] - hertz) <= Math.abs(grid[point] - hertz)) point++;
    return point;
  });
}

export function describeSpan(grid: Float64Array): string {
  const [first, last] = [grid[0], grid[grid.length - 1]];
  return first === last ? formatFrequency(first) : `${formatFrequency(first)} to ${formatFrequency(last)}`;
}

/** Names some points of a grid as runs: "8.2 GHz to 8.3 GHz, 11 GHz". */
export function describePoints(grid: Float64Array, points: readonly number[]): string {
  const runs: [number, number][] = [];
  for (const point of points) {
    const run = runs.at(-1);
    if (run?.[1] === point) run[1]++;
    else runs.push([point, point + 1]);
  }
  const named = runs.slice(0, 4).map(([first, end]) => describeSpan(grid.subarray(first, end)));
  return named.join(", ") + (runs.length > 4 ? ` and ${counted(runs.length - 4, "more place")}` : "");
}

/** `describePoints` for the points whose value passes `test`. Empty if none does. */
export function describeWhere(grid: Float64Array, values: Float64Array, test: (value: number) => boolean): string {
  const points = [...values.keys()].filter((point) => test(values[point]));
  return describePoints(grid, points);
}

/** The frequencies at which some named data is known. */
export interface Coverage {
  name: string;
  frequencies: Float64Array;
}

export function requireCoverage({ name, frequencies }: Coverage, wanted: Float64Array): void {
  if (!covers(frequencies, wanted[0]) || !covers(frequencies, wanted[wanted.length - 1])) {
    throw new InputError(
      `${name} covers ${describeSpan(frequencies)}, not ${describeSpan(wanted)}, and nothing is extrapolated; ` +
        "narrow the sweep or measure it over the whole band",
    );
  }
}

/** The run `[first, end)` of `wanted` that all the others cover. Nothing is extrapolated, so the rest is left out. */
export function overlap(wanted: Coverage, others: readonly Coverage[], warn: Warn): [number, number] {
  const grid = wanted.frequencies;
  let [first, end] = [0, grid.length];
  for (const { name, frequencies } of others) {
    const [before, span] = [end - first, describeSpan(grid.subarray(first, end))];
    while (first < end && !covers(frequencies, grid[first])) first++;
    while (first < end && !covers(frequencies, grid[end - 1])) end--;
    if (first === end) {
      throw new InputError(
        `no overlap in frequency: ${wanted.name} covers ${span} and ${name} ${describeSpan(frequencies)}; ` +
          "check the files and their frequency units",
      );
    }
    if (end - first < before) {
      warn(
        `${name} covers only ${describeSpan(frequencies)} and nothing is extrapolated: ` +
          `${counted(before - (end - first), "point")} of ${wanted.name} left out`,
      );
    }
  }
  return [first, end];
}
