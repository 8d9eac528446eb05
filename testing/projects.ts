import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { virtualClock } from "../drivers/clock.ts";
import { presetSettings } from "../station/project/schema/settings.ts";
import { openStation } from "../station/station.ts";
import { scratchFolder } from "./files.ts";

/** A data folder for this test alone. */
export function freshHome() {
  const home = scratchFolder();
  vi.stubEnv("STANDWAVE_HOME", home);
  onTestFinished(() => void vi.unstubAllEnvs());
  return home;
}

/** A project of five points on the simulated X-band bench. */
export function smallProject(change = () => {}, folder = scratchFolder()) {
  const settings = presetSettings("x-band", "Small");
  settings.sweep.points = 5;
  change(settings);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "project.json"), JSON.stringify(settings, null, 2));
  return folder;
}

/** A station that never waits for its simulator, and is closed when the test ends. */
export async function testStation(options) {
  const station = await openStation({ simulationClock: virtualClock(), ...options });
  onTestFinished(() => station.close());
  return station;
}

/** Every file under a folder but the locks, with its content. */
export function contents(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  const paths = entries
    .filter((entry) => entry.isFile() && !entry.name.startsWith(".lock-"))
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [path.slice(folder.length + 1), readFileSync(path, "utf8")]));
}
