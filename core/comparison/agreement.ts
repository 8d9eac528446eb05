// Whether two traces agree over a band. At a point, En = √(dᵀ·V⁻¹·d) / 2.448, which is under 1 for 95 % of sound results.
//
// Over a band the test is of the rms of En. With R the correlation of the whitened differences, their sum of squares has
// the mean tr R and the variance 2·tr R². It is taken as a scaled χ² with ν = (tr R)² / tr R² (Satterthwaite). One error
// that all points share gives ν = 2 and a limit of 1; independent ones give ν = 2N and a limit near 0.58. Whatever
// correlation is not known is given its worst case, so a sound bench agrees at least 95 % of the time.
import { majorAxis } from "../math/covariance.ts";
import { inner } from "../math/normal-equations.ts";
import { chiSquareQuantile, rms, sum } from "../math/statistics.ts";
import { COVERAGE_FACTOR } from "../model/tolerance.ts";
import { variancesAlong, type Whitened } from "./whitened.ts";

export interface NormalizedError {
  /** How many points it is of, and how many of those have En above 1. */
  points: number;
  above: number;
  rms: number;
  rmsLimit: number;
  /** The effective ν of `rms`. */
  degreesOfFreedom: number;
  largest: number;
  largestLimit: number;
  /** Of the largest, in Hz. */
  frequency: number;
}

/** The normal's 95 % point, on one side. */
const Z_95 = 1.645;
/** The rms hides a narrow fault, so the largest En is tested too. A sound bench fails that at most this often (Bonferroni). */
const STRAY_POINT = 0.001;

/** NaN where a point is not judged. */
export function normalizedErrors({ points, errors }: Whitened, length: number): Float64Array {
  const values = new Float64Array(length).fill(NaN);
  points.forEach((point, i) => (values[point] = Math.hypot(errors[2 * i], errors[2 * i + 1]) / COVERAGE_FACTOR));
  return values;
}

/** tr R and an upper bound of tr R², for what a fit of the plane leaves. `leverage` is this pair's share of that fit. */
function moments({ points, byLength, modes, own, neighbours, unknown }: Whitened, leverage: number): [number, number] {
  const norm = Math.sqrt(inner(byLength, byLength)) || 1;
  const fitted = byLength.map((value) => value / norm);
  // The fit leaves 1 − leverage of the variance along its own direction. Of the unknown part it may have taken none.
  const along = modes.map((mode) => inner(mode, fitted));
  const left = modes.map((mode, k) => mode.map((x, i) => x - (1 - Math.sqrt(1 - leverage)) * along[k] * fitted[i]));
  const taken = leverage * (sum(along.map((each) => each * each)) + sum(variancesAlong(own, fitted)));

  const ofModes = sum(left.map((a, k) => inner(a, a) ** 2 + 2 * sum(left.slice(0, k).map((b) => inner(a, b) ** 2))));
  const ofOwn =
    sum(own.map(({ xx, xy, yy }) => xx * xx + 2 * xy * xy + yy * yy)) +
    2 * sum(left.map((mode) => sum(variancesAlong(own, mode))));
  // At worst, all points' larger axes move as one, and so do their smaller ones.
  const larger = sum(unknown.map(({ xx, xy, yy }) => majorAxis(xx, xy, yy) ** 2));
  const ofUnknown = Math.hypot(larger, sum(unknown.map(({ xx, yy }) => xx + yy)) - larger);
  const trace = Math.max(0, 2 * points.length - taken);
  const bound = (Math.sqrt(ofModes + neighbours * ofOwn) + ofUnknown) ** 2;
  // No eigenvalue of R exceeds the number of points.
  return [trace, Math.min(bound, trace * Math.min(trace, points.length))];
}

export function summarize(whitened: Whitened, frequencies: Float64Array, leverage = 0): NormalizedError | undefined {
  const { points } = whitened;
  if (points.length === 0) return undefined;
  const all = normalizedErrors(whitened, frequencies.length);
  const values = points.map((point) => all[point]);
  const worst = points.reduce((most, point) => (all[point] > all[most] ? point : most));
  const [trace, squares] = moments(whitened, leverage);
  const degreesOfFreedom = trace ** 2 / squares;
  const quantile = chiSquareQuantile(degreesOfFreedom, Z_95) / degreesOfFreedom;
  return {
    points: points.length,
    above: values.filter((value) => value > 1).length,
    rms: rms(values),
    // Against the same approximation at ν = 2, which is 2.448².
    rmsLimit: Math.sqrt((quantile * trace) / points.length / chiSquareQuantile(2, Z_95)),
    degreesOfFreedom,
    largest: all[worst],
    largestLimit: Math.sqrt(2 * Math.log(points.length / STRAY_POINT)) / COVERAGE_FACTOR,
    frequency: frequencies[worst],
  };
}

export const isWithinLimits = (en: NormalizedError): boolean => en.rms <= en.rmsLimit && en.largest <= en.largestLimit;
