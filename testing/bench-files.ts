import { writeReadings } from "../core/formats/readings/write.ts";
import { writeSystem } from "../core/formats/system.ts";

/** A system and named sweeps as files for `scratchFolder`. */
export function benchFiles(system, sweeps, folder = "system") {
  return Object.fromEntries([
    ...writeSystem(system).map(({ name, text }) => [`${folder}/${name}`, text]),
    ...Object.entries(sweeps).map(([name, readings]) => [name, writeReadings(readings)]),
  ]);
}
