// A qualification's standard deviations as a table, for the window and the command.
import { budgetOf, describeTerm, evaluationsOf, type Evaluations, type MeasuredTerm } from "../../model/budget.ts";

export const MEASURED_LABELS: Record<MeasuredTerm, string> = {
  flangeStep: "Connection reflection",
  flangePhase: "Connection phase",
  noise: "Reading noise",
  phaseDrift: "Phase drift per wait",
  lossDrift: "Loss drift per wait",
};

/** The headings, and then a row for each term that was measured. */
export function measuredTable(measured: Evaluations): string[][] {
  const budget = budgetOf({ measured });
  return [
    ["Term", "Standard deviation", "Degrees of freedom", "Measured on"],
    ...evaluationsOf(budget).map(([term, { degrees, date }]) => [
      MEASURED_LABELS[term],
      describeTerm(budget, term),
      String(degrees),
      date,
    ]),
  ];
}
