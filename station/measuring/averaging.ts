import { mean } from "../../core/math/statistics.ts";
import type { Channel } from "../bench/sweep.ts";

/** Readings are averaged, and not Γ, so that the flags and the uncertainty belong to the result. */
export function averageSweeps(sweeps: readonly Channel[][]): Channel[] {
  if (sweeps.length === 1) return sweeps[0];
  return sweeps.at(-1)!.map(({ readings, noise }, detector) => ({
    readings: {
      ...readings,
      values: readings.values.map((_, i) => mean(sweeps.map((channels) => channels[detector].readings.values[i]))),
    },
    noise: noise && noise / Math.sqrt(sweeps.length),
  }));
}
