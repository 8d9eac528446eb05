import type { Powers } from "../detector/law.ts";
import type { Readings } from "../detector/readings.ts";
import { type EstimateOptions, estimateSweep, type Estimate } from "../estimation/estimator.ts";
import { sliceModel } from "../estimation/model.ts";
import { describeFlags, Quality } from "../estimation/quality.ts";
import { covarianceAt, majorAxis } from "../math/covariance.ts";
import type { Trace } from "../network/trace.ts";
import type { Forward } from "./characterization.ts";

/** A corrected sweep of Γ. Its covariance holds what the correction adds to the noise. */
export interface Measurement extends Estimate {
  /** The Γ that the model was fitted with: the same values, but for three-term correction. */
  seen: Trace;
  noiseUnit: Powers["noiseUnit"];
  /** What the correction found in this sweep, for the user. */
  notes: string[];
}

export interface MeasureOptions {
  /** For part of a sweep: the point of the calibration's grid at which the readings begin. */
  first?: number;
  /** A reading's noise, where repeats or an earlier sweep have shown it. */
  noise?: number;
}

/** Runs the estimator on a sweep, or part of one. The level arrays lie on the whole grid. */
export function measureWith(
  { model, linearize }: Forward,
  readings: Readings,
  { first = 0, noise, level, levelWeight }: MeasureOptions & EstimateOptions,
): Measurement {
  const end = first + readings.frequencies.length;
  const powers = linearize(readings, first);
  const estimate = estimateSweep(sliceModel(model, first, end), powers, {
    noise,
    level: level?.subarray(first, end),
    levelWeight: levelWeight?.subarray(first, end),
  });
  const seen = { frequencies: estimate.frequencies, re: estimate.re.slice(), im: estimate.im.slice() };
  return { ...estimate, seen, noiseUnit: powers.noiseUnit, notes: [] };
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
