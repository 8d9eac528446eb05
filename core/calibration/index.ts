// What the station and the commands use of this folder: a calibration, and sweeps that are measured under it.
export {
  calibrate,
  type Calibration,
  calibrationCoverage,
  type CalibrationInput,
  measureReadings,
  type SweepShape,
} from "./calibration.ts";
export { type Characterization, devicePort, modelOn } from "./characterization.ts";
export { correctTrace, describeThreeTerm, RAW_BUDGET, type RawStandard } from "./correct-trace.ts";
export { solveErrorTerms } from "./error-terms.ts";
export { type PreviousSweep, type Measurement, variancesAt } from "./measurement.ts";
export { CORRECTION_MODES, type CorrectionMode, defaultMode, STANDARDS_NEEDED } from "./modes.ts";
export type { Provenance } from "./provenance.ts";
export type { Diagnosis } from "./refinement/diagnosis.ts";
export { countStandards, FEWEST_POSITIONS, isSliding } from "./sliding-load.ts";
export { leastReflective, modelStandard, type Standard, usableStandard } from "./standard.ts";
export { measureInSubBands, undivided } from "./sub-bands.ts";
