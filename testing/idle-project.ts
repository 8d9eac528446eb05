import { join } from "node:path";
import { presetSettings } from "../station/project/schema/settings.ts";
import { writeFiles } from "./write-files.ts";

/** A project on the simulated X-band bench that was left stopped, so that a window opens on it without starting Run. */
export function idleProject(home, sweep = {}) {
  const [folder, settings] = [join(home, "idle"), presetSettings("x-band", "Idle")];
  Object.assign(settings.sweep, sweep);
  writeFiles(folder, { "project.json": JSON.stringify(settings), "kept/heldTrace.json": '{"basis":{},"value":{}}' });
  return folder;
}
