// Whether each point's readings show that the source, the shifter and the detector were working for it.
//
// A dead bench reads the same in every state, but for noise. So "any Γ on a working bench" is weighed against that, by an
// F-test on the two sums of squares. Even a match passes it, as the direct wave changes with the state. Where several
// channels are read behind a shifter, each of them reads the same at every setting.
import type { Powers } from "../detector/law.ts";
import type { Readings } from "../detector/readings.ts";
import { distance } from "../math/complex.ts";
import { covarianceAt, majorAxis } from "../math/covariance.ts";
import { sum } from "../math/statistics.ts";
import { valueAt } from "../network/trace.ts";
import { DB_PER_LN_POWER } from "../units.ts";
import type { FittedSweep } from "./fitted-sweep.ts";

export interface BenchResponse {
  /** By point: 1 where it shows a working bench. */
  shown: Uint8Array;
  /** How many points show it, and whether the other points' readings are flatter across the states than any device's. */
  count: number;
  isStill: boolean;
  /** Whether a point's readings are those of a match on a bench whose direct wave changes too little to show. */
  couldBeMatch(point: number): boolean;
}

/** The odds against a dead bench's readings passing for a working one's. */
const ODDS = 1e5;
/** A prior for the noise, pooled with the residuals: this share of the signal, with so many degrees of freedom. */
const ASSUMED = { noise: 2e-3, degrees: 6 };
/** A source's drift or a detector's lag may move the readings by this share, though nothing responds. */
const WANDER = 1e-3;
/** One Γ reads the same in every state. A run this short, between points that respond, is a trace passing through that Γ. */
const SHORT_RUN = 3;
/** The fewest points that can clear a fault. Only a match reads the same in every state at so many. */
export const CONCLUSIVE_POINTS = 8;

export function responseOf(sweep: FittedSweep, readings?: Readings): BenchResponse {
  const { powers, residuals, signal, noise } = sweep;
  const degrees = sum(residuals.degrees);
  const read = (i: number): number => powers.power[i];
  const pooled = degrees + ASSUMED.degrees;
  const variance =
    (degrees * noise ** 2 + ASSUMED.degrees * (ASSUMED.noise * signal) ** 2) / pooled + (WANDER * signal) ** 2;
  /** By point: how far the fit's χ² lies below that of constant readings. It has two more unknowns, so noise gives 2 on average. */
  const gains = residuals.cost.map((cost, point) =>
    residuals.levelInformation[point] > 0 ? (constantCost(powers, point, read) - cost) / variance : 0,
  );
  const decisive = pooled * (ODDS ** (2 / pooled) - 1);
  const repeated = readings ? findRepeats(readings, noise) : new Uint8Array(gains.length);
  const shown = repeated.map((_, point) => Number(gains[point] > decisive));

  let [left, rest] = [0, 0];
  for (let first = 0, end = 1; first < shown.length; first = end++) {
    if (shown[first]) continue;
    while (shown[end] === 0) end++;
    const [gain, run] = [sum(gains.subarray(first, end)), end - first];
    // A stuck shifter makes Γ jump. So a run that the trace enters smoothly may be weighed as a whole.
    const isJoined =
      (first === 0 || continues(sweep, first, -1)) && (end === shown.length || continues(sweep, end - 1, 1));
    const isShown = gain > 4 * run + decisive || (run <= SHORT_RUN && run < shown.length - 1 && gain > -run);
    if (isJoined && isShown) shown.fill(1, first, end);
    else [left, rest] = [left + run, rest + gain];
  }
  repeated.forEach((each, point) => each && (shown[point] = 0));
  const { coefficients: k } = sweep.model;
  const ofMatch = (point: number) => (i: number) => sweep.level[point] * (k[6 * i] ** 2 + k[6 * i + 1] ** 2);
  const couldBeMatch = (point: number): boolean =>
    !repeated[point] && constantCost(powers, point, ofMatch(point)) < decisive * variance;
  const count = sum(shown);
  const isDead = count === 0 && shown.length >= CONCLUSIVE_POINTS && !couldBeMatch(shown.length >> 1);
  return { shown, count, isStill: isDead || rest < -(left + decisive / 2), couldBeMatch };
}

/** Whether there is a shifter, which may be stuck. */
export const hasSettings = ({ states, channels = 1 }: Powers): boolean => states > channels;

/** The sum of squares that is left by one power for all the states, or for all of each channel's settings. */
function constantCost(powers: Powers, point: number, powerOf: (reading: number) => number): number {
  const { states, weight, channels = 1 } = powers;
  const step = hasSettings(powers) ? channels : 1;
  let cost = 0;
  for (let first = point * states; first < point * states + step; first++) {
    // prettier-ignore
    let weights = 0, total = 0, squares = 0;
    for (let i = first; i < (point + 1) * states; i += step) {
      const weighted = weight[i] * powerOf(i);
      weights += weight[i] * weight[i];
      total += weight[i] * weighted;
      squares += weighted * weighted;
    }
    cost += squares - (total * total) / weights || 0;
  }
  return cost;
}

/** Whether Γ's step to `point` from that `side` is within twice the previous step, plus noise. */
function continues(sweep: FittedSweep, point: number, side: number): boolean {
  const step = (from: number): number => distance(valueAt(sweep, from), valueAt(sweep, from + side)) || 0;
  const { xx, xy, yy } = covarianceAt(sweep.covariance, point + side);
  return step(point) < 2 * step(point + side) + 6 * majorAxis(xx, xy, yy);
}

/**
 * Readings that repeat to the last digit, more often than their noise allows, are a frozen meter's. They follow each other
 * along the states, or along the frequencies where the shifter is turned by hand. `noise` is in the readings' noise unit.
 */
function findRepeats(
  { frequencies, states, channels = 1, unit, values, averages }: Readings,
  noise: number,
): Uint8Array {
  const repeated = new Uint8Array(frequencies.length);
  // A mean of many readings has finer steps than the meter's own.
  const most = averages?.reduce((a, b) => Math.max(a, b)) ?? 1;
  let digit: number | undefined;
  for (const step of new Set([channels, states])) {
    for (let first = 0; first < values.length; first++) {
      if (values[first] !== values[first + step] || values[first] === values[first - step]) continue;
      let last = first + step;
      while (values[last + step] === values[first]) last += step;
      const deviation = unit === "W" ? (values[first] * noise) / DB_PER_LN_POWER : noise;
      // Two readings of one power agree with the chance digit / (2·√π·σ).
      const coarser = most / (averages?.[Math.floor(first / states)] ?? 1);
      const chance = (coarser * (digit ??= leastStep(values))) / (2 * Math.sqrt(Math.PI) * deviation);
      if (!(chance ** ((last - first) / step) < 1 / (ODDS * step))) continue;
      for (let i = first + step; i <= last; i += step) repeated[Math.floor(i / states)] = 1;
    }
  }
  return repeated;
}

/** The meter's last digit is no larger than this. */
function leastStep(values: Float64Array): number {
  const sorted = values.toSorted();
  return sorted.reduce(
    (least, value, i) => (value > sorted[i - 1] ? Math.min(least, value - sorted[i - 1]) : least),
    Infinity,
  );
}
