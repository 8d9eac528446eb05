// A fitted sweep becomes a measurement: its points are flagged, and the bench's errors are propagated to Γ.
import type { Powers } from "../detector/law.ts";
import { type GammaEstimate, ILL_CONDITIONED } from "../estimation/estimator.ts";
import { flag, Quality } from "../estimation/quality.ts";
import { majorAxis } from "../math/covariance.ts";
import { sum } from "../math/statistics.ts";
import { addVariance, type Variances } from "../model/sources.ts";
import { nearestPoint } from "../network/grid.ts";
import type { Trace } from "../network/trace.ts";
import type { BenchErrors } from "../uncertainty/bench-errors.ts";
import { priorErrors } from "../uncertainty/errors.ts";
import { fewRepeats } from "../uncertainty/few-repeats.ts";
import { addCovariance, type ErrorPart, partsOf, variancesOf } from "../uncertainty/propagation.ts";
import type { Sensitivity } from "../uncertainty/sensitivity.ts";
import type { BenchFault } from "./fault.ts";
import type { FittedSweep } from "./fitted-sweep.ts";
import { excessShare, type Misfit } from "./misfit.ts";

/** A corrected sweep of Γ. Its covariance is the whole of its uncertainty. */
export interface Measurement extends GammaEstimate, Condition {
  /** The Γ that the model was fitted with: the same values, but for three-term correction. */
  seen: Trace;
  noiseUnit: Powers["noiseUnit"];
  /** What the correction found in this sweep, for the user. */
  notes: string[];
  /** The errors, other than noise, that its covariance includes. */
  errors: ErrorPart[];
}

/** A sweep's errors and sensitivities under a correction. */
export interface SweepErrors {
  /** The sensitivity of Γ to the errors that all sweeps on this bench share. */
  sensitivity: Sensitivity;
  /** The sensitivity to errors in the device's readings alone, where that differs. */
  byDevice?: Sensitivity;
  /** The errors of each load and each sweep. */
  own: ErrorPart[];
}

/** What a sweep shows of the bench. */
export interface Condition {
  misfit: Misfit;
  /** Why no point of it is good. */
  fault?: BenchFault;
  /** The state (from 0) that disagreed with the others and was left out. */
  badState?: number;
  /** Whether C is known from a standard or from the system. */
  anchored: boolean;
  /** Whether the bench was seen to respond to its states: in this sweep, or, for a match, in the one before. */
  responded: boolean;
  /** A reading's noise, in the last sweep that passed its checks. */
  shownNoise?: number;
}

/** What carries over from one whole sweep to the next on the same bench. */
export type PreviousSweep = Pick<Condition, "fault" | "badState" | "responded" | "shownNoise">;

export function measurementOf(
  sweep: FittedSweep,
  { sensitivity, byDevice = sensitivity, own }: SweepErrors,
  { bench, budgeted, left, drift }: BenchErrors,
  condition: Condition,
): Measurement {
  const {
    frequencies,
    re,
    im,
    covariance: c,
    residual,
    quality,
    level,
    levelSensitivity,
    noise,
    gamma: seen,
    notes,
  } = sweep;
  const errors = [...partsOf(left, sensitivity), ...own, ...partsOf([drift], byDevice)];
  // More misfit than was expected means that the bench has moved, by that share of its budget.
  const excess = Math.sqrt(excessShare(condition.misfit));
  if (excess > 0) {
    const moved = budgeted.map((row) => ({ ...row, sigma: excess * row.sigma, source: "misfit" as const }));
    errors.push({ errors: priorErrors(moved, bench.band), sensitivity });
  }
  addCovariance(errors, c);
  const widened = fewRepeats(bench, errors, byDevice, c);
  addCovariance(widened, c);
  errors.push(...widened);
  for (let point = 0; point < quality.length; point++) {
    if (condition.fault) flag(quality, point, "bench-fault");
    else if (quality[point] === Quality["bad-standard"]) continue;
    else if (!(majorAxis(c[3 * point], c[3 * point + 1], c[3 * point + 2]) < UNUSABLE))
      flag(quality, point, "ill-conditioned");
  }
  const { noiseUnit } = sweep.powers;
  const estimate = { frequencies, re, im, covariance: c, residual, quality, level, levelSensitivity, noise };
  return { ...estimate, seen, noiseUnit, notes, ...condition, errors };
}

/** Past this standard uncertainty in all, first-order errors no longer describe a point. */
const UNUSABLE = 1.5 * ILL_CONDITIONED;

/** Each source's part in one point's uncertainty. */
export function variancesAt({ frequencies, covariance, errors, misfit }: Measurement, point: number): Variances {
  // The errors of a sweep that was estimated in sub-bands lie on a thinned grid.
  const grid = errors.at(0)?.sensitivity.frequencies ?? frequencies;
  const variances = variancesOf(
    errors,
    grid.length < frequencies.length ? nearestPoint(grid, frequencies[point]) : point,
  );
  // The estimator takes all of a sweep's residual for noise.
  const rest = Math.max(0, covariance[3 * point] + covariance[3 * point + 2] - sum(Object.values(variances)));
  const smooth = misfit.misfit ** 2 / (misfit.misfit ** 2 + misfit.noise ** 2) || 0;
  addVariance(variances, "noise", (1 - smooth) * rest);
  addVariance(variances, "misfit", smooth * rest);
  return variances;
}
