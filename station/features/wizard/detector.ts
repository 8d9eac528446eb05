// The Detector step: a run of known steps of power, a table from a file, or a law.
import { type DetectorStep, reviewTable, tableOf } from "../../../core/characterization/detector-run.ts";
import { runAttenuations } from "../../../core/characterization/jobs.ts";
import type { Dark } from "../../../core/characterization/slips.ts";
import { about, ignoreWarnings, type Warn } from "../../../core/errors.ts";
import { readDetectorTable } from "../../../core/formats/detector-table.ts";
import { decodeText } from "../../../core/formats/text.ts";
import { openReadings } from "../../ground/inputs.ts";
import { writeDetectorLaw } from "../../project/characterization-files.ts";
import type { Project } from "../../project/project.ts";
import type { ProjectSettings } from "../../project/schema/settings.ts";
import type { Upload } from "../../ground/request.ts";
import { basisOf } from "../../project/staleness.ts";
import type { Take } from "../../project/schema/wizard.ts";
import { rawPath } from "../../project/paths.ts";
import { freshTakes } from "../../project/takes.ts";

export type DetectorEntry = ProjectSettings["characterization"]["detector"];

/** The run so far; or with `latest`, as far as that step and ending in it. */
export async function openDetectorSteps(
  project: Project,
  latest?: Take,
): Promise<{ steps: DetectorStep[]; dark: Dark }> {
  const { settings } = project;
  const earlier = freshTakes(settings, "detector");
  const takes = latest?.job.kind === "detector" ? [...earlier.slice(0, latest.job.index), latest] : earlier;
  const attenuations = runAttenuations(settings.wizard.detectorRun);
  const steps = await Promise.all(
    takes.map(async ({ path }, i) => ({
      attenuationDb: attenuations[i],
      readings: await openReadings(project.path(path), ignoreWarnings),
    })),
  );
  return { steps, dark: takes[0].dark! };
}

/** Writes the table of a run whose last step is `take`. */
export async function finishDetectorRun(project: Project, take: Take): Promise<DetectorEntry> {
  const { steps, dark } = await openDetectorSteps(project, take);
  const table = tableOf(steps, dark);
  reviewTable(table, dark.level);
  return writeDetectorLaw(project, { kind: "table", table }, basisOf(project.settings, ["bench"]));
}

export async function importDetectorTable(project: Project, { name, bytes }: Upload, warn: Warn): Promise<void> {
  const table = about(name, warn, (warn) => readDetectorTable(decodeText(bytes), warn));
  about(name, warn, () => reviewTable(table));
  await project.writeFile(rawPath("wizard", name), bytes);
  await setDetector(project, await writeDetectorLaw(project, { kind: "table", table }));
}

/** A run that was under way is given up. */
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
