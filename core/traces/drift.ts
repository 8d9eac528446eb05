// A check standard: how far the bench has drifted since a reference measurement of it, and whether that is too far.
import { add, arg, conj, distance, mul, ZERO } from "../math/complex.ts";
import { covarianceAt, majorAxis } from "../math/covariance.ts";
import { rms } from "../math/statistics.ts";
import { COVERAGE_FACTOR } from "../model/tolerance.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import { rounded } from "../units.ts";
import { type AnyTrace, isFlagged } from "./uncertainty.ts";

export interface CheckDrift {
  /** The rms of |Γ − Γ_reference| over the band. Records store it under this name. */
  size: number;
  /** The mean change of phase, in radians. */
  phase: number;
  /** The largest `size` that passes. */
  limit: number;
}

interface CheckInput {
  measured: AnyTrace;
  /** If absent, this measurement becomes the reference. */
  reference?: AnyTrace;
  /** The standard's definition, and the radius that holds its true Γ 95 % of the time. */
  known: Trace;
  tolerance: number;
  /** The largest drift that passes. The default is the 95 % uncertainty of the difference of two such measurements. */
  limit?: number;
}

/** This multiple of the 95 % radius covers 99.9 % of one point's errors, so a healthy bench seldom raises an alarm. */
const DEFINITION_FACTOR = 1.5;
const LEAST_GOOD_SHARE = 0.75;

/** `failure` says why the check failed. `drift` is absent if too few points are unflagged. */
export function judgeCheck(input: CheckInput): { drift?: CheckDrift; failure?: string } {
  const { measured, reference = measured, known, tolerance } = input;
  const count = measured.re.length;
  const good = [...measured.re.keys()].filter((point) => !isFlagged(measured, point) && !isFlagged(reference, point));
  if (good.length < LEAST_GOOD_SHARE * count)
    return { failure: `${count - good.length} of the check standard's ${count} points are flagged` };

  const rmsOver = (value: (point: number) => number): number => rms(good.map(value));
  const rmsDistanceFrom = (other: Trace): number =>
    rmsOver((point) => distance(valueAt(measured, point), valueAt(other, point)));
  const uncertainty = ({ covariance }: AnyTrace): number =>
    rmsOver((point) => {
      if (!covariance) return 0;
      const { xx, xy, yy } = covarianceAt(covariance, point);
      return COVERAGE_FACTOR * majorAxis(xx, xy, yy);
    });
  const product = good.map((point) => mul(valueAt(measured, point), conj(valueAt(reference, point)))).reduce(add, ZERO);
  // The limit uses the reference's uncertainty, because drift raises the residuals and so the new measurement's.
  const drift = {
    size: rmsDistanceFrom(reference),
    phase: arg(product),
    limit: input.limit ?? Math.SQRT2 * uncertainty(reference),
  };
  if (!(drift.size <= drift.limit))
    return { drift, failure: `the drift is ${rounded(drift.size, 2)}, and its limit is ${rounded(drift.limit, 2)}` };

  // A reference that was wrong from the start shows no drift, so the standard's definition is checked too.
  const [error, allowed] = [rmsDistanceFrom(known), DEFINITION_FACTOR * Math.hypot(uncertainty(measured), tolerance)];
  if (error <= allowed) return { drift };
  const failure = `the check standard is ${rounded(error, 2)} off its definition, and the uncertainty allows ${rounded(allowed, 2)}`;
  return { drift, failure };
}
