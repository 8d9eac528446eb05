// The route of a plate and a sliding short: the checks and the accuracy of its sweeps so far.
import { sameJob, slideProgress, type SlideProgress } from "../../../core/characterization/index.ts";
import { ignoreWarnings } from "../../../core/errors.ts";
import { chosenLoads } from "../../project/kit.ts";
import type { Acquisition } from "../../project/schema/wizard.ts";
import type { StoredProject } from "../../project/stored.ts";
import { freshAcquisitions, openLoadAcquisition } from "../../project/acquisitions.ts";
import { openPowerBench } from "./system.ts";

/** `latest` is a sweep that is not in use yet. It replaces any earlier sweep of the same job. */
export async function slideSoFar(project: StoredProject, latest?: Acquisition): Promise<SlideProgress> {
  const { settings } = project;
  const known = chosenLoads(settings, "slide");
  const earlier = freshAcquisitions(settings).filter(
    ({ job }) =>
      (job.kind === "slide" || (job.kind === "power" && known.includes(job.load))) &&
      !(latest && sameJob(job, latest.job)),
  );
  const standards = await Promise.all(
    [...earlier, ...(latest ? [latest] : [])].map((take) => openLoadAcquisition(project, take)),
  );
  return slideProgress(standards, await openPowerBench(project, ignoreWarnings));
}
