// The named causes: errors that can be large, each a single parameter for the whole band. Model selection picks among them.
import { cholesky, inner, type Matrix, solveLower } from "../../math/normal-equations.ts";

export const CAUSES = ["line-length", "detector-offset", "detector-slope", "frequency-error"] as const;

export type Cause = (typeof CAUSES)[number];

/**
 * - `line-length`: l in metres, where the characterized S21·S32 is the true one times exp(−jβl).
 * - `detector-offset`: volts added to every reading.
 * - `detector-slope`: the exponent on power.
 * - `frequency-error`: how far the source runs above the characterization's frequencies, in ppm.
 */
export type Causes = Record<Cause, number>;

export const NO_CAUSES: Readonly<Causes> = {
  "line-length": 0,
  "detector-offset": 0,
  "detector-slope": 1,
  "frequency-error": 0,
};

export const CAUSE_TITLES: Record<Cause, string> = {
  "line-length": "line length",
  "detector-offset": "detector offset",
  "detector-slope": "detector slope",
  "frequency-error": "frequency error",
};

/** The causes' posterior with all of them free, each in its prior's standard deviations. */
export interface CausePosterior {
  causes: Cause[];
  mean: number[];
  covariance: Matrix;
}

/** A set of causes within this χ² of the best is at least a twentieth as likely. */
const RIVAL = 6;

/** For each of `chosen`, conditional on the earlier ones being 0: its z-score and its standard deviation. */
function conditionals({ causes, mean, covariance }: CausePosterior, chosen: readonly Cause[]) {
  const at = chosen.map((cause) => causes.indexOf(cause));
  const lower = cholesky(at.map((i) => Float64Array.from(at, (j) => covariance[i][j])));
  const means = at.map((i) => mean[i]);
  return { whitened: solveLower(lower, means), deviations: lower.map((line, i) => line[i]) };
}

/** The best set, then those that fit nearly as well. A cause must lower χ² by `penalty`, and exceed `least`. */
export function rankCauses(posterior: CausePosterior, penalty: number, least: Partial<Causes> = {}): Cause[][] {
  const scored = posterior.causes
    .reduce<Cause[][]>((sets, cause) => [...sets, ...sets.map((set) => [...set, cause])], [[]])
    .filter((set) => !set.some((cause) => Math.abs(estimateOfCause(posterior, set, cause)[0]) < (least[cause] ?? 0)))
    .map((set) => {
      const absent = posterior.causes.filter((cause) => !set.includes(cause));
      const { whitened } = conditionals(posterior, absent);
      return { set, score: inner(whitened, whitened) + penalty * set.length };
    })
    .filter(({ score }) => score >= 0)
    .sort((a, b) => a.score - b.score);
  return scored.length > 0 ? scored.filter(({ score }) => score < scored[0].score + RIVAL).map(({ set }) => set) : [[]];
}

/** One cause's estimate and standard uncertainty, with only it and `named` free. */
export function estimateOfCause(posterior: CausePosterior, named: readonly Cause[], cause: Cause): [number, number] {
  const absent = posterior.causes.filter((other) => other !== cause && !named.includes(other));
  const { whitened, deviations } = conditionals(posterior, [...absent, cause]);
  return [whitened[absent.length] * deviations[absent.length], deviations[absent.length]];
}
