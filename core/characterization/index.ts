// What the station and the commands use of this folder: the routes to a system, their checks and their review.
export { characterize, type Characterized, type SystemMeasurements } from "./characterize.ts";
export { checkStep, type DetectorStep, reviewTables, tableOf } from "./detector-run.ts";
export { inferFromS21, type LoadTransmission } from "./from-s21.ts";
export {
  type Job,
  jobLoad,
  jobTitle,
  type LoadRoute,
  type Mistake,
  MISTAKES,
  possibleMistakes,
  type QualifyJob,
  type Route,
  ROUTES,
  routeRefusal,
  runAttenuations,
  sameJob,
  type Step,
  stepOf,
  STEPS,
  TAKEN,
  type Taken,
  usesVna,
} from "./jobs.ts";
export { usualKit } from "./kit.ts";
export { identifyLoad, measuredNoise, verify } from "./known-load.ts";
export { describeLearned, type LearnedRow } from "./learned.ts";
export { checkConnection, likelyPorts, type PortOrder } from "./ports.ts";
export { planLoads } from "./power/load-plan.ts";
export type { PowerBench } from "./power/load-powers.ts";
export { findMistakenPowerLoad } from "./power/mistaken.ts";
export { slideProgress, type SlideProgress } from "./power/slide-progress.ts";
export {
  MOST_POSITIONS,
  needsMicrometer,
  planSlide,
  slideReflection,
  slideStep,
  USUAL_POSITIONS,
} from "./power/slide.ts";
export { type Qualification, qualify, TooFewRepeats } from "./qualification/qualify.ts";
export type { QualifyingSweep } from "./qualification/series.ts";
export { measuredTable } from "./qualification/wording.ts";
export { checkStateOrder, reviewSystem, USUAL_NOISE } from "./review.ts";
export { type Backlash, fitBacklash, wayDown } from "./shifter/backlash.ts";
export { chooseControls, type ControlChoice, countsAllowed } from "./shifter/choice.ts";
export { CONTROLS_TO_EXPLORE, exploreShifter } from "./shifter/explore.ts";
export { exploringGrid, type ShifterResponse } from "./shifter/response.ts";
export { measureSettling, type Settling, type Stepper } from "./shifter/settling.ts";
export {
  type Dark,
  darkOf,
  describeSignals,
  type Expectation,
  findMistake,
  lawPolarities,
  readsAlike,
  signalsOf,
} from "./sweep-checks.ts";
export {
  assembleSystem,
  checkReflections,
  PAIR_NAMES,
  PAIRS,
  reflectionDisagreement,
  type TwoPortSet,
} from "./two-port.ts";
