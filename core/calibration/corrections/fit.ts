// The standards fit the bench's physical errors and give C. That C is a prior, which follows the source where it drifts.
import type { Powers } from "../../detector/law.ts";
import type { Readings } from "../../detector/readings.ts";
import { diagnoseStandards } from "../../diagnosis/diagnose.ts";
import { describeFinding, describeLimits, describeVerdict, shortName } from "../../diagnosis/wording.ts";
import { ignoreWarnings } from "../../errors.ts";
import { ILL_CONDITIONED } from "../../estimation/estimator.ts";
import { type Model, sliceModel } from "../../estimation/model.ts";
import { PointFit } from "../../estimation/point-fit.ts";
import { flag, Quality } from "../../estimation/quality.ts";
import { complex } from "../../math/complex.ts";
import { along, majorAxis } from "../../math/covariance.ts";
import { loadName } from "../../standards/load.ts";
import type { Forward } from "../characterization.ts";
import { describeDrift, type Drift, fitDrift } from "../drift.ts";
import { type FittedSweep, fitPowers, type MeasureOptions, widen } from "../measurement.ts";
import { MISFIT_FLOOR, residualNoise, residualsAt, signalOf } from "../residuals.ts";
import { logLevelOn, type SharedLevel, shareLevels } from "../standard-levels.ts";
import { circular } from "../tolerance.ts";
import type { Correction, CorrectionInput } from "./correction.ts";

/** The bench as it would be if the fitted errors were one standard uncertainty off, in one independent direction. */
interface Variation {
  forward: Forward;
  /** The change in the standards' ln C. */
  levelChange: Float64Array;
}

const MOST_PASSES = 5;
/** The level has settled when a pass moves it by less than this share of its variance. */
const SETTLED = 0.02;
/** Past this change in ln C, a fit that leant on the standards' level is no place to go on from. */
const FAR = 0.03;

export function fitCorrection(input: CorrectionInput): Correction {
  const { standards, frequencies, warn } = input;
  const { diagnosis, solution, repairer } = diagnoseStandards(input);
  const applied = diagnosis.findings.filter(({ supported }) => supported);
  const repair = repairer(input.forward);
  const forward = repair(solution.errors);
  const repaired = solution.standards();
  const level = shareLevels(repaired, frequencies, warn);
  const reference = repaired[level.reference];

  const unvaried = logLevelOn(reference, frequencies, ignoreWarnings).value;
  const variations = solution.variations().map((varied): Variation => {
    const { value } = logLevelOn(varied.standards()[level.reference], frequencies, ignoreWarnings);
    return { forward: repair(varied.errors), levelChange: value.map((each, point) => each - unvaried[point] || 0) };
  });

  if (diagnosis.unexplained) warn(`${describeVerdict(diagnosis)} The uncertainty has been widened to match.`);
  for (const finding of applied) warn(`${describeFinding(finding)}; ${input.repair ? "corrected" : "NOT corrected"}`);
  describeLimits(diagnosis, ["line-length"]).forEach(warn);
  const names = applied.map(shortName).join(", ");
  const repairs = names && (input.repair ? `; corrected for ${names}` : `; NOT corrected for ${names}`);

  return {
    description: `fitted to ${standards.map(({ load }) => loadName(load)).join(", ")}${repairs}`,
    forward,
    noise: reference.noise,
    badState: diagnosis.badState,
    diagnosis,
    measure(readings, options = {}) {
      const { first = 0 } = options;
      const end = first + readings.frequencies.length;
      const part = { ...level, value: level.value.subarray(first, end), variance: level.variance.subarray(first, end) };
      const sweep = new LevelledSweep(sliceModel(forward.model, first, end), forward.linearize(readings, first), part);
      const fitted = sweep.fit(reference.noise, options);
      for (const variation of variations) sweep.addVariation(fitted, variation, readings, first);
      const { covariance: c, quality } = fitted;
      for (let point = 0; point < quality.length; point++) {
        if (solution.leftOver > 0) widen(fitted, point, circular(solution.leftOver ** 2 / 2));
        if (majorAxis(c[3 * point], c[3 * point + 1], c[3 * point + 2]) < ILL_CONDITIONED) continue;
        flag(quality, point, solution.leftOver > ILL_CONDITIONED ? "poor-fit" : "ill-conditioned");
      }
      return fitted;
    },
  };
}

/** One sweep, fitted with the standards' C as far as its readings agree with it. */
class LevelledSweep {
  private drift: Drift | undefined;
  private prior!: { level: Float64Array; levelWeight: Float64Array };

  constructor(
    private readonly model: Model,
    private readonly powers: Powers,
    private readonly standards: SharedLevel,
  ) {}

  fit(standardNoise: number, options: MeasureOptions): FittedSweep {
    const { model, powers } = this;
    const floor = MISFIT_FLOOR * signalOf(powers);
    const spare = model.frequencies.length * (model.states - 3);
    // With few readings to spare, the standards tell the noise better than the sweep does.
    const known = options.noise ?? (spare < 20 ? standardNoise : undefined);
    const noiseOf = ({ residuals }: FittedSweep): number => Math.max(residualNoise(residuals) || 0, known ?? 0, floor);

    let noise = known ?? standardNoise;
    let fitted = this.fitWithPrior(noise, known);
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const [before, assumed] = [this.drift, noise];
      noise = noiseOf(fitted);
      let drift = this.driftOf(fitted, noise, false);
      if (pass === 0 && (isFar(drift) || noise > 2 * assumed)) {
        const free = fitPowers(model, powers, { noise: known });
        noise = noiseOf(free);
        drift = this.driftOf(free, noise, true);
      }
      this.drift = drift;
      if (Math.abs(Math.log(noise / assumed)) < 0.2 && this.hasSettled(before, drift)) break;
      fitted = this.fitWithPrior(noise, known);
    }
    const moved = describeDrift(this.drift!);
    if (moved) fitted.notes.push(`the source has moved by ${moved} since the standards; this drift was fitted`);
    return fitted;
  }

  /** Adds to the covariance how far each Γ moves in the varied bench. */
  addVariation(fitted: FittedSweep, { forward, levelChange }: Variation, readings: Readings, first: number): void {
    const model = sliceModel(forward.model, first, first + readings.frequencies.length);
    const powers = forward.linearize(readings, first);
    const { logLevel } = residualsAt(model, powers, fitted.seen);
    const followed = this.drift!.follow(
      logLevel.map((level, point) => level - fitted.residuals.logLevel[point] - levelChange[first + point]),
    );
    const { level, levelWeight } = this.prior;
    const fit = new PointFit(model, powers);
    for (let point = 0; point < level.length; point++) {
      fit.select(point, level[point] * Math.exp(levelChange[first + point] + followed[point]), levelWeight[point]);
      fit.descend(fitted.re[point], fitted.im[point]);
      if (fit.converged) widen(fitted, point, along(complex(fit.x - fitted.re[point], fit.y - fitted.im[point]), 1));
    }
  }

  private fitWithPrior(noise: number, known: number | undefined): FittedSweep {
    const { drift, standards } = this;
    const levelWeight = standards.value.map((_, point) => noise / Math.sqrt(this.levelVariance(drift, point)) || 0);
    const level = standards.value.map((value, point) => Math.exp(value + (drift?.shift[point] ?? 0)));
    this.prior = { level, levelWeight };
    return fitPowers(this.model, this.powers, { ...this.prior, noise: known });
  }

  private levelVariance(drift: Drift | undefined, point: number): number {
    return this.standards.variance[point] + (drift ? drift.variance[point] : this.standards.allowance ** 2);
  }

  /** A free fit's doubtful points may sit on the mirror Γ, whose C is another. */
  private driftOf({ residuals, quality }: FittedSweep, noise: number, free: boolean): Drift {
    const { value, variance, allowance } = this.standards;
    const doubtful = (point: number): boolean => quality[point] >= Quality[free ? "ambiguous" : "not-converged"];
    return fitDrift(
      this.model.frequencies,
      residuals.logLevel.map((level, point) => (doubtful(point) ? NaN : level - value[point])),
      residuals.levelInformation.map((information, point) => (noise * noise) / information + variance[point]),
      allowance,
    );
  }

  private hasSettled(before: Drift | undefined, now: Drift): boolean {
    let total = 0;
    for (let point = 0; point < now.shift.length; point++) {
      const [old, variance] = [this.levelVariance(before, point), this.levelVariance(now, point)];
      if ((old === Infinity) !== (variance === Infinity)) return false;
      total += (now.shift[point] - (before?.shift[point] ?? 0)) ** 2 / variance + (1 - old / variance) ** 2 || 0;
    }
    return total < SETTLED * now.shift.length;
  }
}

function isFar({ shift, scatter, found }: Drift): boolean {
  return found && (scatter > FAR / 3 || shift.some((change) => Math.abs(change) > FAR));
}
