// A table of what a characterization from power readings estimated, beside the priors that it assumed.
import { describeSize } from "../model/budget.ts";
import { ERRORS, type ErrorKind } from "../model/errors.ts";
import { inPlaceOf, type System } from "../model/system.ts";

export type LearnedRow = [what: string, assumed: string, learned: string];

/**
 * With fewer degrees of freedom, a standard deviation depends more on its prior than on the readings, and is not shown.
 */
const FEWEST_DEGREES = 2;

export function describeLearned(system: System, channels = 1): LearnedRow[] {
  const { detector, sizes = [] } = inPlaceOf(system) ?? {};
  const laws = (detector?.channels ?? []).map(({ states, law: [exponent] }, _, all): LearnedRow => {
    const noun = system.states.length === channels ? "Channel" : "State";
    const whose = all.length > 1 ? `${noun} ${states.map((state) => state + 1).join(", ")}` : "Detector";
    return [`${whose}: exponent, relative to its nominal law`, "1", (1 + exponent).toFixed(3)];
  });
  const shown = sizes.filter(({ kind, degrees }) => kind in ERRORS && degrees >= FEWEST_DEGREES);
  return [
    ...laws,
    ...shown.map(({ kind, assumed, learned }): LearnedRow => {
      const { label, unit, hyperprior } = ERRORS[kind as ErrorKind];
      return [label, hyperprior.optional ? "none" : describeSize(assumed, unit), describeSize(learned, unit)];
    }),
  ];
}
