// The probe is a shunt admittance y, and the source reflects. With z measured from a null of the short, the load looks like
// L = Γ·exp(−2jβz) from the probe and the source like S = Γs·exp(+2jβz), and the probe takes the power
//
//   P = C·|(1 + L) / (1 − S·L + (y/2)·(1 + S)·(1 + L))|²
//
// The load and the short are fitted together. Each has a C of its own, which may tilt along the travel: the probe's depth
// is never quite even, and the source drifts during a run. The short's known pattern shows the detector's law and zero.
import { LawBasis, logPower } from "../detector/channels.ts";
import { abs, absSquared, add, complex, type Complex, mul, ONE, polar, scale, sub } from "../math/complex.ts";
import { inner } from "../math/normal-equations.ts";
import { mean, rms, sum } from "../math/statistics.ts";
import { BlockFit } from "../solver/block-fit.ts";
import { FIXED, type Observer, type Term } from "../solver/problem.ts";
import type { StandingWavePattern } from "./pattern.ts";

/**
 * Each unknown's prior standard deviation. Lengths are in rough wavelengths, and powers are relative to the short's
 * mean.
 */
// prettier-ignore
const PRIORS = {
  re: 10, im: 10, wavelength: 1, plane: 1,
  conductance: 0.3, susceptance: 0.3, sourceRe: 0.3, sourceIm: 0.3,
  loadLevel: 10, shortLevel: 10, loadTilt: 0.05, shortTilt: 0.05,
  exponent: 0.03, knee: 0.005, zero: 0.002,
};
type Name = keyof typeof PRIORS;
type Unknowns = Record<Name, number>;
const NAMES = Object.keys(PRIORS) as Name[];
/** The fit may widen the priors of these detector terms, if the readings call for it. */
const LEARNED: readonly Name[] = ["exponent", "knee", "zero"];
const HYPERPRIOR = { deviation: 1, least: 1, most: 30 };
const WIDE = 10;
/** The wide priors are used only if they lower χ² by this much. */
const DECISIVE = 9;
/** The least relative noise of a reading. */
const FLOOR = 1e-4;
const STEP = 1e-6;

/** The power for C = 1, `angle` = 2βz from the plane. */
function probePower(gamma: Complex, probe: Complex, source: Complex, angle: number): number {
  const [load, back] = [mul(gamma, polar(1, -angle)), mul(source, polar(1, angle))];
  const loading = mul(scale(probe, 0.5), mul(add(ONE, back), add(ONE, load)));
  return absSquared(add(ONE, load)) / absSquared(add(sub(ONE, mul(back, load)), loading));
}

const law = new LawBasis(false);

/** What the load (0) or the short (1) reads, `along` rough wavelengths from the rough plane. */
function readingOf(u: Unknowns, which: number, along: number): number {
  // 1/Γ* gives nearly the same pattern as Γ. Loads are passive, so the fit must not step there.
  if (abs(u) > 1.05) return NaN;
  const [gamma, logLevel] =
    which === 0
      ? [complex(u.re, u.im), u.loadLevel + u.loadTilt * along]
      : [complex(-1), u.shortLevel + u.shortTilt * along];
  const [probe, source] = [complex(u.conductance, u.susceptance), complex(u.sourceRe, u.sourceIm)];
  const angle = (4 * Math.PI * (along - u.plane)) / (1 + u.wavelength);
  const power = Math.exp(logLevel) * probePower(gamma, probe, source, angle);
  law.evaluate(logPower(power), [u.exponent, u.knee], 0);
  return power * Math.exp(law.logGain) + u.zero;
}

const named = (values: ArrayLike<number>): Unknowns =>
  Object.fromEntries(NAMES.map((name, k) => [name, values[k]])) as Unknowns;

/**
 * The residuals' standard deviation, widened for their lag-1 autocorrelation r. Each reading counts as (1 − r) / (1 +
 * r) of an independent one, and the whole pattern as at least three.
 */
function effectiveDeviation(residuals: Float64Array): number {
  const [count, squares] = [residuals.length, inner(residuals, residuals)];
  const correlation = Math.max(0, inner(residuals.subarray(1), residuals) / squares) || 0;
  // Each pattern determines about six of the unknowns.
  return Math.hypot(
    FLOOR,
    Math.sqrt((squares / (count - 6)) * Math.min(count / 3, (1 + correlation) / (1 - correlation))),
  );
}

/** Fits the load's pattern and the short's together, starting from a rough wavelength, plane and Γ. */
export function fitPatterns(
  patterns: readonly StandingWavePattern[],
  wavelength: number,
  plane: number,
  gamma: Complex,
) {
  const reference = mean(patterns[1].power);
  const powerAt = (u: Unknowns, which: number, z: number): number =>
    reference * readingOf(u, which, (z - plane) / wavelength);
  const signals = patterns.map(({ power, weight }) => rms(power.map((p, i) => p * weight[i])));
  const residualsOf = (u: Unknowns): Float64Array[] =>
    patterns.map(({ positions, power, weight }, which) =>
      power.map((read, i) => (weight[i] * (read - powerAt(u, which, positions[i]))) / signals[which]),
    );

  // All the readings are one block. The last columns are each pattern's noise.
  const observer =
    (columns: readonly number[]): Observer =>
    (_, values, into) => {
      const indices = Int32Array.from(columns, (_, k) => k + 1);
      const moved = (column: number, by: number) => residualsOf(named(values.with(column, values[column] + by)));
      const sides = columns.map((column) => (column < NAMES.length ? [moved(column, -STEP), moved(column, STEP)] : []));
      residualsOf(named(values)).forEach((residuals, which) =>
        residuals.forEach((residual, i) => {
          const at = into.reserve(residual, indices);
          sides.forEach(([below, above], k) => {
            const isOwnNoise = columns[k] === NAMES.length + which;
            into.values[at + k] = below ? (below[which][i] - above[which][i]) / (2 * STEP) : Number(isOwnNoise);
          });
        }),
      );
    };
  const terms = NAMES.map((name, column): Term => ({
    ...{ name, column, sigma: PRIORS[name], basis: [Float64Array.of(1)] },
    group: LEARNED.includes(name) ? name : "fixed",
  }));
  const groups = { fixed: FIXED, ...Object.fromEntries(LEARNED.map((name) => [name, HYPERPRIOR])) };
  const descend = (from: Partial<Unknowns>, deviations: readonly number[], least: number) => {
    const noise = deviations.map((sigma, which): Term => ({
      ...{ name: `noise ${which}`, column: NAMES.length + which, sigma },
      ...{ group: "fixed", basis: "noise" },
    }));
    const coefficients = new Map(Object.entries(from).map(([name, value]) => [name, Float64Array.of(value)]));
    const bounds = Object.fromEntries(LEARNED.map((name) => [name, { least }]));
    const problem = { columns: NAMES.length + noise.length, terms: [...terms, ...noise], groups, observer };
    const fit = new BlockFit(problem, [0], { coefficients }).iterate({ passes: 60, tolerance: 1e-3, bounds });
    return { posterior: fit.posterior, at: named(fit.sharedAt(0)) };
  };

  /** The detector's priors are at least `least` times as wide as assumed. */
  const fitWith = (least: number) => {
    const loadLevel = Math.log(mean(patterns[0].power) / reference / (1 + absSquared(gamma)));
    const start = { ...gamma, loadLevel, shortLevel: -Math.LN2, conductance: 0.05 };
    // The source's reflection shows only through the probe's loading, so start from a small susceptance of each sign.
    let best = [0.1, -0.1]
      .map((susceptance) => descend({ ...start, susceptance }, [0.05, 0.05], least))
      .reduce((a, b) => (b.posterior.cost < a.posterior.cost ? b : a));
    let deviations = [Infinity, Infinity];
    for (let pass = 0; pass < 3; pass++) {
      // A pattern with less weight fits worse, so its deviation must not rise again, or the iteration would run away.
      deviations = residualsOf(best.at).map((each, which) => Math.min(effectiveDeviation(each), deviations[which]));
      best = descend(best.at, deviations, least);
    }
    return { ...best, deviations };
  };
  // With the narrow priors alone, a large detector error would be mistaken for noise in the short's pattern.
  const [assumed, free] = [1, WIDE].map(fitWith);
  const chiSquare = (u: Unknowns): number =>
    sum(residualsOf(u).map((each, which) => inner(each, each) / free.deviations[which] ** 2));
  const { at, posterior } = chiSquare(assumed.at) - chiSquare(free.at) > DECISIVE ? free : assumed;
  const { covariance, sizes } = posterior.marginal(terms.slice(0, 3));
  const covarianceOf = (i: number, j: number): number => covariance[i][j] * sizes[i] * sizes[j];
  return {
    gamma: complex(at.re, at.im),
    covariance: { xx: covarianceOf(0, 0), xy: covarianceOf(0, 1), yy: covarianceOf(1, 1) },
    guideWavelength: wavelength * (1 + at.wavelength),
    wavelengthUncertainty: wavelength * Math.sqrt(covarianceOf(2, 2)),
    plane: plane + wavelength * at.plane,
    probeAdmittance: complex(at.conductance, at.susceptance),
    sourceReflection: complex(at.sourceRe, at.sourceIm),
    exponent: 1 + at.exponent,
    /** As a fraction of the short's peak, which is twice its mean. */
    zero: at.zero / 2,
    powerAt: (which: number, z: number): number => powerAt(at, which, z),
    misfits: residualsOf(at).map(rms),
  };
}
