// The project's characterization and standards: their section of project.json, and their files beside it.
import { z } from "zod";
import type { Characterization } from "../../core/calibration/characterization.ts";
import type { Standard } from "../../core/calibration/standard.ts";
import type { DetectorLaw } from "../../core/detector/law.ts";
import { InputError, type Warn } from "../../core/errors.ts";
import { writeDetectorTable } from "../../core/formats/detector-table.ts";
import { writeSystem } from "../../core/formats/system.ts";
import { parseGuide } from "../../core/network/waveguide.ts";
import { factoryCharacterization } from "../../drivers/simulation/factory-data.ts";
import { openDetectorTable, openReadings, openSystem } from "../files/inputs.ts";
import { openProjectLoad, projectPath } from "./paths.ts";
import type { Project } from "./project.ts";

const takenAt = z.iso.datetime();

export const characterizationSchema = z.strictObject({
  /** Absent, a simulated bench uses the system that it comes with. */
  system: z.strictObject({ folder: projectPath, takenAt }).optional(),
  /** Absent, a simulated bench uses the table that it comes with, and volts from a real one are taken as square law. */
  detector: z
    .discriminatedUnion("kind", [
      z.strictObject({ kind: z.literal("square") }),
      z.strictObject({
        kind: z.literal("log"),
        voltsPerDb: z.number().refine((slope) => slope !== 0),
        interceptDbm: z.number(),
      }),
      z.strictObject({ kind: z.literal("table"), file: projectPath, takenAt }),
    ])
    .optional(),
  standards: z
    .array(
      z.strictObject({
        readings: projectPath,
        load: z.string().max(300),
        tolerance: z.number().min(0).max(1).optional(),
        takenAt,
      }),
    )
    .max(64)
    .default([]),
});

/** `frequencies` is the grid for the data that a simulated bench comes with. */
export async function openCharacterization(
  project: Project,
  frequencies: Float64Array,
  warn: Warn,
): Promise<Characterization> {
  const { bench, simulation, characterization } = project.settings;
  const { system, detector } = characterization;
  const factory =
    bench.kind === "simulated" && !(system && detector)
      ? factoryCharacterization(simulation.preset, frequencies, bench.states, simulation.faults.noIsolators)
      : undefined;
  const states = system ? await openSystem(project.path(system.folder), warn) : factory?.system;
  if (!states) throw new InputError("this bench has not been characterized; do that on the Characterize screen");
  const law: DetectorLaw | undefined =
    detector?.kind === "table"
      ? { kind: "table", table: await openDetectorTable(project.path(detector.file), warn) }
      : detector;
  return { system: states, detector: law ?? factory?.detector, guide: parseGuide(bench.guide) };
}

export function openStandards(project: Project, warn: Warn): Promise<Standard[]> {
  return Promise.all(
    project.settings.characterization.standards.map(async ({ readings, load, tolerance }) => ({
      name: readings,
      readings: await openReadings(project.path(readings), warn),
      load: await openProjectLoad(project, load, warn),
      tolerance,
    })),
  );
}

/** Makes this the project's characterization. `comments` head the system's files. */
export async function storeCharacterization(
  project: Project,
  { system, detector }: Characterization,
  comments: string[],
): Promise<void> {
  const now = new Date().toISOString();
  for (const { name, text } of writeSystem(system, comments)) await project.writeFile(`system/${name}`, text);
  if (detector?.kind === "table") await project.writeFile("detector.csv", writeDetectorTable(detector.table));
  await project.update(({ characterization }) => {
    characterization.system = { folder: "system", takenAt: now };
    characterization.detector =
      detector?.kind === "table" ? { kind: "table", file: "detector.csv", takenAt: now } : detector;
  });
}
