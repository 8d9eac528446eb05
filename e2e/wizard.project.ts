// A prepared project, for the specs whose subject is not how its settings are typed in.
import { join } from "node:path";
import { presetSettings } from "../station/project/schema/settings.ts";
import { writeFiles } from "../testing/write-files.ts";

/** Writes a project on the simulated bench, with this many points and this load on the port, and returns its folder. */
export function preparedProject(home, { preset = "x-band", points, load, kind = "simulated" }) {
  const [folder, settings] = [join(home, "Bench"), presetSettings(preset, "Bench")];
  settings.sweep.points = points;
  settings.bench.kind = kind;
  if (load) settings.simulation.load = load;
  writeFiles(folder, { "project.json": JSON.stringify(settings) });
  return folder;
}
