// From a characterization and its standards to something that measures. The window and the command line both come here.
import { detectorKind, OppositePolarity } from "../detector/law.ts";
import { type Readings, type ReadingUnit, sliceReadings } from "../detector/readings.ts";
import { about, counted, ignoreWarnings, InputError, onceEach, type Warn } from "../errors.ts";
import { type Budget, budgetOf, countsNoiseAlone, describeBudget, isMeasuredOver } from "../model/budget.ts";
import { Band } from "../model/kernels.ts";
import { checkStateCount, devicePortOhms, inPlaceOf } from "../model/system.ts";
import { type Coverage, overlap, requireCoverage } from "../network/grid.ts";
import { checkBand } from "../network/waveguide.ts";
import { errorsBeforeStandards } from "../uncertainty/bench-errors.ts";
import type { StandardsInUse } from "../uncertainty/breakdown.ts";
import { type Characterization, characterizationCoverage, forwardOn, learnedDetector } from "./characterization.ts";
import type { Correction, CorrectionInput } from "./corrections/correction.ts";
import { fitCorrection } from "./corrections/fit.ts";
import { freeCorrection } from "./corrections/free.ts";
import { scaleCorrection } from "./corrections/scale.ts";
import { threeTermCorrection } from "./corrections/three-term.ts";
import type { MeasureOptions } from "./fitted-sweep.ts";
import { measureUnder } from "./measure.ts";
import type { PreviousSweep, Measurement } from "./measurement.ts";
import { type CorrectionMode, defaultMode, STANDARDS_NEEDED } from "./modes.ts";
import { countStandards } from "./sliding-load.ts";
import { resolveSlidingLoad, unusablePoints, warnOfUnequalMatches } from "./sliding-readings.ts";
import { modelStandard, requireSameReference, type Standard, standardCoverage, usableStandard } from "./standard.ts";

export interface CalibrationInput {
  characterization: Characterization;
  standards: readonly Standard[];
  /** The default is the best correction that the standards allow. */
  mode?: CorrectionMode;
  /** The default is the ordinary budget. */
  budget?: Budget;
  /** False keeps `fit` from taking out the errors that it finds. */
  repair?: boolean;
  /** For one sub-band of a long sweep: the calibration of the whole band, whose refinement it shares. */
  wholeBand?: Correction;
}

/** The shape of the sweeps that a calibration will measure. */
export interface SweepShape {
  frequencies: Float64Array;
  states: number;
  unit: ReadingUnit;
}

export interface Calibration extends Correction {
  mode: CorrectionMode;
  /** The budget in words, for file headers. */
  budget: string;
  kit: StandardsInUse;
  /** False where `fit` leaves in the errors that it finds. */
  repairs: boolean;
  referenceOhms: number;
  /** It keeps nothing from call to call. `before` is what the last whole sweep on this bench showed. */
  measure(readings: Readings, options?: MeasureOptions & { before?: PreviousSweep }): Measurement;
}

const CORRECTIONS: Record<CorrectionMode, (input: CorrectionInput) => Correction> = {
  free: freeCorrection,
  scale: scaleCorrection,
  "three-term": threeTermCorrection,
  fit: fitCorrection,
};

function modeOf({ mode, standards }: CalibrationInput): CorrectionMode {
  return mode ?? defaultMode(countStandards(standards));
}

function standardsInUse(input: CalibrationInput): readonly Standard[] {
  return modeOf(input) === "free" ? [] : input.standards;
}

/** Everything whose frequencies bound a measurement. */
export function calibrationCoverage(input: CalibrationInput, unit: ReadingUnit): Coverage[] {
  return [
    ...characterizationCoverage(input.characterization, unit),
    ...standardsInUse(input).flatMap(standardCoverage),
  ];
}

/** Checks that the standards and the characterization suit the sweep, and models them. */
export function prepareCorrection(
  input: CalibrationInput,
  { frequencies, states, unit }: SweepShape,
  report: Warn,
): CorrectionInput {
  const { characterization, repair = true, budget = budgetOf(), wholeBand } = input;
  const { system, guide, detector } = characterization;
  const [mode, warn] = [modeOf(input), onceEach(report)];
  checkStateCount(system, "the sweep", states);
  if (guide) checkBand(guide, frequencies, warn);
  if (countStandards(input.standards) < STANDARDS_NEEDED[mode]) {
    throw new InputError(
      `the ${mode} correction needs at least ${counted(STANDARDS_NEEDED[mode], "standard")}, and has ` +
        `${countStandards(input.standards)}; add standards or choose another correction`,
    );
  }
  if (mode === "free" && input.standards.length > 0) warn("the free correction uses no standard, so none was used");
  for (const coverage of calibrationCoverage(input, unit)) requireCoverage(coverage, frequencies);

  const given = standardsInUse(input);
  for (const standard of given) checkSameDetector(standard, unit);
  const sharing = { ...characterization, models: [] };
  const standards = resolveSlidingLoad(characterization, given, warn).map((standard) =>
    modelStandard(sharing, usableStandard(characterization, standard), warn),
  );
  warnOfUnequalMatches(characterization, given, warn);
  if (!isMeasuredOver(budget.measured, frequencies[0], frequencies.at(-1)!))
    warn("the budget was measured in another band, so its sizes are extrapolated; qualify the bench in this one");

  const forward = forwardOn(sharing, frequencies, unit, warn);
  // A learned law is as good as a table.
  const learned = learnedDetector(characterization, unit) && { law: budget.sizes.law };
  const bench = {
    budget,
    band: new Band(wholeBand?.forward.model.frequencies ?? frequencies, guide),
    states,
    guide,
    detector: detectorKind(detector, unit),
    learned,
  };
  const errorsAt = errorsBeforeStandards(bench, system, frequencies);
  return { characterization, standards, frequencies, unit, forward, errorsAt, repair, warn };
}

export function calibrate(input: CalibrationInput, shape: SweepShape, warn: Warn): Calibration {
  const [mode, prepared] = [modeOf(input), prepareCorrection(input, shape, warn)];
  const correction = {
    ...(input.wholeBand?.inSubBand ?? CORRECTIONS[mode])(prepared),
    unusable: unusablePoints(prepared.standards, shape.frequencies),
  };
  const {
    budget = budgetOf(),
    characterization: { system },
  } = input;
  const own = inPlaceOf(system) && !countsNoiseAlone(budget) ? ", with the system's own uncertainty" : "";
  return {
    ...correction,
    mode,
    budget: describeBudget({ ...budget, name: budget.name + own }),
    kit: {
      loads: input.standards.map(({ load }) => (load.kind === "sliding-load" ? "match" : load.kind)),
      refines: mode === "fit",
      measured: budget.measured,
      noiseDegrees: shape.frequencies.length * (shape.states - 3),
    },
    repairs: prepared.repair,
    referenceOhms: devicePortOhms(system),
    measure(readings, options = {}) {
      for (const standard of prepared.standards)
        requireSameReference(standard, Boolean(readings.reference), "the sweep");
      return measureUnder(correction, readings, options);
    },
  };
}

function checkSameDetector({ name, readings }: Standard, unit: ReadingUnit): void {
  if ((readings.unit === "V") !== (unit === "V")) {
    throw new InputError(
      `${name} is in ${readings.unit} but the device's readings are in ${unit}; take both with one detector`,
    );
  }
}

/** A sweep at those of its frequencies that the calibration covers. `name` is the readings'. */
export function coveredReadings(input: CalibrationInput, name: string, readings: Readings, warn: Warn): Readings {
  const { system, guide } = input.characterization;
  checkStateCount(system, name, readings.states);
  if (guide) about(name, warn, () => checkBand(guide, readings.frequencies, ignoreWarnings));
  const span = overlap({ name, frequencies: readings.frequencies }, calibrationCoverage(input, readings.unit), warn);
  return sliceReadings(readings, ...span);
}

/** Γ from one stored sweep, where the calibration covers it. */
export function measureReadings(
  input: CalibrationInput,
  name: string,
  readings: Readings,
  warn: Warn,
): { measurement: Measurement; calibration: Calibration } {
  const covered = coveredReadings(input, name, readings, warn);
  const calibration = calibrate(input, covered, warn);
  const measurement = about(name, warn, () => {
    const measured = calibration.measure(covered);
    if (measured.fault?.kind === "polarity") throw new OppositePolarity();
    return measured;
  });
  return { measurement, calibration };
}
