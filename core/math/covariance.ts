import type { Complex } from "./complex.ts";

/** The covariance of a complex value's real and imaginary parts. Arrays hold one per point as `xx, xy, yy`. */
export interface Covariance {
  readonly xx: number;
  readonly xy: number;
  readonly yy: number;
}

export function covarianceAt(packed: Float64Array, point: number): Covariance {
  return { xx: packed[3 * point], xy: packed[3 * point + 1], yy: packed[3 * point + 2] };
}

export function setCovariance(packed: Float64Array, point: number, { xx, xy, yy }: Covariance): void {
  packed[3 * point] = xx;
  packed[3 * point + 1] = xy;
  packed[3 * point + 2] = yy;
}

export function addCovariances(a: Covariance, b: Covariance): Covariance {
  return { xx: a.xx + b.xx, xy: a.xy + b.xy, yy: a.yy + b.yy };
}

/** The covariance of `gain`·z, given that of z. */
export function propagate({ xx, xy, yy }: Covariance, { re, im }: Complex): Covariance {
  return {
    xx: re * re * xx - 2 * re * im * xy + im * im * yy,
    xy: re * im * (xx - yy) + (re * re - im * im) * xy,
    yy: im * im * xx + 2 * re * im * xy + re * re * yy,
  };
}

/** The covariance of `direction`·t for a real t of this variance. */
export function along({ re, im }: Complex, variance: number): Covariance {
  return { xx: re * re * variance, xy: re * im * variance, yy: im * im * variance };
}

/** The standard uncertainty in the worst direction: the root of the larger eigenvalue. */
export function majorAxis(xx: number, xy: number, yy: number): number {
  const half = (xx - yy) / 2;
  return Math.sqrt((xx + yy) / 2 + Math.sqrt(half * half + xy * xy));
}

/** The squared length of `offset` in standard uncertainties. */
export function mahalanobisSquared({ xx, xy, yy }: Covariance, { re, im }: Complex): number {
  return (yy * re * re - 2 * xy * re * im + xx * im * im) / (xx * yy - xy * xy);
}
