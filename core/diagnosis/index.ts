// What the station and the commands use of this folder: the bench's health, and what its standards say, in words.
export type { ErrorNetwork } from "./error-network.ts";
export { type Examination, examineBench } from "./examine.ts";
export { describeHealth, type Health, healthOf } from "./health.ts";
export { compareDetectors } from "./two-detectors.ts";
export { describeCalibration, describeMeasurement, provenanceOf } from "./warnings.ts";
export {
  describeAllFindings,
  describeUntested,
  describeRemedies,
  describeResidual,
  describeRoughLength,
  describeCauseValue,
  describeVerdict,
  leadingCause,
} from "./wording.ts";
