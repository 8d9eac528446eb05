// From a characterization and its standards to something that measures. The window and the command line both come here.
import { type Readings, type ReadingUnit, sliceReadings } from "../detector/readings.ts";
import { about, counted, ignoreWarnings, InputError, onceEach, type Warn } from "../errors.ts";
import { checkStateCount, devicePortOhms } from "../estimation/system.ts";
import { type Coverage, overlap, requireCoverage } from "../network/grid.ts";
import { checkBand } from "../network/waveguide.ts";
import { type Characterization, characterizationCoverage, forwardOn } from "./characterization.ts";
import type { Correction, CorrectionInput } from "./corrections/correction.ts";
import { freeCorrection } from "./corrections/free.ts";
import { scaleCorrection } from "./corrections/scale.ts";
import { threeTermCorrection } from "./corrections/three-term.ts";
import type { Measurement } from "./measurement.ts";
import { type CorrectionMode, defaultMode, STANDARDS_NEEDED } from "./modes.ts";
import { modelStandard, type Standard, standardCoverage, usableStandard } from "./standard.ts";

export interface CalibrationInput {
  characterization: Characterization;
  standards: readonly Standard[];
  /** Absent, the best that the standards allow. */
  mode?: CorrectionMode;
}

/** The shape of the sweeps that a calibration will measure. */
export interface SweepShape {
  frequencies: Float64Array;
  states: number;
  unit: ReadingUnit;
}

export interface Calibration extends Correction {
  mode: CorrectionMode;
  referenceOhms: number;
}

const CORRECTIONS: Record<CorrectionMode, (input: CorrectionInput) => Correction> = {
  free: freeCorrection,
  scale: scaleCorrection,
  "three-term": threeTermCorrection,
};

function modeOf({ mode, standards }: CalibrationInput): CorrectionMode {
  return mode ?? defaultMode(standards.length);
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

export function calibrate(
  input: CalibrationInput,
  { frequencies, states, unit }: SweepShape,
  report: Warn,
): Calibration {
  const { characterization } = input;
  const [mode, warn] = [modeOf(input), onceEach(report)];
  checkStateCount(characterization.system, "the sweep", states);
  if (characterization.guide) checkBand(characterization.guide, frequencies, warn);
  if (input.standards.length < STANDARDS_NEEDED[mode]) {
    throw new InputError(
      `the ${mode} correction needs at least ${counted(STANDARDS_NEEDED[mode], "standard")}, and has ` +
        `${input.standards.length}; add standards or choose another correction`,
    );
  }
  if (mode === "free" && input.standards.length > 0) warn("the free correction uses no standard, so none was used");
  for (const coverage of calibrationCoverage(input, unit)) requireCoverage(coverage, frequencies);

  const standards = standardsInUse(input).map((standard) => {
    checkSameDetector(standard, unit);
    return modelStandard(characterization, usableStandard(characterization, standard), warn);
  });
  const forward = forwardOn(characterization, frequencies, unit, warn);
  const correction = CORRECTIONS[mode]({ characterization, standards, frequencies, unit, forward, warn });
  return { ...correction, mode, referenceOhms: devicePortOhms(characterization.system) };
}

function checkSameDetector({ name, readings }: Standard, unit: ReadingUnit): void {
  if ((readings.unit === "V") !== (unit === "V")) {
    throw new InputError(
      `${name} is in ${readings.unit} but the device's readings are in ${unit}; take both with one detector`,
    );
  }
}

/** Γ from one stored sweep, at those of its frequencies that the calibration covers. `name` is the readings'. */
export function measureReadings(
  input: CalibrationInput,
  name: string,
  readings: Readings,
  warn: Warn,
): { measurement: Measurement; calibration: Calibration } {
  const { system, guide } = input.characterization;
  checkStateCount(system, name, readings.states);
  if (guide) about(name, warn, () => checkBand(guide, readings.frequencies, ignoreWarnings));
  const span = overlap({ name, frequencies: readings.frequencies }, calibrationCoverage(input, readings.unit), warn);
  const covered = sliceReadings(readings, ...span);
  const calibration = calibrate(input, covered, warn);
  return { measurement: about(name, warn, () => calibration.measure(covered)), calibration };
}
