// The files of the project's characterization and standards.
import { stat } from "node:fs/promises";
import { type Characterization, FEWEST_POSITIONS, isSliding, type Standard } from "../../core/calibration/index.ts";
import type { DetectorLaw } from "../../core/detector/law.ts";
import { InputError, type Warn } from "../../core/errors.ts";
import { writeDetectorTable } from "../../core/formats/detector-table.ts";
import { writeSystem } from "../../core/formats/system.ts";
import { parseGuide } from "../../core/network/waveguide.ts";
import { loadTitle } from "../../core/standards/load.ts";
import { factoryCharacterization } from "../../drivers/simulation/factory-data.ts";
import { openDetectorTable, openReadings, openSystem } from "../ground/inputs.ts";
import { openProjectLoad } from "./loads.ts";
import type { Project } from "./project.ts";
import { type Basis, basisOf, whyStale } from "./dependencies.ts";
import type { DetectorEntry } from "./schema/stored-characterization.ts";
import { describeOlder } from "./standards.ts";
import type { StoredProject } from "./stored.ts";

function requireFresh(project: StoredProject, what: string, step: string, basis: Basis | undefined): void {
  const reason = whyStale(project.settings, basis);
  if (reason) throw new InputError(`${what} is stale, as ${reason}; redo the ${step} step on the Characterize screen`);
}

/** `frequencies` is the grid for a simulated bench's factory table. */
export async function openDetectorLaw(
  project: StoredProject,
  frequencies: Float64Array,
  warn: Warn,
): Promise<DetectorLaw | undefined> {
  const {
    bench,
    simulation,
    characterization: { detector },
  } = project.settings;
  if (!detector && bench.kind === "simulated")
    return factoryCharacterization(simulation.preset, frequencies, [], bench).detector;
  if (detector?.kind !== "table") return detector;
  requireFresh(project, "the detector table", "Detector", detector.basis);
  return { kind: "table", table: await openDetectorTable(project.path(detector.file), warn) };
}

/** Refuses a stale characterization. `frequencies` is the grid for a simulated bench's factory data. */
export async function openCharacterization(
  project: StoredProject,
  frequencies: Float64Array,
  warn: Warn,
): Promise<Characterization> {
  const {
    bench,
    simulation,
    characterization: { system },
  } = project.settings;
  if (!system && bench.kind !== "simulated") {
    throw new InputError("this bench has not been characterized; do that on the Characterize screen");
  }
  requireFresh(project, "the system", "System", system?.basis);
  const detector = await openDetectorLaw(project, frequencies, warn);
  return {
    system: system
      ? await openSystem(project.path(system.folder), warn)
      : factoryCharacterization(simulation.preset, frequencies, bench.states, { ...simulation.faults, ...bench })
          .system,
    detector,
    guide: parseGuide(bench.guide),
  };
}

/** Leaves out stale standards, with a warning. */
export async function openStandards(project: StoredProject, warn: Warn): Promise<Standard[]> {
  const { settings } = project;
  const fresh = settings.characterization.standards.filter(({ load, basis }) => {
    const reason = whyStale(settings, basis);
    if (reason) warn(`the standard ${loadTitle(load)} is stale, as ${reason}, and was not used; measure it again`);
    return !reason;
  });
  const older = describeOlder(settings);
  if (older) warn(older);
  const standards = await Promise.all(
    fresh.map(async ({ readings, load, tolerance }) => ({
      name: readings,
      readings: await openReadings(project.path(readings), warn),
      load: await openProjectLoad(project, load, warn),
      tolerance,
    })),
  );
  const positions = standards.filter(isSliding).length;
  if (positions === 0 || positions >= FEWEST_POSITIONS) return standards;
  warn(
    `the sliding load was not used, as it needs at least three positions and has ${positions}; measure five or more`,
  );
  return standards.filter((standard) => !isSliding(standard));
}

/**
 * `system`, then `system-2`, and so on. A file that project.json names is never overwritten, so a crash cannot leave it
 * half replaced.
 */
async function unusedName(project: Project, stem: string, ending = ""): Promise<string> {
  for (let count = 1; ; count++) {
    const name = `${stem}${count > 1 ? `-${count}` : ""}${ending}`;
    if (!(await stat(project.path(name)).catch(() => undefined))) return name;
  }
}

/** Returns the new folder. */
export async function storeSystemFiles(
  project: Project,
  files: readonly { name: string; text: string }[],
): Promise<string> {
  const folder = await unusedName(project, "system");
  for (const { name, text } of files) await project.writeFile(`${folder}/${name}`, text);
  return folder;
}

/** Writes a table's text to a new file, and returns it as project.json names it. */
export async function storeDetectorTable(project: Project, text: string, basis?: Basis): Promise<DetectorEntry> {
  const file = await unusedName(project, "detector", ".csv");
  await project.writeFile(file, text);
  return { kind: "table", file, takenAt: new Date().toISOString(), basis };
}

/** Makes this the project's characterization, for its present control values and any instruments. `comments` head the system's files. */
export async function storeCharacterization(
  project: Project,
  { system, detector }: Characterization,
  comments: string[],
): Promise<void> {
  const folder = await storeSystemFiles(project, writeSystem(system, comments));
  const law =
    detector?.kind === "table"
      ? await storeDetectorTable(project, writeDetectorTable(detector.table), basisOf(project.settings, ["bench"]))
      : detector;
  await project.update((settings) => {
    settings.characterization.system = {
      folder,
      takenAt: new Date().toISOString(),
      basis: basisOf(settings, ["bench", "states", "channels"]),
    };
    settings.characterization.detector = law;
  });
}
