// From a characterization and its standards to something that measures. The window and the command line both come here.
import { type Readings, type ReadingUnit, sliceReadings } from "../detector/readings.ts";
import { about, counted, ignoreWarnings, InputError, onceEach, type Warn } from "../errors.ts";
import { checkStateCount, devicePortOhms } from "../estimation/system.ts";
import { type Coverage, overlap, requireCoverage } from "../network/grid.ts";
import { valueAt } from "../network/trace.ts";
import { checkBand } from "../network/waveguide.ts";
import { describeBadState, findBadState, withoutState } from "./bad-state.ts";
import { type Characterization, characterizationCoverage, forwardOn } from "./characterization.ts";
import type { Correction, CorrectionInput } from "./corrections/correction.ts";
import { fitCorrection } from "./corrections/fit.ts";
import { freeCorrection } from "./corrections/free.ts";
import { scaleCorrection } from "./corrections/scale.ts";
import { threeTermCorrection } from "./corrections/three-term.ts";
import { type Measurement, type MeasureOptions, widen } from "./measurement.ts";
import { type CorrectionMode, defaultMode, STANDARDS_NEEDED } from "./modes.ts";
import { modelStandard, type Standard, standardCoverage, usableStandard } from "./standard.ts";
import { circular, toleranceVariance, type VnaResiduals, vnaTolerance } from "./tolerance.ts";

export interface CalibrationInput {
  characterization: Characterization;
  standards: readonly Standard[];
  /** Absent, the best that the standards allow. */
  mode?: CorrectionMode;
  /** Of the VNA that measured the system. Absent, the system is taken as exact. */
  vnaResiduals?: VnaResiduals;
  /** False keeps `fit` from taking out the errors that it finds. */
  repair?: boolean;
}

/** The shape of the sweeps that a calibration will measure. */
export interface SweepShape {
  frequencies: Float64Array;
  states: number;
  unit: ReadingUnit;
}

export interface Calibration extends Omit<Correction, "measure"> {
  mode: CorrectionMode;
  referenceOhms: number;
  measure(readings: Readings, options?: MeasureOptions): Measurement;
}

const CORRECTIONS: Record<CorrectionMode, (input: CorrectionInput) => Correction> = {
  free: freeCorrection,
  scale: scaleCorrection,
  "three-term": threeTermCorrection,
  fit: fitCorrection,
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

/** Checks that the standards and the characterization suit the sweep, and models them. */
export function prepareCorrection(
  input: CalibrationInput,
  { frequencies, states, unit }: SweepShape,
  report: Warn,
): CorrectionInput {
  const { characterization, vnaResiduals, repair = true } = input;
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
  return { characterization, standards, frequencies, unit, forward, vnaResiduals, repair, warn };
}

export function calibrate(input: CalibrationInput, shape: SweepShape, warn: Warn): Calibration {
  const { characterization, vnaResiduals } = input;
  const mode = modeOf(input);
  const correction = CORRECTIONS[mode](prepareCorrection(input, shape, warn));
  // Three-term correction takes out what the VNA left, along with the bench's other errors.
  const measure = measurer(correction, mode === "three-term" ? undefined : vnaResiduals);
  return { ...correction, mode, referenceOhms: devicePortOhms(characterization.system), measure };
}

/** Adds what every correction shares: a bad state is left out, and the VNA's residuals widen the covariance. */
function measurer(correction: Correction, vna: VnaResiduals | undefined): Calibration["measure"] {
  /** Part of a sweep is too little to judge a state by, so it goes by the last whole one. */
  let lastBadState = correction.badState;
  return (readings, options) => {
    const whole = readings.frequencies.length === correction.forward.model.frequencies.length;
    let badState = whole ? correction.badState : lastBadState;
    const { residuals, ...first } = correction.measure(withoutState(readings, badState), options);
    let measurement: Measurement & { residuals?: unknown } = first;
    if (whole && badState === undefined) {
      badState = lastBadState = findBadState([residuals]);
      if (badState !== undefined) measurement = correction.measure(withoutState(readings, badState), options);
      delete measurement.residuals;
    }
    if (badState !== undefined) {
      measurement.badState = badState;
      measurement.notes.push(describeBadState(badState));
    }
    for (let point = 0; vna && point < measurement.re.length; point++) {
      widen(measurement, point, circular(toleranceVariance(vnaTolerance(vna, valueAt(measurement, point)))));
    }
    return measurement;
  };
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
