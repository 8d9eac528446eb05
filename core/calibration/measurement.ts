import type { Powers } from "../detector/law.ts";
import type { Readings } from "../detector/readings.ts";
import { type EstimateOptions, estimateSweep, type Estimate } from "../estimation/estimator.ts";
import { type Model, sliceModel } from "../estimation/model.ts";
import { exceedsNoise } from "../estimation/noise.ts";
import { describeFlags, Quality } from "../estimation/quality.ts";
import { addCovariances, type Covariance, covarianceAt, majorAxis, setCovariance } from "../math/covariance.ts";
import type { Trace } from "../network/trace.ts";
import type { Forward } from "./characterization.ts";
import { type Residuals, residualsAt } from "./residuals.ts";

/** A corrected sweep of Γ. Its covariance holds what the correction adds to the noise. */
export interface Measurement extends Estimate {
  /** The Γ that the model was fitted with: the same values, but for three-term correction. */
  seen: Trace;
  noiseUnit: Powers["noiseUnit"];
  /** What the correction found in this sweep, for the user. */
  notes: string[];
  /** The state (from 0) that disagreed with the others and was left out. */
  badState?: number;
}

export interface MeasureOptions {
  /** For part of a sweep: the point of the calibration's grid at which the readings begin. */
  first?: number;
  /** A reading's noise, where repeats or an earlier sweep have shown it. */
  noise?: number;
}

/** A measurement with what its readings leave over, which only the corrections need. */
export interface FittedSweep extends Measurement {
  residuals: Residuals;
}

export function fitPowers(model: Model, powers: Powers, options: EstimateOptions = {}): FittedSweep {
  const estimate = estimateSweep(model, powers, options);
  const seen = { frequencies: estimate.frequencies, re: estimate.re.slice(), im: estimate.im.slice() };
  return { ...estimate, seen, noiseUnit: powers.noiseUnit, notes: [], residuals: residualsAt(model, powers, seen) };
}

/** Runs the estimator on a sweep, or part of one. `level` lies on the whole grid. */
export function measureWith(
  { model, linearize }: Forward,
  readings: Readings,
  { first = 0, noise, level }: MeasureOptions & Pick<EstimateOptions, "level">,
): FittedSweep {
  const end = first + readings.frequencies.length;
  const options = { noise, level: level?.subarray(first, end) };
  return fitPowers(sliceModel(model, first, end), linearize(readings, first), options);
}

/** Adds an independent error to a point's covariance. */
export function widen({ covariance }: Measurement, point: number, more: Covariance): void {
  setCovariance(covariance, point, addCovariances(covarianceAt(covariance, point), more));
}

/** A held C is off by its own uncertainty. A point whose misfit that explains is no poor fit. */
export function excuseLevel(
  { quality, residuals, noise }: FittedSweep,
  point: number,
  level: number,
  variance: number,
): void {
  if (quality[point] !== Quality["poor-fit"]) return;
  const { cost, degrees, logLevel, levelInformation } = residuals;
  const misfit = (logLevel[point] - Math.log(level)) ** 2 / (1 / levelInformation[point] + variance / noise ** 2);
  if (misfit >= 0 && !exceedsNoise(cost[point] + misfit, degrees[point] + 1, noise)) quality[point] = Quality.good;
}

/** All that the user should be told about a finished sweep. */
export function describeMeasurement(measurement: Measurement): string[] {
  const { re, im, quality, covariance, notes } = measurement;
  const active = re.filter((x, point) => {
    const { xx, xy, yy } = covarianceAt(covariance, point);
    return quality[point] === Quality.good && Math.hypot(x, im[point]) > 1.03 + 4 * majorAxis(xx, xy, yy);
  }).length;
  const gain = `|Γ| is above 1 at ${active} of ${re.length} points; unless the device has gain, check the detector law and the characterization`;
  return [...notes, ...describeFlags(quality), ...(active > 0 ? [gain] : [])];
}
