// How the points of a sweep are spaced. Only the frequencies are used, so this works for a trace from a file too.
import { intervalOf } from "../math/monotone-cubic.ts";
import { formatFrequency } from "../units.ts";
import { sameFrequency } from "./grid.ts";

/** A step is a gap if it is more than this many times those on either side of it. */
const GAP_STEPS = 3.001;
/** A file's rounding moves a point of a linear sweep by less than this fraction of a step. */
const ROUNDING = 0.3;
/** The largest ratio of two steps in a row that is still gradual. */
const GRADUAL = 1.05;

/** The next `count` frequency steps from `point` in `direction`, skipping repeated frequencies. */
function stepsFrom(grid: ArrayLike<number>, point: number, direction: number, count: number): number[] {
  const steps: number[] = [];
  for (let next = point + direction; steps.length < count && next >= 0 && next < grid.length; next += direction)
    if (!sameFrequency(grid[next], grid[next - direction])) steps.push(Math.abs(grid[next] - grid[next - direction]));
  return steps;
}

/** Whether nothing was measured between `point` and the one before it, as between two segments. */
export function isGapBelow(grid: ArrayLike<number>, point: number): boolean {
  const step = grid[point] - grid[point - 1];
  // A fast test that rules out nearly every step.
  const [before, second] = [grid[point - 1] - grid[point - 2], grid[point - 2] - grid[point - 3]];
  if (!(step > 0) || step <= GAP_STEPS * Math.min(before, second)) return false;
  const [below, above] = [stepsFrom(grid, point - 1, -1, 2), stepsFrom(grid, point, 1, 2)];
  // The finer of two steps counts, so that a lone point between two segments has a gap on each side.
  const beside =
    below.length > 0 && above.length > 0 ? [Math.min(...below), Math.min(...above)] : [below[0] ?? above[0]];
  return beside.every((each) => step > GAP_STEPS * each);
}

/** The points that have a gap below them. */
export function gapsIn(grid: ArrayLike<number>): number[] {
  const gaps: number[] = [];
  for (let point = 1; point < grid.length; point++) if (isGapBelow(grid, point)) gaps.push(point);
  return gaps;
}

/** The point above the gap that a frequency lies in, if it lies in one. */
export function gapAround(grid: Float64Array, hertz: number): number | undefined {
  const above = intervalOf(grid, hertz) + 1;
  const isInside = hertz > grid[above - 1] && hertz < grid[above];
  const isOnEnd = [grid[above - 1], grid[above]].some((end) => sameFrequency(end, hertz));
  return isInside && !isOnEnd && isGapBelow(grid, above) ? above : undefined;
}

export function describeGap(grid: Float64Array, above: number): string {
  return `gap from ${formatFrequency(grid[above - 1], 6)} to ${formatFrequency(grid[above], 6)}`;
}

/** The first frequency at which the step changes abruptly. Undefined for a sweep that is even, or as gradual as a logarithmic one. */
export function stepChangeIn(all: Float64Array): number | undefined {
  const grid = all.filter((hertz, point) => !sameFrequency(hertz, all[point - 1]));
  const step = (grid[grid.length - 1] - grid[0]) / (grid.length - 1);
  if (grid.every((hertz, point) => !(Math.abs(hertz - grid[0] - point * step) > ROUNDING * step))) return undefined;
  return grid.find((hertz, point) => {
    const ratio = (grid[point + 1] - hertz) / (hertz - grid[point - 1]);
    return ratio > GRADUAL || ratio < 1 / GRADUAL;
  });
}
