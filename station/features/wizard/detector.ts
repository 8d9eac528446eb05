// The Detector step: a run of known steps of power, a table from a file, or a law.
import {
  type Dark,
  type DetectorStep,
  reviewTables,
  runAttenuations,
  tableOf,
} from "../../../core/characterization/index.ts";
import { about, ignoreWarnings } from "../../../core/errors.ts";
import { writeDetectorTable } from "../../../core/formats/detector-table.ts";
import type { Reporter } from "../../ground/computation.ts";
import { openDetectorTable, openReadings } from "../../ground/inputs.ts";
import type { Upload } from "../../ground/request.ts";
import type { Project } from "../../project/project.ts";
import type { ProjectSettings } from "../../project/schema/settings.ts";
import type { DetectorEntry } from "../../project/schema/stored-characterization.ts";
import type { Acquisition } from "../../project/schema/wizard.ts";
import type { StoredProject } from "../../project/stored.ts";
import { freshAcquisitions } from "../../project/acquisitions.ts";

/** The run's steps so far. With `latest`, the steps before it and then `latest`. */
export async function openDetectorSteps(
  project: StoredProject,
  latest?: Acquisition,
): Promise<{ steps: DetectorStep[]; darks: Dark[] }> {
  const { settings } = project;
  const earlier = freshAcquisitions(settings, "detector");
  const takes = latest?.job.kind === "detector" ? [...earlier.slice(0, latest.job.index), latest] : earlier;
  const attenuations = runAttenuations(settings.wizard.detectorRun);
  const steps = await Promise.all(
    takes.map(async ({ path }, i) => ({
      attenuationDb: attenuations[i],
      readings: await openReadings(project.path(path), ignoreWarnings),
    })),
  );
  return { steps, darks: takes[0].darks! };
}

/** The file's text for a run whose last step is `take`. */
export async function tableOfRun(project: StoredProject, take: Acquisition): Promise<string> {
  const { steps, darks } = await openDetectorSteps(project, take);
  const table = tableOf(steps, darks);
  reviewTables(table);
  return writeDetectorTable(table);
}

/** A user's table, checked, in our own form. */
export async function importedTable({ warn }: Reporter, file: Upload): Promise<string> {
  const table = await openDetectorTable(file, warn);
  about(file.name, warn, () => reviewTables(table));
  return writeDetectorTable(table);
}

/** Sets the detector's law, and discards a run that was under way. */
export function setDetector(project: Project, detector: DetectorEntry): Promise<void> {
  return project.update((settings) => {
    settings.characterization.detector = detector;
    forgetDetectorRun(settings);
  });
}

export function forgetDetectorRun({ wizard }: ProjectSettings): void {
  wizard.takes = wizard.takes.filter(({ job }) => job.kind !== "detector");
  if (wizard.unfinished?.job.kind === "detector") delete wizard.unfinished;
}
