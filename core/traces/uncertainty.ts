// What a point's covariance means on a chart. Regions hold 95 %.
import { COVERAGE_FACTOR } from "../calibration/tolerance.ts";
import type { GradedTrace } from "../estimation/graded-trace.ts";
import { abs, complex, type Complex, conj, ONE, scale } from "../math/complex.ts";
import { type Covariance, covarianceAt, propagate } from "../math/covariance.ts";
import { type Trace, valueAt } from "../network/trace.ts";

/** Γ with as much as is known of its worth: a trace from a file may have neither covariance nor flags. */
export type AnyTrace = Trace & Partial<Pick<GradedTrace, "covariance" | "quality">>;

/** Standard uncertainties that hold 95 % of one quantity. */
export const K_INTERVAL = 1.96;
const ELLIPSE_SIDES = 20;

export function isFlagged({ quality }: AnyTrace, point: number): boolean {
  return Boolean(quality?.[point]);
}

/** The variances along Γ and across it, as `xx` and `yy`. Zero for a trace with no covariance. */
export function radialCovariance(trace: AnyTrace, point: number): Covariance {
  if (!trace.covariance) return { xx: 0, xy: 0, yy: 0 };
  const gamma = valueAt(trace, point);
  const size = abs(gamma);
  return propagate(covarianceAt(trace.covariance, point), size > 0 ? scale(conj(gamma), 1 / size) : ONE);
}

/** The interval of |Γ|. Error across Γ can only add to its size, which matters close to a match. */
export function sizeInterval(trace: AnyTrace, point: number): [number, number] {
  const size = abs(valueAt(trace, point));
  const { xx, yy } = radialCovariance(trace, point);
  const reach = K_INTERVAL * Math.sqrt(xx);
  return [Math.max(0, size - reach), Math.sqrt((size + reach) ** 2 + K_INTERVAL ** 2 * yy)];
}

/** The closed outline of the region: a circle through the covariance's Cholesky factor. */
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
