// Whether two traces agree over a band. At one point the normalized error is En = √(dᵀ·V⁻¹·d) / 2.448, where d is the
// difference in Γ and V its covariance. If the stated uncertainties are right, En is under 1 at 95 % of the points.
//
// Over a band, the rms of En is tested. With R the correlation matrix of the whitened differences, their sum of squares
// has the mean tr R and the variance 2·tr R². It is approximated as a scaled χ² with ν = (tr R)² / tr R² degrees of
// freedom (Satterthwaite). One error that all points share gives ν = 2 and a limit of 1; independent errors give ν = 2N
// and a limit near 0.58. Any unknown correlation is given its worst case, so a bench that is within its uncertainty
// agrees at least 95 % of the time.
import { majorAxis } from "../math/covariance.ts";
import { inner } from "../math/normal-equations.ts";
import { chiSquareQuantile, rms, sum } from "../math/statistics.ts";
import { COVERAGE_FACTOR } from "../model/tolerance.ts";
import { variancesAlong, type Whitened } from "./whitened.ts";

export interface NormalizedError {
  /** The number of points that were judged, and the number of those with En above 1. */
  points: number;
  above: number;
  rms: number;
  rmsLimit: number;
  /** The effective degrees of freedom of `rms`. */
  degreesOfFreedom: number;
  largest: number;
  largestLimit: number;
  /** Where En is largest, in Hz. */
  frequency: number;
}

/** The one-sided 95 % quantile of the normal distribution. */
const Z_95 = 1.645;
/**
 * The rms can hide a narrow fault, so the largest En is tested too. This is the most that the false-alarm rate of that
 * test can be (Bonferroni's bound).
 */
const FALSE_ALARM_RATE = 0.001;

/** En at each point, or NaN where the point is not judged. */
export function normalizedErrors({ points, errors }: Whitened, length: number): Float64Array {
  const values = new Float64Array(length).fill(NaN);
  points.forEach((point, i) => (values[point] = Math.hypot(errors[2 * i], errors[2 * i + 1]) / COVERAGE_FACTOR));
  return values;
}

/**
 * tr R and an upper bound of tr R², for the residuals after any fit of the reference plane. `leverage` is this pair's
 * share of that fit's one degree of freedom.
 */
function moments(
  { points, lengthSensitivity, modes, local, neighbours, unknown }: Whitened,
  leverage: number,
): [number, number] {
  const norm = Math.sqrt(inner(lengthSensitivity, lengthSensitivity)) || 1;
  const fitted = lengthSensitivity.map((value) => value / norm);
  // Along the fitted direction, 1 − leverage of the variance remains. Errors of unknown correlation are not reduced,
  // since the fit may have absorbed none of them.
  const along = modes.map((mode) => inner(mode, fitted));
  const residualModes = modes.map((mode, k) =>
    mode.map((x, i) => x - (1 - Math.sqrt(1 - leverage)) * along[k] * fitted[i]),
  );
  const absorbed = leverage * (sum(along.map((each) => each * each)) + sum(variancesAlong(local, fitted)));

  const ofModes = sum(
    residualModes.map((a, k) => inner(a, a) ** 2 + 2 * sum(residualModes.slice(0, k).map((b) => inner(a, b) ** 2))),
  );
  const ofLocal =
    sum(local.map(({ xx, xy, yy }) => xx * xx + 2 * xy * xy + yy * yy)) +
    2 * sum(residualModes.map((mode) => sum(variancesAlong(local, mode))));
  // The worst case: the errors along all the major axes are fully correlated, and so are those along the minor axes.
  const majorVariance = sum(unknown.map(({ xx, xy, yy }) => majorAxis(xx, xy, yy) ** 2));
  const ofUnknown = Math.hypot(majorVariance, sum(unknown.map(({ xx, yy }) => xx + yy)) - majorVariance);
  const trace = Math.max(0, 2 * points.length - absorbed);
  const bound = (Math.sqrt(ofModes + neighbours * ofLocal) + ofUnknown) ** 2;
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
    // Divided by the same approximation at ν = 2, which stands for 2.448², so that the limit is exactly 1 there.
    rmsLimit: Math.sqrt((quantile * trace) / points.length / chiSquareQuantile(2, Z_95)),
    degreesOfFreedom,
    largest: all[worst],
    largestLimit: Math.sqrt(2 * Math.log(points.length / FALSE_ALARM_RATE)) / COVERAGE_FACTOR,
    frequency: frequencies[worst],
  };
}

export const isWithinLimits = (en: NormalizedError): boolean => en.rms <= en.rmsLimit && en.largest <= en.largestLimit;
