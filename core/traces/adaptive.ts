// Chooses the frequencies that an adaptive sweep measures next. A point with a large leave-one-out error marks a place
// where Γ changes quickly, so the steps on both sides of it are halved. A resonance narrower than a step is found by
// its skirts.
import { LIMITS } from "../limits.ts";
import { gapsIn, isGapBelow } from "../network/spacing.ts";
import { leaveOneOutError } from "./between.ts";
import type { AnyTrace } from "./uncertainty.ts";

/**
 * An error is significant above this multiple of the largest noise among the point and its neighbours. That is four
 * times the rms error that noise alone gives.
 */
const SIGNIFICANT_ERROR = 5.6;
/** One round refines only the errors within this ratio of the largest, so that points go where they are needed most. */
const ROUND_RATIO = 3;
/** As a fraction of the frequency. Without it, a discontinuity in Γ would be refined without end. */
const FINEST_STEP = 1e-7;

/**
 * The new frequencies, ascending. There are none once the trace is resolved or has `most` points, and none in its gaps.
 * `noise` is the rms noise of each point's Γ. The rest of the uncertainty is left out, because it is mostly correlated
 * between neighbours and so cannot hide a skirt.
 */
export function frequenciesToAdd(trace: AnyTrace, noise: Float64Array, most: number): number[] {
  const { frequencies } = trace;
  const errors = frequencies.map((_, point) => {
    const error = leaveOneOutError(trace, point);
    return error > SIGNIFICANT_ERROR * Math.max(...noise.subarray(point - 1, point + 2)) ? error : 0;
  });
  const steps = [...frequencies.keys()]
    .slice(1)
    .map((above) => ({ above, error: Math.hypot(errors[above - 1], errors[above]) }))
    .filter(({ above, error }) => error > 0 && !isGapBelow(frequencies, above))
    .filter(({ above }) => frequencies[above] - frequencies[above - 1] > Math.max(2, FINEST_STEP * frequencies[above]))
    .sort((a, b) => b.error - a.error);

  const gaps = new Set(gapsIn(frequencies).map((above) => frequencies[above]));
  let grid = [...frequencies];
  for (const { above, error } of steps) {
    if (error < steps[0].error / ROUND_RATIO && grid.length > frequencies.length) break;
    const at = grid.indexOf(frequencies[above]);
    if (grid[at - 1] !== frequencies[above - 1]) continue;
    const finer = halved(grid, at, gaps);
    if (finer.length <= Math.min(most, LIMITS.segments)) grid = finer;
  }
  const old = new Set(frequencies);
  return grid.filter((hertz) => !old.has(hertz));
}

/**
 * Halves the step below the point `above`, and then any wide step that this leaves looking like a gap. `gaps` holds the
 * upper frequency of each real gap.
 */
function halved(grid: readonly number[], above: number, gaps: ReadonlySet<number>): number[] {
  const finer = grid.toSpliced(above, 0, Math.round((grid[above - 1] + grid[above]) / 2));
  const next = gapsIn(finer).find((point) => !gaps.has(finer[point]));
  return next === undefined ? finer : halved(finer, next, gaps);
}
