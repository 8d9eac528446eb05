import type { Readings } from "../detector/readings.ts";
import { sum } from "../math/statistics.ts";
import { MISFIT_FLOOR, type Residuals } from "./residuals.ts";

/** Fewer points than this cannot tell a bad state from a bad reading. */
const FEWEST_POINTS = 5;
/** A bad state's residuals have at least this many times the variance of the rest. */
const STANDS_OUT = 4;
/** A small error may put all of its misfit into one state, as a lag does into the first. */
const BEYOND_ORDINARY = 6;

/**
 * The one state (from 0) whose absence makes the sweeps fit, if there is one. Leaving a reading out lowers the sum of
 * squares by r² / freedom, so no refit is needed. `ordinary` is the misfit that small errors leave.
 */
export function findBadState(sweeps: readonly Residuals[], ordinary: number): number | undefined {
  const most = sum(sweeps.map(({ degrees }) => degrees.length));
  const gains = Array.from({ length: sweeps[0].states }, () => new Float64Array(most));
  let [cost, spare, points] = [0, 0, 0];
  for (const { states, value, freedom, degrees, cost: costs } of sweeps) {
    for (let point = 0; point < degrees.length; point++) {
      if (degrees[point] < 2) continue;
      cost += costs[point];
      spare += degrees[point] - 1;
      for (let state = 0, i = point * states; state < states; state++, i++) {
        gains[state][points] = freedom[i] > 1e-6 ? (value[i] * value[i]) / freedom[i] : 0;
      }
      points++;
    }
  }
  if (points < FEWEST_POINTS) return undefined;

  const [worst, next] = gains.map((each, state) => ({ state, gain: sum(each) })).sort((a, b) => b.gain - a.gain);
  const floor = MISFIT_FLOOR * sweeps[0].signal;
  const variance = Math.max((cost - worst.gain) / spare, floor * floor);
  const standsOut =
    worst.gain / points > (STANDS_OUT + 40 / points) * variance + (BEYOND_ORDINARY * ordinary || 0) ** 2;
  const alone = worst.gain - next.gain > variance * Math.max(points, spare / 4);
  if (!standsOut || !alone) return undefined;
  const acrossTheBand = gains[worst.state].filter((gain) => gain > STANDS_OUT * variance).length > points / 5;
  return acrossTheBand ? worst.state : undefined;
}

export function withoutState(readings: Readings, state: number | undefined): Readings {
  if (state === undefined) return readings;
  return { ...readings, values: readings.values.map((value, i) => (i % readings.states === state ? NaN : value)) };
}

export function describeBadState(state: number): string {
  return `state ${state + 1} disagrees with the others and was left out; check its control line, or characterize again`;
}
