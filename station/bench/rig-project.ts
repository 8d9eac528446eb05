// The simulated instruments on loopback ports, and a project that points at them.
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { ignoreWarnings, InputError } from "../../core/errors.ts";
import { requireCoverage } from "../../core/network/grid.ts";
import { type PresetName, PRESETS } from "../../core/presets.ts";
import { type Load, loadCoverage, loadName } from "../../core/standards/load.ts";
import { type Clock, realClock } from "../../drivers/clock.ts";
import type { Assignment, Assignments } from "../../drivers/instruments/assignments.ts";
import { factoryCharacterization } from "../../drivers/simulation/factory-data.ts";
import {
  portIn,
  type Rig,
  RIG_SETTLING,
  type RigInstrument,
  type ServedRig,
  serveRig,
  simulatedRig,
} from "../../drivers/simulation/rig.ts";
import { parseFile } from "../ground/inputs.ts";
import { storeCharacterization } from "../project/characterization-files.ts";
import { isProject, SETTINGS_FILE } from "../project/folder.ts";
import { storeLoadFile } from "../project/loads.ts";
import { ProjectInUse } from "../project/lock.ts";
import { Project } from "../project/project.ts";
import { presetSettings, type ProjectSettings, readSettings, sweepFrequencies } from "../project/schema/settings.ts";

export interface RigOptions {
  preset: PresetName;
  /** For a new project. One that exists keeps its own. */
  detector: RigInstrument;
  /** A file's name is its path. */
  load: Load;
  clock?: Clock;
}

export async function startRig(folder: string, options: RigOptions): Promise<ServedRig & Rig> {
  const { preset, detector, load, clock = realClock } = options;
  const earlier = await earlierSettings(folder, preset);
  const settings = earlier ?? presetSettings(preset, "Simulated instruments");
  const frequencies = sweepFrequencies(settings.sweep);
  for (const coverage of loadCoverage(load)) requireCoverage(coverage, frequencies);

  const rig = simulatedRig(preset, clock);
  rig.hardware.load = load;
  const assigned = Object.values(earlier?.instruments.assignments ?? {});
  const served = await serveRig(rig, {
    resources: Object.fromEntries(assigned.map(({ driver, resource }) => [driver, resource])),
    controlPort: earlier?.instruments.controlPort,
  });
  const before = JSON.stringify(settings);
  try {
    const assignments = earlier?.instruments.assignments ?? startingAssignments(preset, detector);
    for (const assignment of Object.values(assignments)) {
      const resource = served.resources[assignment.driver as RigInstrument] as string | undefined;
      if (resource && portIn(resource) !== portIn(assignment.resource)) assignment.resource = resource;
    }
    settings.bench.kind = "instruments";
    Object.assign(settings.instruments, { assignments, controlPort: served.controlPort });
    const unmoved = JSON.stringify(settings) === before;
    const project = await Project.create(folder, settings).catch((error: unknown) => {
      // A window that has the project open finds the instruments where they were.
      if (unmoved && error instanceof ProjectInUse) return undefined;
      throw error;
    });
    if (!project) return { ...rig, ...served };
    // The wizard puts this load back after each of its connections.
    const name =
      load.kind === "file"
        ? await storeLoadFile(project, { name: basename(load.name), bytes: await readFile(load.name) })
        : loadName(load);
    await project.update(({ simulation }) => void (simulation.load = name));
    if (!earlier) {
      const factory = factoryCharacterization(preset, frequencies, settings.bench.states);
      const law = detector === "scpi-dmm" || detector === "fluke-8840a" ? factory.detector : undefined;
      await storeCharacterization(project, { ...factory, detector: law }, ["SIMULATED, not a measurement of hardware"]);
    }
    return { ...rig, ...served };
  } catch (error) {
    await served.close();
    throw error;
  }
}

/** Only a project that was written here is served again, on its own ports where they are free. */
async function earlierSettings(folder: string, preset: PresetName): Promise<ProjectSettings | undefined> {
  if (!(await isProject(folder))) return undefined;
  const settings = await parseFile(join(folder, SETTINGS_FILE), ignoreWarnings, readSettings);
  if (settings.instruments.controlPort === undefined || settings.simulation.preset !== preset) {
    throw new InputError(`${folder} holds a project for another bench, and was left untouched; choose a new folder`);
  }
  return settings;
}

function startingAssignments(preset: PresetName, detector: RigInstrument): Assignments {
  const assign = (driver: RigInstrument, settings: Assignment["settings"] = {}): Assignment => ({
    driver,
    resource: "",
    settings,
  });
  return {
    source: assign(detector === "hp-8510c" ? detector : "scpi-generator", { settleSeconds: 0 }),
    shifter: assign("scpi-supply", { maxVolts: Math.max(...PRESETS[preset].states), settleSeconds: RIG_SETTLING }),
    detector: assign(detector, detector === "scpi-dmm" ? { cycles: 0.2 } : {}),
    vna: assign("pna"),
  };
}
