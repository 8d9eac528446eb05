import { join } from "node:path";
import { presetSettings } from "../station/project/schema/settings.ts";
import { writeFiles } from "./write-files.ts";

/**
 * A project that was left stopped, so that a window opens on it without starting Run. The simulator's noise is then the
 * same in every run of a spec. Any further options are the sweep's settings.
 */
export function idleProject(home, { preset = "x-band", kind = "simulated", load, ...sweep } = {}) {
  const [folder, settings] = [join(home, "Bench"), presetSettings(preset, "Bench")];
  Object.assign(settings.sweep, sweep);
  settings.bench.kind = kind;
  if (load) settings.simulation.load = load;
  writeFiles(folder, { "project.json": JSON.stringify(settings), "kept/heldTrace.json": '{"basis":{},"value":{}}' });
  return folder;
}
