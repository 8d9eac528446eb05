// The route of a plate and a sliding short: its sweeps so far, and how they are doing.
import { sameJob } from "../../../core/characterization/jobs.ts";
import { type SlideProgress, slideProgress } from "../../../core/characterization/power/slide-progress.ts";
import { ignoreWarnings } from "../../../core/errors.ts";
import { openDetectorLaw } from "../../project/characterization-files.ts";
import { chosenLoads, portOf } from "../../project/kit.ts";
import { sweepFrequencies } from "../../project/schema/settings.ts";
import type { Take } from "../../project/schema/wizard.ts";
import type { StoredProject } from "../../project/stored.ts";
import { freshTakes, openLoadTake } from "../../project/takes.ts";

/** With `latest`, which is not in use yet, in the place of any earlier sweep of its job. */
export async function slideSoFar(project: StoredProject, latest?: Take): Promise<SlideProgress> {
  const { settings } = project;
  const known = chosenLoads(settings, "slide");
  const earlier = freshTakes(settings).filter(
    ({ job }) =>
      (job.kind === "slide" || (job.kind === "power" && known.includes(job.load))) &&
      !(latest && sameJob(job, latest.job)),
  );
  const standards = await Promise.all(
    [...earlier, ...(latest ? [latest] : [])].map((take) => openLoadTake(project, take)),
  );
  const detector = await openDetectorLaw(project, sweepFrequencies(settings.sweep), ignoreWarnings);
  return slideProgress(standards, { detector, guide: portOf(settings).guide });
}
