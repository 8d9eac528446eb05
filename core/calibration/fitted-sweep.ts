import type { Powers } from "../detector/law.ts";
import type { Readings } from "../detector/readings.ts";
import { type EstimatorOptions, estimateSweep, type SweepEstimate } from "../estimation/estimator.ts";
import { mapPoints, type Model, sliceModel } from "../model/model.ts";
import { type TypicalReading, typicalReadingOf, type Sweep } from "../model/reading.ts";
import type { Trace } from "../network/trace.ts";
import { withGains } from "./averaging.ts";
import type { Forward } from "./characterization.ts";
import { type Residuals, residualsOf } from "./residuals.ts";

/**
 * A sweep as the estimator left it. Its covariance is that from the readings' noise. `gamma` is what the model was fitted
 * with, and stays so where a correction then changes the estimate's own values.
 */
export interface FittedSweep extends SweepEstimate, Sweep {
  residuals: Residuals;
  /** What the correction found in this sweep, for the user. */
  notes: string[];
}

export interface MeasureOptions {
  /** For part of a sweep: the point of the calibration's grid at which the readings begin. */
  first?: number;
  /** A reading's noise, where repeats or an earlier sweep have shown it. It is of the points that were averaged least. */
  noise?: number;
  /** From `averagingGains`. */
  gains?: Float64Array;
}

/** A device that is matched in its band is seldom so at twice the frequency. */
export const OUT_OF_BAND = 0.5;

/** Absent a `reference`, it is the sweep's own. */
export function fitPowers(
  model: Model,
  powers: Powers,
  options: EstimatorOptions & { reference?: TypicalReading } = {},
): FittedSweep {
  const estimate = estimateSweep(model, powers, options);
  const gamma = { frequencies: estimate.frequencies, re: estimate.re.slice(), im: estimate.im.slice() };
  const sweep = {
    model,
    powers,
    gamma,
    level: estimate.level,
    reference: options.reference ?? typicalReadingOf([powers]),
  };
  return { ...estimate, ...sweep, outOfBand: OUT_OF_BAND, notes: [], residuals: residualsOf(sweep) };
}

/** Runs the estimator on a sweep, or part of one. `level` lies on the whole grid. */
export function measureWith(
  { model, linearize }: Forward,
  readings: Readings,
  { first = 0, noise, gains, level, reference }: MeasureOptions & { level?: Float64Array; reference?: TypicalReading },
): FittedSweep {
  const end = first + readings.frequencies.length;
  const powers = linearize(readings, first);
  const options = { noise, reference: reference ?? typicalReadingOf([powers]), level: level?.subarray(first, end) };
  return fitPowers(sliceModel(model, first, end), withGains(powers, gains), options);
}

/** The sweep at some of its points, each as often as it is named. */
export function pickPoints(
  { model, powers, gamma, level, reference, gammaRate }: Sweep,
  points: ArrayLike<number>,
): Sweep {
  const pick = (values: Float64Array, width: number): Float64Array => {
    const picked = new Float64Array(width * points.length);
    for (let i = 0, at = 0; i < points.length; i++)
      for (let k = 0; k < width; k++) picked[at++] = values[width * points[i] + k];
    return picked;
  };
  const trace = ({ frequencies, re, im }: Trace): Trace => ({
    frequencies: pick(frequencies, 1),
    re: pick(re, 1),
    im: pick(im, 1),
  });
  const { states, channels, noiseUnit, evenInDb, power, weight, sourceLevel } = powers;
  const outsideTable = Uint8Array.from(points, (point) => powers.outsideTable[point]);
  return {
    model: mapPoints(model, pick),
    powers: {
      ...{ states, channels, noiseUnit, evenInDb, outsideTable },
      power: pick(power, states),
      weight: pick(weight, states),
      sourceLevel: sourceLevel && pick(sourceLevel, states),
    },
    gamma: trace(gamma),
    level: pick(level, 1),
    reference,
    gammaRate: gammaRate && trace(gammaRate),
  };
}
