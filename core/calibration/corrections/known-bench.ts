// Measures a device on a bench whose model is now fixed. Γ is fitted at each point by the fast path. Where C is
// known, the joint fit first finds what belongs to this sweep alone: how the source has moved, and each state's setting.
// A device's readings never refine the bench, since an unknown Γ could absorb the bench's errors.
import type { Powers } from "../../detector/law.ts";
import { NOISE_FLOOR } from "../../estimation/estimator.ts";
import { JointFit } from "../../estimation/joint-fit.ts";
import { Quality } from "../../estimation/quality.ts";
import { inner } from "../../math/normal-equations.ts";
import { evenIndices, mean, median, sum, thinned } from "../../math/statistics.ts";
import { type BenchPrior, expectedRows, rowsOf, SETTING_KINDS, sigmaOf } from "../../model/errors.ts";
import { LEVEL } from "../../model/jacobian.ts";
import { type Model, sliceModel } from "../../model/model.ts";
import { type TypicalReading, typicalReadingOf } from "../../model/reading.ts";
import type { BenchErrors } from "../../uncertainty/bench-errors.ts";
import { type Errors, fittedErrors, priorErrors } from "../../uncertainty/errors.ts";
import { partsOf, varianceBy, withColumnsOf } from "../../uncertainty/propagation.ts";
import { ColumnFit, type LevelFreedom, sensitivityOf } from "../../uncertainty/sensitivity.ts";
import { withGains } from "../averaging.ts";
import type { Forward } from "../characterization.ts";
import { fitPowers, type FittedSweep } from "../fitted-sweep.ts";
import { describeLevelChange } from "../level-change.ts";
import type { SweepErrors } from "../measurement.ts";
import { FEWEST_DEGREES, residualNoise } from "../residuals.ts";
import type { CorrectedSweep, Correction } from "./correction.ts";

export interface KnownBench {
  forward: Forward;
  errorsAt(reference: TypicalReading): BenchErrors;
  /** The typical reading. If absent, it is taken from each sweep. */
  reference?: TypicalReading;
  level?: KnownLevel;
}

interface KnownLevel {
  /** ln C, NaN where no load gave it. */
  value: Float64Array;
  /** The standard deviation of those loads' readings, and the number of readings that each value comes from. */
  noise: number;
  readings: number;
  /** The bench has shown no small error, so its source is taken to be steady until a sweep shows otherwise. */
  exact?: boolean;
}

export function onKnownBench({
  forward,
  errorsAt,
  reference: given,
  level,
}: KnownBench): Pick<Correction, "forward" | "level" | "fit"> {
  const fixed = given && errorsAt(given);
  const fit: Correction["fit"] = (readings, { first = 0, noise, gains }) => {
    const end = first + readings.frequencies.length;
    const [model, plain] = [sliceModel(forward.model, first, end), forward.linearize(readings, first)];
    const [errors, powers] = [fixed ?? errorsAt(typicalReadingOf([plain])), withGains(plain, gains)];
    if (level)
      return withKnownLevel(model, powers, errors, { ...level, value: level.value.subarray(first, end) }, noise);
    const sweep = fitPowers(model, powers, { noise, reference: errors.bench.reference });
    return { sweep, errors, finish: () => sweepErrors(sweep, errors, [errors.load], () => 1) };
  };
  return { forward, level: level && { value: level.value, held: false }, fit };
}

function sweepErrors(sweep: FittedSweep, { columns }: BenchErrors, own: Errors[], freedom: LevelFreedom): SweepErrors {
  const sensitivity = sensitivityOf([sweep], withColumnsOf(own, columns), freedom);
  return { sensitivity, own: partsOf(own, sensitivity) };
}

/** A sweep's own errors are smooth, so they are fitted at no more points than this. */
const MOST_NODES = 34;

/** `repeats` is a reading's noise, where that is known. */
function withKnownLevel(
  model: Model,
  given: Powers,
  errors: BenchErrors,
  level: KnownLevel,
  repeats?: number,
): CorrectedSweep {
  const { bench } = errors;
  const { reference } = bench;
  const known = repeats ?? (level.value.length * (model.states - 3) < FEWEST_DEGREES ? level.noise : undefined);
  const start = firstFit(model, given, level, known, reference);
  const powers = reweighted(start.sweep, bench);
  const noise = Math.max(residualNoise(start.sweep.residuals) || 0, known ?? 0, NOISE_FLOOR * reference.reading);
  const allowance = level.exact ? 0 : apparentLevel(start.sweep, errors);
  const scatter = Math.hypot(
    sigmaOf("levelScatter", bench),
    level.noise / reference.reading / Math.sqrt(level.readings),
  );
  const steady = level.exact ? scatter : sigmaOf("levelDrift", bench);
  const settings = expectedRows(SETTING_KINDS, bench);
  const rows = [
    ...rowsOf("unknownGamma", bench),
    ...rowsOf("level", bench, Math.hypot(steady, allowance, start.offset)),
    ...rowsOf("levelDrift", bench, Math.hypot(steady, allowance)),
    ...rowsOf("levelScatter", bench, scatter),
    ...settings,
    ...rowsOf("noise", bench, noise / reference.reading),
  ];
  const expected = level.value.map((value) => Math.exp(value + start.offset));
  const sound = [...expected.keys()].filter(
    (at) =>
      expected[at] > 0 &&
      start.sweep.quality[at] < Quality.ambiguous &&
      start.sweep.quality[at] !== Quality["poor-fit"],
  );
  const joint = new JointFit([{ ...start.sweep, powers, level: expected }], rows, bench, thinned(sound, MOST_NODES));
  const atLeast = { least: 1 };
  const fixesNoise = settings.length === 0 || known !== undefined;
  const bounds = {
    level: atLeast,
    levelDrift: atLeast,
    levelScatter: atLeast,
    noise: fixesNoise ? { least: 1, most: 1 } : {},
  };
  const { posterior, scales, points } = joint.fit.iterate({ passes: 8, tolerance: 6, bounds });

  // The posterior variance of the level's smooth curve, and the share of its prior variance that the readings removed.
  const levelColumn = joint.columns.findIndex(({ column }) => column === LEVEL);
  const prior = sum(
    joint.fit.active
      .filter(({ term }) => term.column === levelColumn && term.basis !== "white")
      .map(({ sigma }) => sigma ** 2),
  );
  const curveVariance =
    points.length > 0 ? mean(thinned(points, 7).map((point) => posterior.sharedVariance(point, levelColumn))) : prior;
  const follows = Math.max(0, 1 - curveVariance / prior);
  const shift = expected.map((_, point) => start.offset + joint.fit.sharedAt(point)[levelColumn]);

  const isSetting = ({ kind }: { kind: string }): boolean => SETTING_KINDS.some((each) => each === kind);
  const set = settings.length === 0 ? model : joint.perturbed(isSetting, model, (point) => joint.fit.sharedAt(point));
  const levelWeight = (noise * scales.noise) / Math.sqrt(curveVariance + (scatter * scales.levelScatter) ** 2);
  const sweep = fitPowers(set, powers, {
    level: level.value.map((value, point) => Math.exp(value + shift[point])),
    levelWeight: shift.map(() => levelWeight),
    noise: known,
    reference,
  });
  const beyond = scatter * Math.sqrt(scales.levelScatter ** 2 - 1);
  const moved = describeLevelChange({ shift, scatter: beyond > 2 * allowance ? beyond : 0 });
  if (moved && mean(shift.map(Math.abs)) + beyond > 3 * allowance)
    sweep.notes.push(`the source has moved by ${moved} since the known loads were measured; this drift was fitted`);

  // C is free to the extent that a point's readings outweigh its prior. The fitted curve also follows a smooth error in C,
  // except at a point with little information on C, where the curve is set by the other points.
  const usual = median(sweep.residuals.levelInformation);
  const freedom = (point: number, information: number): number =>
    level.value[point] > -Infinity
      ? 1 - (1 - follows * Math.min(1, information / usual || 0)) / (1 + information / levelWeight ** 2)
      : 1;
  const finish = () => {
    const drift = priorErrors(
      rowsOf("levelDrift", bench, Math.hypot(sigmaOf("levelDrift", bench), follows * allowance)),
      bench.band,
    );
    const unset =
      settings.length === 0
        ? []
        : [points.length > 0 ? fittedErrors(joint, isSetting, "shifter") : priorErrors(settings, bench.band)];
    return sweepErrors(sweep, errors, [errors.load, drift, ...unset], freedom);
  };
  return { sweep, errors, finish };
}

/** Beyond this change in ln C, a fit that was tied to the known level is a poor start. */
const FAR = 0.03;

/** With C near its known value; or, where the readings put it far from there, near that value times exp(`offset`). */
function firstFit(
  model: Model,
  powers: Powers,
  { value, noise }: KnownLevel,
  known: number | undefined,
  reference: TypicalReading,
) {
  const near = (offset: number, deviation: number, own = known ?? noise) => {
    const [level, levelWeight] = [value.map((each) => Math.exp(each + offset)), value.map(() => own / deviation)];
    return { offset, sweep: fitPowers(model, powers, { level, levelWeight, noise: known, reference }) };
  };
  // A flagged point may have converged to the mirror Γ, which has a different C.
  const changes = ({ residuals, quality }: FittedSweep, doubtful: number): Float64Array =>
    residuals.logLevel.map((level, at) => (quality[at] < doubtful ? level - value[at] : NaN)).filter(Number.isFinite);
  const first = near(0, FAR / 10);
  const typical = median(changes(first.sweep, Quality["not-converged"]).map(Math.abs));
  if (typical < FAR && !(first.sweep.noise > 3 * (known ?? noise))) return first;
  const free = fitPowers(model, powers, { noise: known, reference });
  const seen = changes(free, Quality["ill-conditioned"]);
  const offset = median(seen) || 0;
  const deviation = 1.5 * median(seen.map((change) => Math.abs(change - offset))) || 0;
  // The median of a few noisy levels is no evidence that the source has moved.
  const isShown = Math.abs(offset) > Math.max(FAR / 3, (4 * deviation) / Math.sqrt(seen.length));
  return near(isShown ? offset : 0, Math.max(FAR / 10, deviation), free.noise);
}

/** The noise counts as even while its variances lie within this ratio. */
const EVEN = 1.6;
/** The noise that the known loads left in the system's constants, as a share of one reading's noise. */
const LEFT_IN_CONSTANTS = 0.7;

/** With each reading weighted by the noises that the known loads have shown: of the level, of the phase, and a floor. */
function reweighted(
  { powers, residuals: { fitted, byPhase } }: FittedSweep,
  { learned = {}, reference }: BenchPrior,
): Powers {
  const { noise = 0, levelNoise = 0, phaseNoise = 0, noiseFloor = 0 } = learned;
  // In dB a null magnifies what the loads' own noise left in the constants.
  const model = powers.evenInDb
    ? (LEFT_IN_CONSTANTS * Math.hypot(noise, levelNoise)) ** 2 * reference.power * reference.reading
    : 0;
  const precision = new Float64Array(fitted.length);
  let [total, count, least, most] = [0, 0, Infinity, 0];
  for (let i = 0; i < precision.length && noise > 0; i++) {
    if (!(powers.weight[i] > 0)) continue;
    const floor = noiseFloor * reference.power * powers.weight[i];
    // The weights already include each point's averaging, so that is divided out here.
    const ofSignal =
      (levelNoise * fitted[i]) ** 2 +
      (phaseNoise * byPhase[i]) ** 2 +
      floor * floor +
      model * powers.weight[i] * fitted[i];
    precision[i] = 1 / ((noise * reference.reading) ** 2 + ofSignal / (powers.precision?.[i] ?? 1) ** 2);
    total += precision[i];
    least = Math.min(least, precision[i]);
    most = Math.max(most, precision[i]);
    count++;
  }
  if (!(most > EVEN * least)) return powers;
  const weight = powers.weight.slice();
  for (let i = 0; i < weight.length; i++) weight[i] *= precision[i] = Math.sqrt((precision[i] * count) / total);
  return { ...powers, weight, precision: precision.map((each, i) => each * (powers.precision?.[i] ?? 1)) };
}

/** The bench's errors are compared with a sweep's level at this many points. */
const SAMPLES = 7;

/** The rms error in a sweep's fitted ln C that the bench's residual errors cause, weighted by each point's information. */
function apparentLevel(sweep: FittedSweep, { left, columns }: BenchErrors): number {
  const [{ frequencies, residuals }, fit] = [sweep, new ColumnFit([sweep], columns)];
  const [points, varianceOf] = [evenIndices(frequencies, SAMPLES), varianceBy(left, columns)];
  const weights = points.map((point) => residuals.levelInformation[point]);
  const variances = points.map((point) => varianceOf(frequencies[point], fit.levelAt(point, "fitted")));
  return Math.sqrt(inner(weights, variances) / sum(weights)) || 0;
}
