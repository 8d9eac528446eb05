import { type ProjectSettings, sweepFrequencies } from "../project/schema/settings.ts";
import type { SweepPlan } from "./sweep.ts";

/** The project's sweep, through every state. */
export function planOf({ bench, sweep, instruments }: Readonly<ProjectSettings>): SweepPlan {
  return {
    frequencies: sweepFrequencies(sweep),
    controls: bench.states,
    byState: bench.kind === "instruments" && instruments.assignments.shifter?.driver === "by-hand",
    averages: sweep.averages,
    powerDbm: sweep.powerDbm,
  };
}
