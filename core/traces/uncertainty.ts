// Propagates a trace's covariance, and gives the 95 % intervals and ellipses that charts show.
import type { GradedTrace } from "../estimation/graded-trace.ts";
import { abs, add, complex, type Complex, conj, ONE, scale, ZERO } from "../math/complex.ts";
import { type Covariance, covarianceAt, majorAxis, propagate, setCovariance } from "../math/covariance.ts";
import { sum } from "../math/statistics.ts";
import { COVERAGE_FACTOR } from "../model/tolerance.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import type { Display } from "./display.ts";

/** Γ with whatever is known of its uncertainty. A trace from a file may have neither covariance nor flags. */
export interface AnyTrace extends Trace, Partial<Pick<GradedTrace, "covariance" | "quality">> {
  /**
   * The part of the covariance that is correlated between points. Each array is the change in Γ, as `[point][re, im]`,
   * from one standard uncertainty of one independent source of error. Absent if the correlation is not known.
   */
  shared?: readonly Float64Array[];
}

/** Only Γ, its covariance and its flags. */
export function withoutSharedErrors({ frequencies, re, im, covariance, quality }: AnyTrace): AnyTrace {
  return { frequencies, re, im, covariance, quality };
}

/** Whether anything on display combines several points, so that its uncertainty depends on their correlation. */
export function needsSharedErrors({ gate, resonance, markers, plots }: Display): boolean {
  return (
    gate.on ||
    resonance.on ||
    markers.slice(1).some(({ delta }) => delta) ||
    plots.some(({ format }) => format === "delay")
  );
}

/** The part of a point's covariance that is independent of other points. */
export function independentCovariance({ covariance, shared = [] }: AnyTrace, point: number): Covariance {
  let { xx, xy, yy } = covariance ? covarianceAt(covariance, point) : { xx: 0, xy: 0, yy: 0 };
  for (const error of shared) {
    xx -= error[2 * point] ** 2;
    xy -= error[2 * point] * error[2 * point + 1];
    yy -= error[2 * point + 1] ** 2;
  }
  const most = Math.sqrt((xx = Math.max(0, xx)) * (yy = Math.max(0, yy)));
  return { xx, xy: Math.max(-most, Math.min(most, xy)), yy };
}

/** The sensitivity of a real quantity to Γ = x + jy at one point: it changes by `re`·dx + `im`·dy. */
export interface PointSensitivity extends Complex {
  point: number;
}

function varianceAlong({ xx, xy, yy }: Covariance, { re, im }: Complex): number {
  return Math.max(0, re * re * xx + 2 * re * im * xy + im * im * yy);
}

/** The variance of a quantity that depends on one or more points, by the GUM's law of propagation of uncertainty. */
export function propagatedVariance(trace: AnyTrace, sensitivities: readonly PointSensitivity[]): number {
  if (!trace.covariance) return 0;
  // For one point, correlation does not matter.
  if (sensitivities.length === 1)
    return varianceAlong(covarianceAt(trace.covariance, sensitivities[0].point), sensitivities[0]);
  let variance = 0;
  for (const point of new Set(sensitivities.map((each) => each.point))) {
    const sensitivity = sensitivities.filter((each) => each.point === point).reduce(add, ZERO);
    variance += varianceAlong(independentCovariance(trace, point), sensitivity);
  }
  for (const error of trace.shared ?? [])
    variance += sum(sensitivities.map(({ point, re, im }) => re * error[2 * point] + im * error[2 * point + 1])) ** 2;
  return variance;
}

/** Propagates a trace's errors through a Jacobian at each point: the new value changes by `byRe`·dx + `byIm`·dy. */
export function propagateErrors(
  { covariance, shared }: AnyTrace,
  jacobians: readonly (readonly [byRe: Complex, byIm: Complex])[],
): Pick<AnyTrace, "covariance" | "shared"> {
  const mapped = covariance?.slice();
  for (let point = 0; mapped && point < jacobians.length; point++) {
    const [{ xx, xy, yy }, [a, b]] = [covarianceAt(mapped, point), jacobians[point]];
    const between = (p: "re" | "im", q: "re" | "im"): number =>
      a[p] * a[q] * xx + (a[p] * b[q] + b[p] * a[q]) * xy + b[p] * b[q] * yy;
    setCovariance(mapped, point, { xx: between("re", "re"), xy: between("re", "im"), yy: between("im", "im") });
  }
  const moved = (error: Float64Array): Float64Array => {
    const result = new Float64Array(error.length);
    jacobians.forEach(([a, b], point) => {
      result[2 * point] = a.re * error[2 * point] + b.re * error[2 * point + 1];
      result[2 * point + 1] = a.im * error[2 * point] + b.im * error[2 * point + 1];
    });
    return result;
  };
  return { covariance: mapped, shared: shared?.map(moved) };
}

/** The coverage factor for 95 % of one real quantity. */
export const K_INTERVAL = 1.96;
const ELLIPSE_SIDES = 20;

export function isFlagged({ quality }: AnyTrace, point: number): boolean {
  return Boolean(quality?.[point]);
}

/** Measured, and not flagged. */
export function isValidPoint(trace: AnyTrace, point: number): boolean {
  return Number.isFinite(trace.re[point]) && Number.isFinite(trace.im[point]) && !isFlagged(trace, point);
}

/** The radial and tangential variances of Γ, as `xx` and `yy`. Zero for a trace with no covariance. */
export function radialCovariance(trace: AnyTrace, point: number): Covariance {
  if (!trace.covariance) return { xx: 0, xy: 0, yy: 0 };
  const gamma = valueAt(trace, point);
  const magnitude = abs(gamma);
  return propagate(covarianceAt(trace.covariance, point), magnitude > 0 ? scale(conj(gamma), 1 / magnitude) : ONE);
}

/** The 95 % interval of |Γ|. Tangential error can only increase |Γ|, which matters close to a match. */
export function magnitudeInterval(trace: AnyTrace, point: number): [number, number] {
  const magnitude = abs(valueAt(trace, point));
  const { xx, yy } = radialCovariance(trace, point);
  const halfWidth = K_INTERVAL * Math.sqrt(xx);
  return [Math.max(0, magnitude - halfWidth), Math.sqrt((magnitude + halfWidth) ** 2 + K_INTERVAL ** 2 * yy)];
}

/** A warning if |Γ| is clearly above 1. A passive device cannot do that, so the calibration is suspect. */
export function describeGain(trace: AnyTrace): string | undefined {
  const { re, im, covariance } = trace;
  const active = re.filter((x, point) => {
    const { xx, xy, yy } = covariance ? covarianceAt(covariance, point) : { xx: 0, xy: 0, yy: 0 };
    return !isFlagged(trace, point) && Math.hypot(x, im[point]) > 1.03 + Math.min(0.15, 4 * majorAxis(xx, xy, yy));
  }).length;
  if (active === 0) return undefined;
  return `|Γ| is above 1 at ${active} of ${re.length} points; unless the device has gain, check the calibration: the detector law, the characterization and the standards`;
}

/** The closed outline of the 95 % ellipse: a circle mapped by the covariance's Cholesky factor. */
export function ellipse(centre: Complex, { xx, xy, yy }: Covariance): Complex[] {
  const a = Math.sqrt(xx);
  const b = a > 0 ? xy / a : 0;
  const c = Math.sqrt(Math.max(0, yy - b * b));
  return Array.from({ length: ELLIPSE_SIDES + 1 }, (_, side) => {
    const angle = (2 * Math.PI * side) / ELLIPSE_SIDES;
    const [u, v] = [COVERAGE_FACTOR * Math.cos(angle), COVERAGE_FACTOR * Math.sin(angle)];
    return complex(centre.re + a * u, centre.im + b * u + c * v);
  });
}
