// The simulated instruments on loopback ports, and a project that points at them.
import { join } from "node:path";
import { ignoreWarnings, InputError } from "../../core/errors.ts";
import { requireCoverage } from "../../core/network/grid.ts";
import { type PresetName, PRESETS } from "../../core/presets.ts";
import { type Load, loadCoverage, loadName } from "../../core/standards/load.ts";
import { type Clock, realClock } from "../../drivers/clock.ts";
import { type Assignment, type Assignments, PARTS, partsOf, unitOf } from "../../drivers/instruments/assignments.ts";
import type { DriverName } from "../../drivers/instruments/catalogue.ts";
import { portIn } from "../../drivers/loopback.ts";
import { ARDUINO_SETTINGS } from "../../drivers/simulation/devices/arduino.ts";
import { AMPLIFIER_GAIN } from "../../drivers/simulation/devices/labjack.ts";
import { factoryCharacterization } from "../../drivers/simulation/factory-data.ts";
import { type Faults, NO_FAULTS } from "../../drivers/simulation/faults.ts";
import type { InstrumentModel } from "../../drivers/simulation/models.ts";
import { MIXER, MULTIPLIER } from "../../drivers/simulation/parts.ts";
import {
  deviceFor,
  type Rig,
  RIG_SETTLING,
  type ServedRig,
  serveRig,
  simulatedRig,
} from "../../drivers/simulation/rig.ts";
import { parseFile, readUpload } from "../ground/inputs.ts";
import type { Upload } from "../ground/request.ts";
import { storeCharacterization } from "../project/characterization-files.ts";
import { isProject, SETTINGS_FILE } from "../project/folder.ts";
import { storeLoadFile } from "../project/loads.ts";
import { ProjectInUse } from "../project/lock.ts";
import { Project } from "../project/project.ts";
import { presetSettings, type ProjectSettings, sweepFrequencies } from "../project/schema/settings.ts";
import { readSettings } from "../project/versions.ts";
import { allowAll, unapprovedCommands } from "./approvals.ts";

interface RigOptions {
  preset: PresetName;
  /** The drivers apply to a new project. An existing project keeps its own. */
  detector: DriverName;
  source?: DriverName;
  shifter?: DriverName;
  stage?: DriverName;
  models?: readonly InstrumentModel[];
  /** What is on the port. For a load from a file, `name` is the file's path, unless `file` is given. */
  load: Load;
  /** The content of the load's file. */
  file?: Upload;
  faults?: Faults;
  clock?: Clock;
}

const isLockIn = (driver?: DriverName): boolean => driver === "sr830" || driver === "sr860";

export async function startRig(folder: string, options: RigOptions): Promise<ServedRig & Rig> {
  const { preset, load, models, faults = NO_FAULTS, clock = realClock } = options;
  const earlier = await earlierSettings(folder, preset);
  const settings = earlier ?? presetSettings(preset, "Simulated instruments");
  const frequencies = sweepFrequencies(settings.sweep);
  for (const coverage of loadCoverage(load)) requireCoverage(coverage, frequencies);

  const rig = simulatedRig(preset, clock, models);
  Object.assign(rig.hardware, { load, faults });
  const assigned = Object.entries(earlier?.instruments.assignments ?? {});
  const served = await serveRig(rig, {
    resources: Object.fromEntries(assigned.map(([part, { driver, resource }]) => [deviceFor(part, driver), resource])),
    controlPort: earlier?.instruments.controlPort,
  });
  const before = JSON.stringify(settings);
  try {
    if (!earlier) setUpConverters(settings, options);
    const assignments = earlier?.instruments.assignments ?? startingAssignments(settings, options);
    const trusted = !earlier || (await unapprovedCommands(assignments)).length === 0;
    for (const [part, assignment] of Object.entries(assignments)) {
      const resource = served.resources[deviceFor(part, assignment.driver)] as string | undefined;
      if (resource && portIn(resource) !== portIn(assignment.resource)) assignment.resource = resource;
    }
    // A source with no pulse input of its own is chopped by a switch behind it.
    rig.hardware.chopped = isLockIn(assignments.detector?.driver) && assignments.source?.driver !== "scpi-generator";
    if (trusted) await allowAll(assignments);
    // This is a tinySA Ultra's highest output level.
    if (!earlier && options.source === "tinysa") settings.sweep.powerDbm = -19;
    settings.bench.kind = "instruments";
    Object.assign(settings.instruments, { assignments, controlPort: served.controlPort });
    const unmoved = JSON.stringify(settings) === before;
    const project = await Project.create(folder, settings).catch((error: unknown) => {
      // A window that has the project open finds the instruments where they were.
      if (unmoved && error instanceof ProjectInUse) return undefined;
      throw error;
    });
    if (!project) return { ...rig, ...served };
    // The wizard puts this load and these faults back after each of its connections.
    const name =
      load.kind === "file"
        ? await storeLoadFile(project, options.file ?? (await readUpload(load.name)))
        : loadName(load);
    await project.update(({ simulation }) => void Object.assign(simulation, { load: name, faults }));
    if (!earlier) {
      const factory = factoryCharacterization(preset, frequencies, settings.bench.states, faults);
      const law = unitOf(assignments.detector!) === "V" ? factory.detector : undefined;
      await storeCharacterization(project, { ...factory, detector: law }, ["SIMULATED, not a measurement of hardware"]);
    }
    return { ...rig, ...served };
  } catch (error) {
    await served.close();
    throw error;
  }
}

/**
 * The settings of a project that `simulate` wrote earlier, whose ports are reused where free. Any other project is
 * refused.
 */
async function earlierSettings(folder: string, preset: PresetName): Promise<ProjectSettings | undefined> {
  if (!(await isProject(folder))) return undefined;
  const settings = await parseFile(join(folder, SETTINGS_FILE), ignoreWarnings, readSettings);
  if (settings.instruments.controlPort === undefined || settings.simulation.preset !== preset) {
    throw new InputError(`${folder} holds a project for another bench, and was left untouched; choose a new folder`);
  }
  return settings;
}

/** Enters the simulated multiplier's rating, and the harmonic mixer that a spectrum analyzer needs in that band. */
function setUpConverters({ bench, instruments }: ProjectSettings, { detector }: RigOptions): void {
  if (!bench.maps.source) return;
  instruments.ratings.source = { ceilingDbm: MULTIPLIER.ceiling };
  if (!["scpi-analyzer", "hp-8563e", "tinysa"].includes(detector)) return;
  bench.maps.oscillator = { factor: MIXER.harmonic, offsetHz: 310.7e6, driveDbm: MIXER.leastDrive + 3 };
  instruments.ratings.oscillator = { ceilingDbm: MIXER.leastDrive + 6 };
}

function startingAssignments({ bench }: ProjectSettings, options: RigOptions): Assignments {
  const { preset, detector, models = [] } = options;
  const { source = detector === "hp-8510c" ? detector : "scpi-generator", shifter = "scpi-supply" } = options;
  const maxVolts = Math.max(...PRESETS[preset].states);
  const analog = { maxVolts, settleSeconds: RIG_SETTLING };
  const { line, ...own } = ARDUINO_SETTINGS;
  const settings: Record<string, Assignment["settings"]> = {
    "source custom": { ...line, ...own.source },
    "shifter custom": { ...line, ...own.shifter, ...analog },
    "detector custom": { ...line, ...own.detector },
    "source scpi-generator": { settleSeconds: 0 },
    "shifter grbl": { ...analog, feed: 3000, startSeconds: 0 },
    "source hp-8510c": { settleSeconds: 0 },
    "shifter scpi-supply": analog,
    "shifter labjack": { ...analog, output: maxVolts > 5 ? "TDAC0" : "DAC0" },
    "detector labjack": models.includes("T4") ? { input: 1, gain: AMPLIFIER_GAIN } : {},
    "detector scpi-dmm": { cycles: 0.2 },
  };
  const further = detector === "labjack" || isLockIn(detector) ? detector : "scpi-dmm";
  if (bench.channels > 1 && detector !== further)
    throw new InputError(
      "the simulated six-port's diodes are wired to multimeters, lock-in amplifiers and a LabJack; choose one of those",
    );
  const drivers: Record<string, DriverName> = { source, oscillator: "scpi-generator", shifter, detector, vna: "pna" };
  const assigned = partsOf(bench).flatMap(({ part }) => {
    const driver = drivers[part] ?? further;
    const input = part === "reference" ? 7 : Number(part.at(-1));
    const own = driver === "labjack" && input ? { input } : settings[`${PARTS[part].role} ${driver}`];
    const chopping = isLockIn(detector) && {
      ...(part === "source" && driver === "scpi-generator" && { chopped: true }),
      ...(part !== "detector" && driver === detector && { reference: "external" }),
    };
    return part === "secondDetector" ? [] : [[part, { driver, resource: "", settings: { ...own, ...chopping } }]];
  });
  const switchless = options.stage === "marlin" && models.includes("Marlin-no-switches") && { switches: false };
  const stage = options.stage && { driver: options.stage, resource: "", settings: { startSeconds: 0, ...switchless } };
  return { ...(Object.fromEntries(assigned) as Assignments), ...(stage && { stage }) };
}
