// What every correction shares: a bad state is left out, the bench is checked, and a point is good only if the bench responded.
import { OppositePolarity } from "../detector/law.ts";
import type { Readings } from "../detector/readings.ts";
import { flag, Quality } from "../estimation/quality.ts";
import { inner } from "../math/normal-equations.ts";
import { sum } from "../math/statistics.ts";
import type { BenchPrior } from "../model/errors.ts";
import { averagingGains } from "./averaging.ts";
import { describeBadState, findBadState, withoutState } from "./bad-state.ts";
import type { CorrectedSweep, Correction } from "./corrections/correction.ts";
import { type BenchFault, findFault, findPoorFit, withDeadDetectors } from "./fault.ts";
import type { FittedSweep, MeasureOptions } from "./fitted-sweep.ts";
import { type PreviousSweep, type Measurement, measurementOf } from "./measurement.ts";
import { measureMisfit, toleratedMisfit } from "./misfit.ts";
import { FEWEST_DEGREES } from "./residuals.ts";
import { hasSettings, responseOf } from "./response.ts";

type Options = MeasureOptions & { before?: PreviousSweep };

/** In ln C. On a stuck shifter a reflection moves the level by about twice its share of the direct wave. */
const SAME_LEVEL = 0.03;
/** With few degrees of freedom, more residual than this is not taken as noise: as a share of the signal, and of the known noise. */
const MOST_NOISE = 6e-3;
const NOISIER = { known: 2, earlier: 2.5 };

export function measureUnder(correction: Correction, readings: Readings, options: Options): Measurement {
  try {
    return measure(correction, readings, options);
  } catch (error) {
    // A live sweep goes on, so that its fault is shown and recorded like any other.
    if (!(error instanceof OppositePolarity)) throw error;
    const inverted = { ...readings, values: readings.values.map((volts) => -volts) };
    return measure(correction, inverted, options, { kind: "polarity", clearedBy: 1 });
  }
}

/** Points that were averaged differently are fitted once as if they were not, to see what their averaging has gained. */
export function fitAveraged(
  correction: Correction,
  readings: Readings,
  options: MeasureOptions,
): CorrectedSweep & Pick<MeasureOptions, "gains"> {
  const even = correction.fit(readings, options);
  if (!readings.averages) return even;
  const gains = averagingGains(readings.averages, even.sweep.residuals, options.noise !== undefined);
  return { ...correction.fit(readings, { ...options, gains }), gains };
}

function measure(correction: Correction, readings: Readings, options: Options, given?: BenchFault): Measurement {
  const { first = 0, before } = options;
  const end = first + readings.frequencies.length;
  // Part of a sweep is too short to check the bench, so the result of the last whole sweep also applies.
  const whole = end - first === correction.forward.model.frequencies.length;
  const attempt = (badState: number | undefined) => {
    const corrected = fitAveraged(correction, withoutState(readings, badState), options);
    return {
      ...corrected,
      badState,
      misfit: measureMisfit(corrected.sweep, corrected.errors, correction.correctedMisfit),
    };
  };
  const plain = attempt(correction.badState ?? (whole ? undefined : before?.badState));
  const suspect = whole && plain.badState === undefined ? findBadState([plain]) : undefined;
  const { sweep, errors, finish, badState, misfit } = suspect === undefined ? plain : attempt(suspect);
  const { quality, residual } = sweep;
  if (badState !== undefined) sweep.notes.push(describeBadState(badState));

  // Misfit is uneven across the band, so on a quiet bench a sound point can stand out from the rest.
  const tolerated = errors.budgeted.length > 0 ? toleratedMisfit(misfit) : 0;
  quality.forEach((code, point) => {
    if (code === Quality["poor-fit"] && residual[point] < tolerated) quality[point] = Quality.good;
  });

  for (const at of correction.unusable ?? []) if (at >= first && at < end) flag(quality, at - first, "bad-standard");

  const [response, level] = [responseOf(sweep, readings), correction.level?.value.subarray(first, end)];
  const earlier = before?.fault;
  const persists = earlier && (!whole || response.count < (earlier.clearedBy ?? 0));
  const found =
    findFault(sweep, misfit, response, level) ??
    correction.fault ??
    (whole ? findPoorFit(sweep, correction.level?.held ?? false) : undefined) ??
    (persists ? { ...earlier, isEarlier: true } : undefined);
  const fault = given ?? withDeadDetectors(found, readings);
  const unshown = [...quality.keys()].filter((point) => !response.shown[point]);
  const isMatch = (point: number): boolean =>
    response.couldBeMatch(point) && Math.abs(sweep.residuals.logLevel[point] - (level?.[point] ?? NaN)) < SAME_LEVEL;
  const canMove = Boolean(before?.responded) || !hasSettings(sweep.powers);
  const isConfirmedMatch = canMove && !response.isStill && unshown.every(isMatch);
  if (!isConfirmedMatch) for (const point of unshown) flag(quality, point, "no-response");
  const responded = !fault && (isConfirmedMatch || unshown.length === 0);

  // A few residuals cannot distinguish noise from a fault. So high noise is accepted only if it was measured elsewhere too.
  const known = Math.max(learnedNoise(sweep, errors.bench), correction.noise ?? 0, options.noise ?? 0);
  const shown = Math.max(NOISIER.known * known, NOISIER.earlier * (before?.shownNoise ?? 0));
  const acceptedNoise = Math.max(MOST_NOISE * misfit.signal, tolerated, shown);
  const isUnchecked = sum(sweep.residuals.degrees) < FEWEST_DEGREES && sweep.noise > acceptedNoise;
  if (isUnchecked) quality.forEach((_, point) => flag(quality, point, "unchecked"));
  const shownNoise = responded && !isUnchecked ? sweep.noise : before?.shownNoise;
  const condition = { misfit, fault, badState, anchored: level !== undefined, responded, shownNoise };
  return measurementOf(sweep, finish(), errors, condition);
}

/** The standard deviation of one of this sweep's readings, from the noise that known loads or a qualification showed. */
function learnedNoise({ signal, residuals: { byPhase } }: FittedSweep, { learned = {}, budget }: BenchPrior): number {
  const given = budget.measured?.noise || budget.typed.includes("noise") ? budget.sizes.noise : 0;
  const { noise = given, levelNoise = 0, settingLevel = 0, phaseNoise = 0, settingPhase = 0 } = learned;
  const flank = Math.sqrt(inner(byPhase, byPhase) / byPhase.length);
  return Math.hypot(signal * Math.hypot(noise, levelNoise, settingLevel), flank * Math.hypot(phaseNoise, settingPhase));
}
