// From the project's settings to a bench.
import type { ReadingUnit } from "../../core/detector/readings.ts";
import { InputError } from "../../core/errors.ts";
import { PRESETS } from "../../core/presets.ts";
import type { Bench } from "../../drivers/roles.ts";
import { embeddedBench } from "../../drivers/simulation/embedded-bench.ts";
import type { ProjectSettings } from "../project/settings.ts";
import type { Simulation } from "../simulation/simulation.ts";

/** What is known of the bench before anything is connected. */
export interface BenchOutline {
  description: string;
  simulated: boolean;
  /** Of the detector that measures. */
  unit: ReadingUnit;
}

/** The settings whose change calls for connecting anew. */
export function connectionSettings({ bench, simulation }: Readonly<ProjectSettings>): unknown {
  return [bench.kind, simulation.preset];
}

export function outlineBench({ simulation }: Readonly<ProjectSettings>): BenchOutline {
  return { description: `Simulated ${PRESETS[simulation.preset].title} bench`, simulated: true, unit: "V" };
}

export async function connectBench(settings: Readonly<ProjectSettings>, simulation: Simulation): Promise<Bench> {
  if (settings.bench.kind !== "simulated") throw new InputError("no instruments are assigned to this bench");
  return embeddedBench(await simulation.hardware());
}
