// How the source's level differs between two sweeps: not at all, by a smooth curve, or also from point to point.
import { legendreRows, smoothPrior } from "../math/legendre.ts";
import {
  cholesky,
  emptyEquations,
  inner,
  type NormalEquations,
  observe,
  solveFactored,
  varianceOf,
} from "../math/normal-equations.ts";
import { chiSquareQuantile, mean, median } from "../math/statistics.ts";
import { formatFixed } from "../units.ts";

export interface Drift {
  /** The change in ln C at each point, and its variance. That is infinite where a point's level has gone its own way. */
  shift: Float64Array;
  variance: Float64Array;
  /** The standard deviation of the change about the curve, beyond noise. */
  scatter: number;
  /** Whether the change is more than the standards' own errors explain. */
  found: boolean;
  /** The variance of the curve alone, averaged over the band. */
  curveVariance: number;
}

const TERMS = 12;
/** The rms sizes, in ln C, and the smoothnesses that are tried. */
const SIZES = [3e-4, 1.5e-3, 8e-3, 0.04, 0.2, 1];
const DECAYS = [1e-3, 0.1, 0.4, 0.8];
/** In χ²: what a drift must gain to be believed, and how far from the curve a point is on its own. */
const EVIDENCE = 8;
const OUTLIER = 25;
/** Where there are many points, the curve's variance is worked out at this many. */
const VARIANCE_SAMPLES = 64;

/**
 * `difference` is ln C of one sweep less that of the other, NaN where either is unknown, and `noise` is its variance.
 * `allowance` is the rms of the smooth difference that there would be with a steady source.
 */
export function fitDrift(
  frequencies: Float64Array,
  difference: Float64Array,
  noise: Float64Array,
  allowance: number,
): Drift {
  const rows = legendreRows(frequencies, Math.min(TERMS, frequencies.length));
  const usable = difference.map((value, point) => (Number.isFinite(value + noise[point]) ? 1 : 0));
  const wild = new Uint8Array(difference.length);
  let scatter = 0;

  const weightOf = (point: number): number => (usable[point] && !wild[point] ? 1 / (noise[point] + scatter ** 2) : 0);
  const fitCurve = (): ReturnType<typeof likeliestCurve> => {
    const equations = emptyEquations(rows[0].length);
    rows.forEach((row, point) => weightOf(point) > 0 && observe(equations, row, difference[point], weightOf(point)));
    return likeliestCurve(equations, allowance);
  };

  let curve = fitCurve();
  for (let pass = 0; pass < 3; pass++) {
    const { terms } = curve;
    const squares = difference.map((value, point) => (usable[point] ? (value - inner(rows[point], terms)) ** 2 : NaN));
    const before = scatter;
    scatter = scatterBeyondNoise(squares, noise);
    let changed = Math.abs(scatter - before) > 0.1 * scatter;
    squares.forEach((square, point) => {
      const outside = square > OUTLIER * (noise[point] + scatter ** 2) ? 1 : 0;
      changed ||= outside !== wild[point];
      wild[point] = outside;
    });
    if (!changed) break;
    curve = fitCurve();
  }

  const { lower, terms, found } = curve;
  const stride = Math.ceil(rows.length / VARIANCE_SAMPLES);
  const sampled = rows.filter((_, point) => point % stride === 0).map((row) => varianceOf(lower, row));
  return {
    shift: difference.map((_, point) => inner(rows[point], terms)),
    variance: difference.map((_, point) =>
      wild[point] ? Infinity : sampled[Math.floor(point / stride)] + scatter ** 2,
    ),
    scatter,
    found: found || scatter > 0,
    curveVariance: mean(sampled),
  };
}

/** Chooses the prior under which the differences are likeliest, favouring a steady source. */
function likeliestCurve({ matrix, right }: NormalEquations, allowance: number) {
  const under = (size: number, decay: number, found: boolean) => {
    const prior = smoothPrior(right.length, size, decay);
    const lower = cholesky(matrix, prior);
    const terms = solveFactored(lower, right);
    // −2·ln of the marginal likelihood, less a constant.
    let score = (found ? EVIDENCE : 0) - inner(terms, right);
    for (let k = 0; k < prior.length; k++) score += Math.log(lower[k][k] ** 2 / prior[k]);
    return { lower, terms, found, score };
  };
  const steady = under(Math.max(allowance, 1e-7), 0.6, false);
  // No prior can gain more than the curve that has next to none.
  if (inner(under(1, 0.8, true).terms, right) + steady.score < EVIDENCE) return steady;
  return SIZES.filter((size) => size > allowance / 5)
    .flatMap((size) => DECAYS.map((decay) => under(size, decay, true)))
    .reduce((best, each) => (each.score < best.score ? each : best), steady);
}

/** 0 unless the squared departures are more than noise explains. A few wild ones do not count. */
function scatterBeyondNoise(squares: Float64Array, noise: Float64Array): number {
  const known = squares.filter((square) => square >= 0);
  if (known.length < 3) return 0;
  const chiSquare = (extra: number): number =>
    squares.reduce((total, square, point) => total + (Math.min(9, square / (noise[point] + extra)) || 0), 0);
  if (chiSquare(0) < chiSquareQuantile(known.length, 3.5)) return 0;
  let [low, high] = [1e-16, 1e3 * median(known) + 1e-12];
  for (let step = 0; step < 14; step++) {
    const middle = Math.sqrt(low * high);
    if (chiSquare(middle) > known.length) low = middle;
    else high = middle;
  }
  return Math.sqrt(high);
}

const DB_PER_NEPER = 10 / Math.LN10;

/** In dB. Less than this is within what small errors do to a sweep's level. */
const LEAST_MENTIONED = 0.1;

/** Such as "+1.20 to +2.70 dB". Undefined for a change too small to mention. */
export function describeDrift({ shift, scatter }: Pick<Drift, "shift" | "scatter">): string | undefined {
  const [low, high] = [Math.min, Math.max].map((pick) => DB_PER_NEPER * shift.reduce((a, b) => pick(a, b)));
  const uneven = DB_PER_NEPER * scatter;
  const [moved, scattered] = [Math.max(-low, high) >= LEAST_MENTIONED, uneven >= LEAST_MENTIONED / 2];
  const [from, to] = [low, high].map((db) => `${formatFixed(db, 2).replace(/^(?=[\d.]*[1-9])/, "+")}`);
  const parts = [
    moved && (from === to ? `${from} dB` : `${from} to ${to} dB`),
    scattered && `${uneven.toFixed(2)} dB rms from point to point`,
  ];
  return parts.filter(Boolean).join(", and ") || undefined;
}
