// What the station and the commands use of this folder: the system, and the budget of its errors.
export {
  type Budget,
  BUDGET_NAMES,
  budgetFileOf,
  budgetOf,
  type BudgetSheet,
  dayOf,
  type Evaluations,
  isDay,
  isMeasuredOver,
  MEASURED_TERMS,
  TERM_NAMES,
  type VnaResiduals,
  withMeasured,
  withVnaResiduals,
} from "./budget.ts";
export { reduceSystem } from "./model.ts";
export { checkStateCount, devicePortOhms, inPlaceOf, type System, systemCoverage } from "./system.ts";
export { givenTolerance, statesUncertainty, toleranceOf, USUAL_TOLERANCES } from "./tolerance.ts";
