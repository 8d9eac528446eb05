// Γ at every frequency of a sweep. Each point is first fitted from its closed-form start. The residuals, pooled,
// give the noise, and with it the doubtful points are searched for other minima and every point is graded.
import type { Powers } from "../detector/law.ts";
import { FEWEST_STATES } from "../limits.ts";
import { majorAxis } from "../math/covariance.ts";
import { chiSquareQuantile } from "../math/statistics.ts";
import type { Model } from "../model/model.ts";
import { emptyTrace, type Trace } from "../network/trace.ts";
import type { GradedTrace } from "./graded-trace.ts";
import { exceedsNoise, poolNoise } from "./noise.ts";
import { PointFit } from "./point-fit.ts";
import { Quality } from "./quality.ts";
import { searchMinima } from "./search.ts";
import { closedFormStarts } from "./starts.ts";

/** Its covariance is that from the readings' noise. */
export interface GammaEstimate extends GradedTrace {
  /** C at each point. */
  level: Float64Array;
  /** dΓ / d(ln C). */
  levelSensitivity: Trace;
  /** The standard deviation of one reading that the covariance rests on, in the readings' noise unit. */
  noise: number;
}

/** `signal` is the rms of the weighted readings. */
export type SweepEstimate = GammaEstimate & { signal: number };

export interface EstimatorOptions {
  /** C at each point. Where it is absent or NaN, C is fitted along with Γ. */
  level?: Float64Array;
  /** Lets C move from `level`: the readings' noise over the relative uncertainty of C. Absent, C is held. */
  levelWeight?: Float64Array;
  /** A reading's noise where it is known from repeats. The pooled residuals still count where they are larger. */
  noise?: number;
}

/** A point is ill-conditioned where Γ's standard uncertainty passes this in some direction. */
export const ILL_CONDITIONED = 0.1;
/** Other minima are searched for above this uncertainty, or where the mirror solution has a |Γ| below this. */
const DOUBTFUL_UNCERTAINTY = 0.04;
const NEAR_MIRROR = 1.8;
/** No bench is known better than this share of its readings, so less noise or misfit counts as this much. */
export const NOISE_FLOOR = 1e-4;
/** The share of the readings taken as noise where nothing measures it. */
const ASSUMED_NOISE = 5e-3;
/** The variance given to a Γ that the readings do not determine. */
const UNKNOWN_VARIANCE = 1;

export function estimateSweep(model: Model, powers: Powers, options: EstimatorOptions = {}): SweepEstimate {
  const sweep = new SweepFit(model, powers, options);
  sweep.fitFromClosedForm();
  let noise = sweep.noise();
  // False minima inflate the pooled noise, which hides further ones. So the search is repeated while the noise falls.
  for (let pass = 0; pass < 3 && sweep.searchDoubtful(noise); pass++) {
    const before = noise;
    noise = sweep.noise();
    if (noise > 0.8 * before) break;
  }
  return sweep.graded(noise);
}

class SweepFit {
  private readonly fit: PointFit;
  private readonly result: GammaEstimate;
  private readonly points: number;
  /** The number of readings at each point, and the fit's degrees of freedom there. */
  private readonly readings: Int16Array;
  private readonly degrees: Int16Array;
  private readonly cost: Float64Array;
  /** The cost with C free: a source that has drifted is not noise. */
  private readonly noiseCost: Float64Array;
  private readonly noiseDegrees: Int16Array;
  private readonly nearMirror: Uint8Array;
  /** The rms of the weighted readings, the scale of the noise floor. */
  private signal = NaN;

  constructor(
    model: Model,
    private readonly powers: Powers,
    private readonly options: EstimatorOptions,
  ) {
    const points = (this.points = model.frequencies.length);
    this.fit = new PointFit(model, powers);
    this.readings = new Int16Array(points);
    this.degrees = new Int16Array(points);
    this.cost = new Float64Array(points);
    this.noiseCost = new Float64Array(points);
    this.noiseDegrees = new Int16Array(points);
    this.nearMirror = new Uint8Array(points);
    this.result = {
      ...emptyTrace(model.frequencies),
      covariance: new Float64Array(3 * points),
      level: new Float64Array(points),
      levelSensitivity: emptyTrace(model.frequencies),
      residual: new Float64Array(points),
      quality: new Uint8Array(points),
      noise: NaN,
    };
  }

  fitFromClosedForm(): void {
    const { fit } = this;
    const { states, power, weight } = this.powers;
    const roots = new Float64Array(4);
    let [squares, total] = [0, 0];
    for (let point = 0; point < this.points; point++) {
      let count = 0;
      for (let i = point * states, end = i + states; i < end; i++) {
        const reading = weight[i] * power[i];
        squares += reading * reading;
        if (weight[i] > 0) count++;
      }
      total += count;
      this.readings[point] = count;

      this.select(point);
      const rhoSquared = closedFormStarts(fit, roots);
      const usable = roots[0] * roots[0] + roots[1] * roots[1] < 100;
      fit.descend(usable ? roots[0] : 0, usable ? roots[1] : 0);
      // Noise can throw the second root far off, so the mirror is also placed by its magnitude, 1 / (ρ²·|Γ|).
      const byRoot = roots[2] * roots[2] + roots[3] * roots[3];
      const byMagnitude = 1 / (rhoSquared * rhoSquared * (fit.x * fit.x + fit.y * fit.y));
      this.nearMirror[point] = usable && Math.min(byRoot, byMagnitude) > NEAR_MIRROR * NEAR_MIRROR ? 0 : 1;
      this.keep(point, false);
    }
    this.signal = Math.sqrt(squares / total) || 1;
  }

  noise(): number {
    const pooled = poolNoise(this.noiseCost, this.noiseDegrees);
    const known = this.options.noise ?? NaN;
    if (Number.isNaN(pooled)) return Number.isNaN(known) ? ASSUMED_NOISE * this.signal : known;
    return Math.max(pooled, known || 0, 1e-12 * this.signal);
  }

  /** Returns whether any point was doubtful. */
  searchDoubtful(noise: number): boolean {
    const { re, im, quality } = this.result;
    const grading = Math.max(noise, NOISE_FLOOR * this.signal);
    let any = false;
    for (let point = 0; point < this.points; point++) {
      const uncertainty = grading * this.unitUncertainty(point);
      const largest = 1.01 + 3.5 * uncertainty;
      const settled =
        quality[point] === Quality.good &&
        this.nearMirror[point] === 0 &&
        uncertainty < DOUBTFUL_UNCERTAINTY &&
        re[point] * re[point] + im[point] * im[point] < largest * largest &&
        this.cost[point] < grading * grading * chiSquareQuantile(Math.max(1, this.degrees[point]), 4);
      if (settled || this.readings[point] < FEWEST_STATES) continue;
      any = true;
      this.select(point);
      this.keep(point, searchMinima(this.fit, grading));
    }
    return any;
  }

  graded(noise: number): SweepEstimate {
    const { covariance, residual, quality } = this.result;
    const grading = Math.max(noise, NOISE_FLOOR * this.signal);
    for (let point = 0; point < this.points; point++) {
      const [at, degrees] = [3 * point, this.degrees[point]];
      const uncertainty = this.unitUncertainty(point);
      const determined = this.readings[point] >= FEWEST_STATES && noise * uncertainty < 1e3;

      let grade = Quality.good;
      if (this.readings[point] < FEWEST_STATES) grade = Quality["too-few-readings"];
      else if (!(grading * uncertainty < ILL_CONDITIONED)) grade = Quality["ill-conditioned"];
      else if (this.powers.outsideTable[point]) grade = Quality["outside-table"];
      else if (exceedsNoise(this.cost[point], degrees, grading)) grade = Quality["poor-fit"];
      else if (degrees === 0) grade = Quality.unchecked;
      if (grade > quality[point]) quality[point] = grade;

      residual[point] = degrees > 0 ? Math.sqrt(this.cost[point] / degrees) : 0;
      covariance[at] = determined ? covariance[at] * noise * noise : UNKNOWN_VARIANCE;
      covariance[at + 1] = determined ? covariance[at + 1] * noise * noise : 0;
      covariance[at + 2] = determined ? covariance[at + 2] * noise * noise : UNKNOWN_VARIANCE;
    }
    return { ...this.result, noise, signal: this.signal };
  }

  private select(point: number): void {
    const { level, levelWeight } = this.options;
    this.fit.select(point, level ? level[point] : NaN, levelWeight ? levelWeight[point] : Infinity);
  }

  /** Γ's worst standard uncertainty for unit noise. NaN where the normal equations are singular. */
  private unitUncertainty(point: number): number {
    const { covariance: c } = this.result;
    return c[3 * point] > 0 ? majorAxis(c[3 * point], c[3 * point + 1], c[3 * point + 2]) : NaN;
  }

  private keep(point: number, ambiguous: boolean): void {
    const { fit, result } = this;
    result.re[point] = fit.x;
    result.im[point] = fit.y;
    result.level[point] = fit.level;
    result.levelSensitivity.re[point] = fit.levelSensitivityX || 0;
    result.levelSensitivity.im[point] = fit.levelSensitivityY || 0;
    result.covariance[3 * point] = fit.varianceX;
    result.covariance[3 * point + 1] = fit.covarianceXY;
    result.covariance[3 * point + 2] = fit.varianceY;
    result.quality[point] = !fit.converged ? Quality["not-converged"] : ambiguous ? Quality.ambiguous : Quality.good;

    const degrees = Math.max(0, this.readings[point] - (fit.levelWeight === 0 ? 3 : 2));
    const freed = fit.levelWeight === Infinity && degrees > 1;
    this.degrees[point] = degrees;
    this.cost[point] = fit.cost;
    this.noiseCost[point] = freed ? fit.cost - fit.levelMisfit : fit.cost;
    this.noiseDegrees[point] = freed ? degrees - 1 : degrees;
  }
}
