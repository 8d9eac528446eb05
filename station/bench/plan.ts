import { type ProjectSettings, sweepFrequencies } from "../project/schema/settings.ts";
import type { SweepPlan } from "./sweep.ts";

/** The project's sweep, through every state. */
export function planOf({ bench, sweep }: Readonly<ProjectSettings>): SweepPlan {
  return {
    frequencies: sweepFrequencies(sweep),
    controls: bench.states,
    averages: sweep.averages,
    powerDbm: sweep.powerDbm,
  };
}
