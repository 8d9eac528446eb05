// The project's characterization and standards: their section of project.json, and their files beside it.
import { stat } from "node:fs/promises";
import { z } from "zod";
import type { Characterization } from "../../core/calibration/characterization.ts";
import type { Standard } from "../../core/calibration/standard.ts";
import { loadTitle, ROUTES } from "../../core/characterization/jobs.ts";
import type { DetectorLaw } from "../../core/detector/law.ts";
import { InputError, type Warn } from "../../core/errors.ts";
import type { System } from "../../core/estimation/system.ts";
import { writeDetectorTable } from "../../core/formats/detector-table.ts";
import { writeSystem } from "../../core/formats/system.ts";
import { parseGuide } from "../../core/network/waveguide.ts";
import { factoryCharacterization } from "../../drivers/simulation/factory-data.ts";
import { openDetectorTable, openReadings, openSystem } from "../ground/inputs.ts";
import { type Basis, basisOf, basisSchema, findingsSchema, whyStale } from "./staleness.ts";
import { openProjectLoad, projectPath } from "./paths.ts";
import type { Project } from "./project.ts";

const takenAt = z.iso.datetime();
/** What it was taken with. Absent, it is never stale. */
const basis = basisSchema.optional();

export const detectorLawSchema = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("square") }),
  z.strictObject({
    kind: z.literal("log"),
    voltsPerDb: z.number().refine((slope) => slope !== 0, "the slope cannot be zero"),
    interceptDbm: z.number(),
  }),
]);

const detectorSchema = z.discriminatedUnion("kind", [
  ...detectorLawSchema.options,
  z.strictObject({ kind: z.literal("table"), file: projectPath, takenAt, basis }),
]);

export const characterizationSchema = z.strictObject({
  /** Absent, a simulated bench uses the system that it comes with. */
  system: z
    .strictObject({
      folder: projectPath,
      takenAt,
      basis,
      route: z.enum(ROUTES).optional(),
      /** The known loads that it was inferred from. */
      loads: z.array(z.string().max(300)).max(64).optional(),
      findings: findingsSchema.optional(),
    })
    .optional(),
  /** Absent, a simulated bench uses the table that it comes with, and volts from a real one are taken as square law. */
  detector: detectorSchema.optional(),
  standards: z
    .array(
      z.strictObject({
        readings: projectPath,
        load: z.string().max(300),
        tolerance: z.number().min(0).max(1).optional(),
        takenAt,
        basis,
      }),
    )
    .max(64)
    .default([]),
});

function requireFresh(project: Project, what: string, step: string, basis: Basis | undefined): void {
  const reason = whyStale(project.settings, basis);
  if (reason) throw new InputError(`${what} is stale, as ${reason}; redo the ${step} step on the Characterize screen`);
}

/** `frequencies` is the grid for the table that a simulated bench comes with. */
export async function openDetectorLaw(
  project: Project,
  frequencies: Float64Array,
  warn: Warn,
): Promise<DetectorLaw | undefined> {
  const {
    bench,
    simulation,
    characterization: { detector },
  } = project.settings;
  if (!detector && bench.kind === "simulated")
    return factoryCharacterization(simulation.preset, frequencies, []).detector;
  if (detector?.kind !== "table") return detector;
  requireFresh(project, "the detector table", "Detector", detector.basis);
  return { kind: "table", table: await openDetectorTable(project.path(detector.file), warn) };
}

/** Refuses one that is stale. `frequencies` is the grid for the data that a simulated bench comes with. */
export async function openCharacterization(
  project: Project,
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
      : factoryCharacterization(simulation.preset, frequencies, bench.states, simulation.faults.noIsolators).system,
    detector,
    guide: parseGuide(bench.guide),
  };
}

/** Leaves out, with a warning, those that are stale. */
export function openStandards(project: Project, warn: Warn): Promise<Standard[]> {
  const { settings } = project;
  const fresh = settings.characterization.standards.filter(({ load, basis }) => {
    const reason = whyStale(settings, basis);
    if (reason) warn(`the standard ${loadTitle(load)} is stale, as ${reason}, and was not used; measure it again`);
    return !reason;
  });
  return Promise.all(
    fresh.map(async ({ readings, load, tolerance }) => ({
      name: readings,
      readings: await openReadings(project.path(readings), warn),
      load: await openProjectLoad(project, load, warn),
      tolerance,
    })),
  );
}

/** `system`, then `system-2`: what project.json points at is never written over, so it is never half replaced. */
async function unusedName(project: Project, stem: string, ending = ""): Promise<string> {
  for (let count = 1; ; count++) {
    const name = `${stem}${count > 1 ? `-${count}` : ""}${ending}`;
    if (!(await stat(project.path(name)).catch(() => undefined))) return name;
  }
}

/** Returns the new folder. `comments` head its files. */
export async function writeSystemFolder(project: Project, system: System, comments: string[]): Promise<string> {
  const folder = await unusedName(project, "system");
  for (const { name, text } of writeSystem(system, comments)) await project.writeFile(`${folder}/${name}`, text);
  return folder;
}

/** Returns the law as project.json names it, having written a table to a new file. */
export async function writeDetectorLaw(
  project: Project,
  law: DetectorLaw,
  basis?: Basis,
): Promise<z.output<typeof detectorSchema>> {
  if (law.kind !== "table") return law;
  const file = await unusedName(project, "detector", ".csv");
  await project.writeFile(file, writeDetectorTable(law.table));
  return { kind: "table", file, takenAt: new Date().toISOString(), basis };
}

/** Makes this the project's characterization, for its present control values. `comments` head the system's files. */
export async function storeCharacterization(
  project: Project,
  { system, detector }: Characterization,
  comments: string[],
): Promise<void> {
  const folder = await writeSystemFolder(project, system, comments);
  const law = detector && (await writeDetectorLaw(project, detector, basisOf(project.settings, ["bench"])));
  await project.update((settings) => {
    settings.characterization.system = {
      folder,
      takenAt: new Date().toISOString(),
      basis: basisOf(settings, ["bench", "states"]),
    };
    settings.characterization.detector = law;
  });
}
