// A pair's differences in units of their own uncertainty: z = L⁻¹·d at each point, where L·Lᵀ is the covariance of d.
// Each z then has unit covariance, and all that is left to know is how the points are correlated.
import { complex, type Complex, mul } from "../math/complex.ts";
import { addCovariances, type Covariance, covarianceAt, majorAxis } from "../math/covariance.ts";
import { inner } from "../math/normal-equations.ts";
import { sum } from "../math/statistics.ts";
import { Band } from "../model/kernels.ts";
import { COVERAGE_FACTOR } from "../model/tolerance.ts";
import { valueAt } from "../network/trace.ts";
import { type Guide, phaseConstant } from "../network/waveguide.ts";
import { isValidPoint, independentCovariance } from "../traces/uncertainty.ts";
import { differenceOf, type TracePair } from "./matching.ts";

/** Vectors are laid out as `[point][x, y]`, over `points` alone. */
export interface Whitened {
  /** The indices of the points that are unflagged in both traces, and have a usable uncertainty. */
  points: number[];
  errors: Float64Array;
  /** The derivative of `errors` by the length, in metres, that the measurement's plane is moved towards the device. */
  lengthSensitivity: Float64Array;
  /** The unit covariance is the sum of `modes`, `local` and `unknown`. Modes are errors that all points share. */
  modes: Float64Array[];
  /** Errors that are correlated over at most `neighbours` points, the point itself included. */
  local: Covariance[];
  neighbours: number;
  /** Errors whose correlation between points is not known, as with those of a file or a data sheet. */
  unknown: Covariance[];
}

const NONE: Covariance = { xx: 0, xy: 0, yy: 0 };

/**
 * The three entries of L⁻¹, the inverse Cholesky factor. Undefined if the covariance is singular, or if its 95 % region
 * is as wide as the Smith chart, so that any Γ would agree. An .sdatcv file marks a flagged point in that way.
 */
function inverseFactor({ xx, xy, yy }: Covariance): [number, number, number] | undefined {
  const determinant = xx * yy - xy * xy;
  if (!(determinant > 1e-12 * (xx + yy) ** 2) || COVERAGE_FACTOR * majorAxis(xx, xy, yy) >= 1) return undefined;
  const last = Math.sqrt(xx / determinant);
  return [1 / Math.sqrt(xx), (-xy / xx) * last, last];
}

export function whiten(pair: TracePair, guide: Guide): Whitened {
  const { measured, reference } = pair;
  const difference = differenceOf(pair);
  const { frequencies, covariance } = difference;
  const factors = Array.from(frequencies, (_, point) =>
    covariance && isValidPoint(measured, point) && isValidPoint(reference, point)
      ? inverseFactor(covarianceAt(covariance, point))
      : undefined,
  );
  const points = [...factors.keys()].filter((point) => factors[point]);
  const vector = (at: (point: number) => Complex): Float64Array => {
    const values = new Float64Array(2 * points.length);
    points.forEach((point, i) => {
      const [[a, b, c], { re, im }] = [factors[point]!, at(point)];
      values[2 * i] = a * re;
      values[2 * i + 1] = b * re + c * im;
    });
    return values;
  };
  const blocks = (at: (point: number) => Covariance): Covariance[] =>
    points.map((point) => {
      const [[a, b, c], { xx, xy, yy }] = [factors[point]!, at(point)];
      return { xx: a * a * xx, xy: a * (b * xx + c * xy), yy: b * b * xx + 2 * b * c * xy + c * c * yy };
    });
  const stated = (packed: Float64Array | undefined, point: number) => (packed ? covarianceAt(packed, point) : NONE);
  const { shared } = measured;
  return {
    points,
    errors: vector((point) => valueAt(difference, point)),
    lengthSensitivity: vector((at) =>
      mul(valueAt(measured, at), complex(0, 2 * phaseConstant(guide, frequencies[at]))),
    ),
    modes: (shared ?? []).map((error) => vector((point) => complex(error[2 * point], error[2 * point + 1]))),
    local: blocks((point) => (shared ? independentCovariance(measured, point) : NONE)),
    // The error model's point-to-point errors are independent only from one cell of the band to the next. For their
    // Gaussian kernel, the sum of the squared correlations is √π cells.
    neighbours: Math.max(1, points.length * Math.min(1, Math.sqrt(Math.PI) / new Band(frequencies).cells)),
    unknown: blocks((point) =>
      addCovariances(stated(reference.covariance, point), shared ? NONE : stated(measured.covariance, point)),
    ),
  };
}

/** Each point's contribution to the variance of `weights`·z, if the points were independent. */
export function variancesAlong(blocks: readonly Covariance[], weights: Float64Array): number[] {
  return blocks.map(({ xx, xy, yy }, i) => {
    const [x, y] = [weights[2 * i], weights[2 * i + 1]];
    return Math.max(0, x * x * xx + 2 * x * y * xy + y * y * yy);
  });
}

/** An upper bound of the standard deviation of `weights`·z. */
export function deviationAlong({ modes, local, neighbours, unknown }: Whitened, weights: Float64Array): number {
  return Math.sqrt(
    sum(modes.map((mode) => inner(mode, weights) ** 2)) +
      neighbours * sum(variancesAlong(local, weights)) +
      sum(variancesAlong(unknown, weights).map(Math.sqrt)) ** 2,
  );
}
