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
import { isSound, ownCovariance } from "../traces/uncertainty.ts";
import { differenceOf, type Pair } from "./matching.ts";

/** Vectors are laid out as `[point][x, y]`, over `points` alone. */
export interface Whitened {
  /** Those of the pair that are sound on both sides, and have a usable uncertainty. */
  points: number[];
  errors: Float64Array;
  /** How the errors move for each metre that the measurement's plane is moved towards the device. */
  byLength: Float64Array;
  /** The three parts of the unit covariance. First, the errors that points are known to share. */
  modes: Float64Array[];
  /** What a point shares with so many `neighbours` at most, itself included. */
  own: Covariance[];
  neighbours: number;
  /** What points may share or not: a file and a data sheet do not say. */
  unknown: Covariance[];
}

const NONE: Covariance = { xx: 0, xy: 0, yy: 0 };

/**
 * L⁻¹, as its three entries. Undefined where the covariance has no width in some direction, or where its 95 % region is as
 * wide as the Smith chart, so that any Γ would agree. That is how an .sdatcv file holds a flagged point.
 */
function inverseFactor({ xx, xy, yy }: Covariance): [number, number, number] | undefined {
  const determinant = xx * yy - xy * xy;
  if (!(determinant > 1e-12 * (xx + yy) ** 2) || COVERAGE_FACTOR * majorAxis(xx, xy, yy) >= 1) return undefined;
  const last = Math.sqrt(xx / determinant);
  return [1 / Math.sqrt(xx), (-xy / xx) * last, last];
}

export function whiten(pair: Pair, guide: Guide): Whitened {
  const { measured, reference } = pair;
  const difference = differenceOf(pair);
  const { frequencies, covariance } = difference;
  const factors = Array.from(frequencies, (_, point) =>
    covariance && isSound(measured, point) && isSound(reference, point)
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
    byLength: vector((at) => mul(valueAt(measured, at), complex(0, 2 * phaseConstant(guide, frequencies[at])))),
    modes: (shared ?? []).map((error) => vector((point) => complex(error[2 * point], error[2 * point + 1]))),
    own: blocks((point) => (shared ? ownCovariance(measured, point) : NONE)),
    // The model's white errors are new only once in a cell. Over a Gaussian kernel, Σρ² is √π cells.
    neighbours: Math.max(1, points.length * Math.min(1, Math.sqrt(Math.PI) / new Band(frequencies).cells)),
    unknown: blocks((point) =>
      addCovariances(stated(reference.covariance, point), shared ? NONE : stated(measured.covariance, point)),
    ),
  };
}

/** Each point's part in the variance of `weights`·z, were the points independent. */
export function variancesAlong(blocks: readonly Covariance[], weights: Float64Array): number[] {
  return blocks.map(({ xx, xy, yy }, i) => {
    const [x, y] = [weights[2 * i], weights[2 * i + 1]];
    return Math.max(0, x * x * xx + 2 * x * y * xy + y * y * yy);
  });
}

/** The most that the standard deviation of `weights`·z can be. */
export function deviationAlong({ modes, own, neighbours, unknown }: Whitened, weights: Float64Array): number {
  return Math.sqrt(
    sum(modes.map((mode) => inner(mode, weights) ** 2)) +
      neighbours * sum(variancesAlong(own, weights)) +
      sum(variancesAlong(unknown, weights).map(Math.sqrt)) ** 2,
  );
}
