// Checks a sweep as soon as it is taken.
import { isSliding, type Standard } from "../../../core/calibration/index.ts";
import {
  checkConnection,
  checkReflections,
  checkStep,
  describeSignals,
  type Expectation,
  findMistakenPowerLoad,
  findMistake,
  identifyLoad,
  inferFromS21,
  type Job,
  jobLoad,
  jobTitle,
  lawPolarities,
  measuredNoise,
  readsAlike,
  reviewSystem,
  sameJob,
  usesVna,
  verify,
} from "../../../core/characterization/index.ts";
import { ignoreWarnings, InputError } from "../../../core/errors.ts";
import type { Plot } from "../../../core/figures/plot.ts";
import { readingsPlot, transmissionPlots } from "../../../core/figures/wizard-plots.ts";
import { fail, type Finding, gravest } from "../../../core/finding.ts";
import { abs, distance } from "../../../core/math/complex.ts";
import { median } from "../../../core/math/statistics.ts";
import { type Trace, valueAt } from "../../../core/network/trace.ts";
import { loadReflection } from "../../../core/standards/load.ts";
import { openCalibrationInput } from "../../measuring/calibration-input.ts";
import { openCharacterization, openDetectorLaw } from "../../project/characterization-files.ts";
import { openKit, portOf } from "../../project/kit.ts";
import { openProjectLoad } from "../../project/loads.ts";
import { evenFrequencies } from "../../project/schema/settings.ts";
import type { Acquisition } from "../../project/schema/wizard.ts";
import { whyStale } from "../../project/dependencies.ts";
import type { StoredProject } from "../../project/stored.ts";
import { freshAcquisitions, openLoadAcquisition, openVnaAcquisition } from "../../project/acquisitions.ts";
import { openDetectorSteps } from "./detector.ts";
import { slideSoFar } from "./slide.ts";
import { isScaled, openConnections, openTransmissions } from "./system.ts";

interface SweepCheck {
  /** A failure among these keeps the sweep out of use, unless the user insists. */
  mistakes: Finding[];
  /** What the sweep shows of the bench, good or bad. */
  results?: Finding[];
  /** For a slide: whether there are now enough positions. */
  enough?: boolean;
}

/** Loads whose Γ differ by less than this may give similar readings. */
const DISTINCT = 0.1;
/** The least |Γ| whose standing wave shows on any useful bench. */
const REFLECTIVE = 0.2;

async function gammaOf(project: StoredProject, job: Job): Promise<Trace> {
  const { settings } = project;
  const load = await openProjectLoad(project, jobLoad(job)!, ignoreWarnings);
  return loadReflection(load, evenFrequencies(settings.sweep), portOf(settings), ignoreWarnings);
}

const typicalOf = (trace: Trace, valueOf: (point: number) => number): number =>
  median(trace.re.map((_, point) => valueOf(point)));

/** Those of the sweeps whose load differs enough from the job's to give different readings. */
async function ofOtherLoads(project: StoredProject, job: Job, takes: Acquisition[]): Promise<Acquisition[]> {
  const own = await gammaOf(project, job);
  const others: Acquisition[] = [];
  for (const take of takes) {
    const gamma = await gammaOf(project, take.job).catch(() => own);
    if (typicalOf(own, (point) => distance(valueAt(own, point), valueAt(gamma, point))) > DISTINCT) others.push(take);
  }
  return others;
}

async function lawInForce(project: StoredProject) {
  const { settings } = project;
  const { detector } = settings.characterization;
  const stale = detector?.kind === "table" && whyStale(settings, detector.basis);
  return stale ? undefined : openDetectorLaw(project, evenFrequencies(settings.sweep), ignoreWarnings);
}

/**
 * What a job's readings should look like. The polarities come from the Bench step if it is done, and otherwise from the
 * detector's law.
 */
export async function expectationOf(
  project: StoredProject,
  job: Job,
): Promise<Pick<Expectation, "polarities" | "reflects">> {
  const { settings } = project;
  const checked = job.kind === "bench" ? undefined : freshAcquisitions(settings, "bench")[0]?.polarities;
  const polarities = checked ?? lawPolarities(await lawInForce(project), settings.bench.channels);
  if (job.kind === "detector") return { polarities, reflects: false };
  if (jobLoad(job) === "slide") return { polarities, reflects: true };
  const gamma = await gammaOf(project, job);
  return { polarities, reflects: typicalOf(gamma, (point) => abs(valueAt(gamma, point))) > REFLECTIVE };
}

/** The latest sweeps that this job's must differ from. */
async function earlierSweeps(project: StoredProject, job: Job): Promise<Standard[]> {
  if (job.kind === "detector" || jobLoad(job) === "slide") return [];
  const recent = freshAcquisitions(project.settings)
    .filter((take) => !usesVna(take.job) && take.job.kind !== "detector")
    .slice(-8);
  return Promise.all((await ofOtherLoads(project, job, recent)).map((take) => openLoadAcquisition(project, take)));
}

export async function plotsOf(project: StoredProject, take: Acquisition): Promise<Plot[]> {
  return usesVna(take.job)
    ? transmissionPlots(jobTitle(take.job), await openVnaAcquisition(project, take))
    : [readingsPlot(jobTitle(take.job), (await openLoadAcquisition(project, take)).readings)];
}

/** An input error that prevents the check counts as a failure of the sweep. */
export function judge(project: StoredProject, take: Acquisition): Promise<SweepCheck> {
  return check(project, take).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    return { mistakes: [fail(error.message)] };
  });
}

async function check(project: StoredProject, take: Acquisition): Promise<SweepCheck> {
  if (usesVna(take.job)) return { mistakes: await judgeVna(project, take) };
  const { job, darks } = take;
  if (job.kind === "detector" && job.index > 0) {
    const run = await openDetectorSteps(project, take);
    return { mistakes: checkStep(run.steps, run.darks) };
  }
  const standard = await openLoadAcquisition(project, take);
  const mistakes = findMistake(standard.readings, {
    ...(await expectationOf(project, job)),
    earlier: await earlierSweeps(project, job),
    darks: darks!,
  });
  if (gravest(mistakes) === "fail" || job.kind === "detector") return { mistakes };
  const judged = await judgeLoad(project, take, standard);
  return { ...judged, mistakes: [...mistakes, ...judged.mistakes] };
}

async function judgeLoad(project: StoredProject, take: Acquisition, standard: Standard): Promise<SweepCheck> {
  const { job, darks } = take;
  const unmoved = jobLoad(job) === "slide" ? await findUnmoved(project, take, standard) : [];
  if (unmoved.length > 0) return { mistakes: unmoved };
  if (job.kind === "slide")
    return slideSoFar(project, take).then(({ mistakes, results, enough }) => ({
      mistakes,
      results,
      enough,
    }));
  if (job.kind === "bench") return { mistakes: [], results: describeSignals(standard.readings, darks!) };
  if (job.kind === "power") return { mistakes: await judgePowerLoad(project, take, standard) };
  return judgeKnownLoad(project, job, standard);
}

async function findUnmoved(
  project: StoredProject,
  { job, darks }: Acquisition,
  { readings }: Standard,
): Promise<Finding[]> {
  const others = freshAcquisitions(project.settings, "slide").filter((other) => !sameJob(other.job, job));
  for (const other of others.toReversed()) {
    const earlier = await openLoadAcquisition(project, other);
    if (!readsAlike(readings, earlier.readings, darks!)) continue;
    return earlier.load.kind === "slide"
      ? [fail(`the slide has not moved: this reads just as ${earlier.name} did; move it, and measure again`)]
      : [
          fail(
            "this reads just as the plate did, so the plate and the slide seem to be swapped; put the slide on, a little way in",
          ),
        ];
  }
  return [];
}

async function judgePowerLoad(project: StoredProject, take: Acquisition, standard: Standard): Promise<Finding[]> {
  const earlier = freshAcquisitions(project.settings, "power").filter(({ job }) => !sameJob(job, take.job));
  const standards = [...(await Promise.all(earlier.map((each) => openLoadAcquisition(project, each)))), standard];
  const bench = { detector: await lawInForce(project), guide: portOf(project.settings).guide };
  return findMistakenPowerLoad(standards, bench, await openKit(project));
}

async function judgeKnownLoad(project: StoredProject, job: Job, standard: Standard): Promise<SweepCheck> {
  const characterization = await openCharacterization(project, standard.readings.frequencies, ignoreWarnings);
  const identity =
    standard.load.kind === "slide" ? [] : identifyLoad(characterization, standard, await openKit(project));
  if (job.kind === "standard" || job.kind === "qualify") return { mistakes: identity };
  if (job.kind === "review") {
    const review = reviewSystem(
      characterization,
      isScaled(project.settings),
      measuredNoise(characterization, standard),
      project.settings.bench.channels,
    );
    return { mistakes: identity, results: review.findings };
  }
  const results = verify(await openCalibrationInput(project, ignoreWarnings), standard, ignoreWarnings).findings;
  // Standards may have corrected what made the load look like another.
  return { mistakes: gravest(identity) === "fail" && results[0].level !== "pass" ? identity : [], results };
}

async function judgeVna(project: StoredProject, take: Acquisition): Promise<Finding[]> {
  const { job } = take;
  const states = await openVnaAcquisition(project, take);
  const others = freshAcquisitions(project.settings, job.kind).filter((other) => !sameJob(other.job, job));
  const unlike = job.kind === "vna" ? others : await ofOtherLoads(project, job, others);
  const earlier = await Promise.all(
    unlike.map(async (other) => ({ name: jobTitle(other.job), states: await openVnaAcquisition(project, other) })),
  );
  if (job.kind === "vna") {
    const mistakes = checkConnection(job.pair, states, earlier);
    return mistakes.length > 0 ? mistakes : checkReflections(await openConnections(project, [...others, take]));
  }
  const gamma = await gammaOf(project, job);
  const mistakes = checkConnection(
    "p1p3",
    states,
    earlier,
    typicalOf(gamma, (point) => abs(valueAt(gamma, point))) > 0.5,
  );
  if (mistakes.length > 0 || others.length < 2) return mistakes;
  // A sliding load is judged once all its positions are there.
  const loads = (await openTransmissions(project, [...others, take])).filter((each) => !isSliding(each));
  if (loads.length < 3) return [];
  return inferFromS21(loads, portOf(project.settings).guide, await openKit(project), ignoreWarnings).findings;
}
