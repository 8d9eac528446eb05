import type { Readings } from "../detector/readings.ts";
import { NOISE_FLOOR } from "../estimation/estimator.ts";
import type { FittedSweep } from "./fitted-sweep.ts";
import type { Misfit } from "./misfit.ts";
import type { Residuals } from "./residuals.ts";

/** With fewer points, a bad state cannot be distinguished from a bad reading. */
const FEWEST_POINTS = 5;
/** A bad state's residuals have at least this many times the variance of the rest. */
const STANDS_OUT = 4;
/** A small error may put all of its misfit into one state, as a lag does into the first. */
const BEYOND_ORDINARY = 6;

/**
 * The one state (from 0) whose absence makes the sweeps fit, if there is one. Leaving a reading out lowers the sum of
 * squares by r² / (1 − h), where h is its leverage, so no refit is needed.
 */
export function findBadState(read: readonly { sweep: FittedSweep; misfit: Misfit }[]): number | undefined {
  const sweeps = read.map(({ sweep }) => sweep.residuals);
  const ordinary = Math.max(...read.map(({ misfit }) => misfit.budgeted));
  const gainOf = ({ value, redundancy }: Residuals, i: number): number =>
    redundancy[i] > 1e-6 ? value[i] ** 2 / redundancy[i] : 0;
  const gains = new Float64Array(sweeps[0].states);
  let [cost, degrees, points] = [0, 0, 0];
  for (const sweep of sweeps) {
    for (let point = 0; point < sweep.degrees.length; point++) {
      if (sweep.degrees[point] < 2) continue;
      cost += sweep.cost[point];
      degrees += sweep.degrees[point] - 1;
      points++;
      for (let state = 0; state < gains.length; state++) gains[state] += gainOf(sweep, point * gains.length + state);
    }
  }
  if (points < FEWEST_POINTS) return undefined;

  const [worst, next] = Array.from(gains, (gain, state) => ({ state, gain })).sort((a, b) => b.gain - a.gain);
  const floor = NOISE_FLOOR * read[0].sweep.signal;
  const variance = Math.max((cost - worst.gain) / degrees, floor * floor);
  const standsOut =
    worst.gain / points > (STANDS_OUT + 40 / points) * variance + (BEYOND_ORDINARY * ordinary || 0) ** 2;
  const alone = worst.gain - next.gain > variance * Math.max(points, degrees / 4);
  if (!standsOut || !alone) return undefined;
  const shows = sweeps.flatMap((sweep) =>
    [...sweep.degrees].filter(
      (own, point) => own >= 2 && gainOf(sweep, point * gains.length + worst.state) > STANDS_OUT * variance,
    ),
  );
  return shows.length > points / 5 ? worst.state : undefined;
}

export function withoutState(readings: Readings, state: number | undefined): Readings {
  if (state === undefined) return readings;
  return { ...readings, values: readings.values.map((value, i) => (i % readings.states === state ? NaN : value)) };
}

export function describeBadState(state: number): string {
  return `state ${state + 1} disagrees with the others and was left out; check its control line, or characterize again`;
}
