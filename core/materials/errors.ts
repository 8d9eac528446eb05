// A sweep's error model for the fit: errors that are independent at each point, and errors that the points share. A
// calibration's error is smooth over frequency, so it does not average away.
import { InputError } from "../errors.ts";
import { Quality } from "../estimation/quality.ts";
import { complex, type Complex } from "../math/complex.ts";
import { type Covariance, covarianceAt } from "../math/covariance.ts";
import { cholesky, gram, inner, solveFactored } from "../math/normal-equations.ts";
import { median } from "../math/statistics.ts";
import { type Trace, traceOf, valueAt } from "../network/trace.ts";
import { type AnyTrace, isFlagged, independentCovariance } from "../traces/uncertainty.ts";
import { DEGREE } from "../units.ts";
import type { MaterialFixture } from "./stack.ts";

/** The standard uncertainties assumed for a trace that states none: of Re Γ and Im Γ, and of the phase. */
export const ASSUMED = { parts: 0.007, phase: 0.5 * DEGREE };
/**
 * The standard uncertainty in Γ from what each model leaves out: wall loss and gaps, and for the probe also higher
 * modes and the flange's edge.
 */
const MODEL_ERROR: Record<MaterialFixture, number> = { filled: 0.001, probe: 0.003 };
/** A smooth error is a sum of this many cosines over the band, each weaker than the last. */
const COSINES = 12;
/**
 * The effective number of independent points. Without this cap the fit would take its answer from fine structure that
 * the smooth errors lack, and any unmodelled ripple would bias it. The cap is lower where the errors are only assumed.
 */
const INDEPENDENT = { budget: 150, assumed: 8 };

export interface SampleSweepErrors {
  /** The points that are fitted. */
  points: Trace;
  /** The part of each point's covariance that is uncorrelated with the other points. */
  uncorrelated: Covariance[];
  /** Error vectors over the band, each of one standard uncertainty, laid out as `[point][re, im]`. */
  shared: Float64Array[];
  /** The cap on the effective number of independent points. */
  independent: number;
  /** How many points were left out, as flagged or without a value. */
  flagged: number;
}

/**
 * The noise's standard deviation in Re Γ or Im Γ, from the median fourth difference, which a smooth trace does not
 * affect. 0.6745 is a normal variable's median absolute value, and 70 = 1² + 4² + 6² + 4² + 1².
 */
function noiseOf({ re, im }: Trace): number {
  const differences = [re, im].flatMap((part) =>
    Array.from(part.subarray(4), (last, i) =>
      Math.abs(part[i] - 4 * part[i + 1] + 6 * part[i + 2] - 4 * part[i + 3] + last),
    ),
  );
  return median(differences) / (0.6745 * Math.sqrt(70)) || 0;
}

/** L with L·Lᵀ = C, as its entries xx, yx and yy. */
function factorOf({ xx, xy, yy }: Covariance): [number, number, number] {
  const a = Math.sqrt(Math.max(0, xx));
  const b = a > 0 ? xy / a : 0;
  return [a, b, Math.sqrt(Math.max(0, yy - b * b))];
}

function smoothErrors({ frequencies }: Trace, covariances: readonly Covariance[]): Float64Array[] {
  const span = frequencies.at(-1)! - frequencies[0] || 1;
  const factors = covariances.map(factorOf);
  const amplitudes = Array.from(
    { length: Math.min(COSINES, frequencies.length) },
    (_, k) => (k === 0 ? 1 : Math.SQRT2) / (1 + k / 2),
  );
  const total = Math.sqrt(amplitudes.reduce((all, amplitude, k) => all + amplitude ** 2 / (k === 0 ? 1 : 2), 0));
  return amplitudes.flatMap((amplitude, k) => {
    const [first, second] = [new Float64Array(2 * frequencies.length), new Float64Array(2 * frequencies.length)];
    factors.forEach(([a, b, c], point) => {
      const wave = (amplitude / total) * Math.cos((k * Math.PI * (frequencies[point] - frequencies[0])) / span);
      first[2 * point] = a * wave;
      first[2 * point + 1] = b * wave;
      second[2 * point + 1] = c * wave;
    });
    return [first, second];
  });
}

/**
 * Keeps at most `most` good points, evenly spaced. If the trace has no shared errors, all of its uncertainty but the
 * noise is taken to be smooth.
 */
export function errorsOf(trace: AnyTrace, fixture: MaterialFixture, most: number): SampleSweepErrors {
  if (trace.quality?.includes(Quality["bench-fault"]))
    throw new InputError("the bench was faulty in this sweep; see its health");
  const good = [...trace.re.keys()].filter(
    (at) => !isFlagged(trace, at) && Number.isFinite(trace.re[at] + trace.im[at]) && trace.frequencies[at] > 0,
  );
  if (good.length === 0) throw new InputError("no point of the sweep is good; see its flags");
  const pick = (points: number[]): Trace =>
    traceOf(
      Float64Array.from(points, (at) => trace.frequencies[at]),
      (_, i) => valueAt(trace, points[i]),
    );
  const used = good.filter((_, i) => i % Math.ceil(good.length / most) === 0);
  const [points, noise] = [pick(used), noiseOf(pick(good))];

  const split = used.map((at): [uncorrelated: Covariance, smooth: Covariance] => {
    if (trace.shared) return [independentCovariance(trace, at), { xx: 0, xy: 0, yy: 0 }];
    if (!trace.covariance) {
      const [re, im, parts] = [ASSUMED.phase * trace.re[at], ASSUMED.phase * trace.im[at], ASSUMED.parts ** 2];
      return [
        { xx: noise ** 2, xy: 0, yy: noise ** 2 },
        { xx: parts + im * im, xy: -re * im, yy: parts + re * re },
      ];
    }
    const { xx, xy, yy } = covarianceAt(trace.covariance, at);
    const share = Math.min(0.9, Math.max(0.01, (2 * noise ** 2) / (xx + yy) || 0));
    const part = (by: number): Covariance => ({ xx: by * xx, xy: by * xy, yy: by * yy });
    return [part(share), part(1 - share)];
  });
  const widened = ({ xx, xy, yy }: Covariance, by: number): Covariance => ({ xx: xx + by * by, xy, yy: yy + by * by });
  const model = MODEL_ERROR[fixture];
  return {
    points,
    uncorrelated: split.map(([uncorrelated]) => uncorrelated),
    shared: [
      ...(trace.shared ?? []).map((error) =>
        new Float64Array(2 * used.length).map((_, i) => error[2 * used[i >> 1] + (i & 1)]),
      ),
      ...smoothErrors(
        points,
        split.map(([, smooth]) => widened(smooth, model)),
      ),
    ],
    independent: trace.shared ? INDEPENDENT.budget : INDEPENDENT.assumed,
    flagged: trace.re.length - good.length,
  };
}

/** Independent errors of one point's Γ, of one standard uncertainty each. */
export function errorsAt({ uncorrelated, shared }: SampleSweepErrors, point: number): Complex[] {
  const [a, b, c] = factorOf(uncorrelated[point]);
  return [complex(a, b), complex(0, c), ...shared.map((error) => complex(error[2 * point], error[2 * point + 1]))];
}

/** A point's total variance, u²(Re Γ) + u²(Im Γ). */
export function varianceAt({ uncorrelated, shared }: SampleSweepErrors, point: number): number {
  return shared.reduce(
    (all, error) => all + error[2 * point] ** 2 + error[2 * point + 1] ** 2,
    uncorrelated[point].xx + uncorrelated[point].yy,
  );
}

/**
 * Whitens residuals that are laid out as `[point][re, im]`. It returns what the shared errors leave of each residual,
 * then the estimate of each shared error. All are in standard uncertainties, and their sum of squares is χ².
 */
export type Whiten = (residuals: Float64Array) => Float64Array;

/** `sharedScale` multiplies the shared errors. */
export function whitenerOf(errors: SampleSweepErrors, sharedScale: number): Whiten {
  const { uncorrelated, shared, independent } = errors;
  const factors = uncorrelated.flatMap(({ xx, xy, yy }, point) => {
    const floor = (varianceAt(errors, point) / 2) * (uncorrelated.length / independent);
    return factorOf({ xx: xx + floor, xy, yy: yy + floor });
  });
  const length = 2 * uncorrelated.length;
  const decorrelate = (values: Float64Array, by: number, room = 0): Float64Array => {
    const result = new Float64Array(length + room);
    for (let at = 0, f = 0; at < length; at += 2, f += 3) {
      result[at] = (by * values[at]) / factors[f];
      result[at + 1] = (by * values[at + 1] - factors[f + 1] * result[at]) / factors[f + 2];
    }
    return result;
  };
  const modes = shared.map((error) => decorrelate(error, sharedScale)).filter((mode) => inner(mode, mode) > 0.02);
  const lower = cholesky(gram(modes), () => 1);
  return (residuals) => {
    const result = decorrelate(residuals, 1, modes.length);
    const amplitudes = solveFactored(
      lower,
      modes.map((mode) => inner(mode, result)),
    );
    modes.forEach((mode, k) => {
      const amplitude = (result[length + k] = amplitudes[k]);
      for (let i = 0; i < length; i++) result[i] -= amplitude * mode[i];
    });
    return result;
  };
}
