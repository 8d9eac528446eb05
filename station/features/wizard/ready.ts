import {
  type Job,
  jobTitle,
  type Mistake,
  needsMicrometer,
  possibleMistakes,
  routeRefusal,
  runAttenuations,
} from "../../../core/characterization/index.ts";
import { ignoreWarnings, InputError } from "../../../core/errors.ts";
import { checkStateCount } from "../../../core/model/index.ts";
import { checkBand, parseGuide } from "../../../core/network/waveguide.ts";
import { outlineBench } from "../../bench/outline.ts";
import { calibrateProject } from "../../measuring/calibration-input.ts";
import { openCharacterization } from "../../project/characterization-files.ts";
import { checkedLoad } from "../../project/kit.ts";
import { stateCount, evenFrequencies } from "../../project/schema/settings.ts";
import type { StoredProject } from "../../project/stored.ts";
import { freshAcquisition, freshAcquisitions } from "../../project/acquisitions.ts";
import { usedLoads } from "./progress.ts";
import { requireNext } from "./qualify.ts";

/** Refuses a job whose sweep would be useless, before it is taken. Returns the job with its load's canonical name. */
export async function readyJob(project: StoredProject, asked: Job, mistake: Mistake | undefined): Promise<Job> {
  const job =
    "load" in asked && !(asked.kind === "verify" && asked.load === "slide")
      ? { ...asked, load: await checkedLoad(project, asked.load, asked.kind !== "verify") }
      : asked;
  const { settings } = project;
  if (mistake && !possibleMistakes(job, settings.bench.states.length > 1).includes(mistake))
    throw new InputError(`the mistake ${mistake} cannot be made here`);
  const refusal = (job.kind === "vna" || job.kind === "s21") && routeRefusal(job.kind, settings.bench.channels);
  if (refusal) throw new InputError(`${refusal}; choose a route with no VNA`);
  const [guide, frequencies] = [parseGuide(settings.bench.guide), evenFrequencies(settings.sweep)];
  checkBand(guide, frequencies, ignoreWarnings);
  if (job.kind === "detector") {
    if (outlineBench(settings).unit !== "V") throw new InputError("this detector reads power, so it needs no table");
    const next = Math.min(
      freshAcquisitions(settings, "detector").length,
      runAttenuations(settings.wizard.detectorRun).length - 1,
    );
    if (job.index > next) throw new InputError(`the detector's steps are read in order, and step ${next + 1} is next`);
  }
  if (job.kind === "slide") {
    if (job.index > 0 && !freshAcquisition(settings, { ...job, index: 0 }))
      throw new InputError("the slide's depths are counted from the plate; measure the plate first");
    if (job.index > 0 && job.depth === undefined && needsMicrometer(guide, frequencies))
      throw new InputError("this band is too narrow to show the slide's depth; type in its micrometer's reading");
  }
  if (job.kind === "qualify") requireNext(settings, job);
  if (job.kind === "review" || job.kind === "standard" || job.kind === "qualify") {
    const { system } = await openCharacterization(project, frequencies, ignoreWarnings);
    checkStateCount(system, "the bench", stateCount(settings.bench));
  }
  if (job.kind === "verify") {
    if (job.load === "slide" && settings.characterization.system?.route !== "slide")
      throw new InputError("a slide can verify only a system that was made with it; choose a known load");
    if (job.load !== "slide" && usedLoads(settings).includes(job.load)) {
      throw new InputError(
        `${jobTitle(job)} went into this characterization, so it cannot verify it; choose another load`,
      );
    }
    await calibrateProject(project, ignoreWarnings);
  }
  return job;
}
