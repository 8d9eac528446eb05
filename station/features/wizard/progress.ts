// The wizard's progress. All of it follows from project.json, so it is the same after a restart.
import { calibrationCoverage } from "../../../core/calibration/index.ts";
import {
  type Job,
  jobLoad,
  jobTitle,
  needsMicrometer,
  type Route,
  runAttenuations,
  sameJob,
  slideStep,
} from "../../../core/characterization/index.ts";
import { counted, ignoreWarnings, messageOf } from "../../../core/errors.ts";
import { type Finding, gravest } from "../../../core/finding.ts";
import { checkStateCount } from "../../../core/model/index.ts";
import { resampler } from "../../../core/network/resample.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { splitPosition } from "../../../core/standards/kit-load.ts";
import { loadTitle } from "../../../core/standards/load.ts";
import { outlineBench } from "../../bench/outline.ts";
import { openCalibrationInput } from "../../measuring/calibration-input.ts";
import { detectorRunOf } from "../../project/detector-run.ts";
import { kitOf } from "../../project/kit.ts";
import { type Basis, whyStale } from "../../project/dependencies.ts";
import { evenFrequencies, type ProjectSettings, stateCount, sweepFrequencies } from "../../project/schema/settings.ts";
import type { Acquisition } from "../../project/schema/wizard.ts";
import { describeOlder, freshStandards, olderStandards } from "../../project/standards.ts";
import type { StoredProject } from "../../project/stored.ts";
import { freshAcquisition, freshAcquisitions, slideMoves } from "../../project/acquisitions.ts";
import { qualifyingOf, qualifyStatus } from "./qualify.ts";
import type { JobStatus, WizardProgress, StepStatus, SweepFit } from "./state.ts";
import { routeJobs } from "./system.ts";

type Settings = Readonly<ProjectSettings>;

const ORIGINS: Record<Route, string> = {
  slide: "From a plate and a slide",
  vna: "From a VNA",
  files: "From files",
  s21: "From S21",
  power: "From power alone",
};
const VERDICTS = { pass: "Verified", warning: "Verified, with warnings", fail: "Not verified" };

const todo = (note: string): StepStatus => ({ level: "todo", note });

function unlessStale(settings: Settings, basis: Basis | undefined, status: StepStatus): StepStatus {
  const reason = whyStale(settings, basis);
  return reason ? { level: "stale", note: reason } : status;
}

/** A sweep's findings, without those that blame other sweeps. */
export function ownFindings({ job, findings }: Pick<Acquisition, "job" | "findings">): Finding[] {
  return findings.filter(({ suspects }) => suspects?.includes(jobTitle(job)) ?? true);
}

function jobStatus(settings: Settings, job: Job, done: string, undone: string): JobStatus {
  const take = settings.wizard.takes.find((each) => sameJob(each.job, job));
  return {
    job,
    ...(take ? unlessStale(settings, take.basis, { level: gravest(ownFindings(take)), note: done }) : todo(undone)),
  };
}

function detectorStatus(settings: Settings): StepStatus {
  const { detector } = settings.characterization;
  const [done, all] = [
    freshAcquisitions(settings, "detector").length,
    runAttenuations(settings.wizard.detectorRun).length,
  ];
  if (outlineBench(settings).unit !== "V") return { level: "pass", note: "Reads power already" };
  if (done > 0 && done < all) return todo(`${done} of ${all} steps`);
  if (!detector) return todo(settings.bench.kind === "simulated" ? "As supplied" : "Square law assumed");
  if (detector.kind === "table") return unlessStale(settings, detector.basis, { level: "pass", note: "Table" });
  return { level: "pass", note: detector.kind === "log" ? "Log law" : "Square law" };
}

function systemStatus(settings: Settings): StepStatus {
  const { system } = settings.characterization;
  if (!system) return todo(settings.bench.kind === "simulated" ? "As supplied" : "Not measured");
  const { basis, findings = [], route } = system;
  return unlessStale(settings, basis, { level: gravest(findings), note: route ? ORIGINS[route] : "Stored" });
}

function standardStatus(settings: Settings, load: string): JobStatus {
  const job: Job = { kind: "standard", load };
  const standard = settings.characterization.standards.findLast((each) => each.load === load);
  if (!standard) return { job, ...todo("Not used") };
  const findings = settings.wizard.takes.find(({ path }) => path === standard.readings)?.findings ?? [];
  const level = gravest(findings);
  const status: StepStatus = olderStandards(settings).includes(standard)
    ? { level: level === "fail" ? level : "warning", note: "In use, but older than the others" }
    : { level, note: "In use" };
  return { job, ...unlessStale(settings, standard.basis, status) };
}

function standardsStatus(loads: JobStatus[]): StepStatus {
  const measured = loads.filter(({ level }) => level !== "todo");
  if (measured.length === 0) return todo("None (optional)");
  const worst = (["stale", "fail", "warning"] as const).flatMap((level) =>
    measured.filter((each) => each.level === level),
  )[0];
  if (worst?.level === "stale") return { level: "stale", note: worst.note };
  const note = measured.length === 1 ? jobTitle(measured[0].job) : counted(measured.length, "standard");
  return { level: worst?.level ?? "pass", note };
}

/** The connections of the chosen route that `findings` blame. */
export function suspectJobs(settings: Settings, findings: readonly Finding[]): Job[] {
  const names = findings.flatMap(({ suspects = [] }) => suspects);
  return routeJobs(settings, settings.wizard.route).filter((job) => names.includes(jobTitle(job)));
}

/**
 * A wrong load may show only when later ones are measured. The latest sweep was checked against all the others, so its
 * findings decide, unless the user overruled them. A job that fails here must be measured again.
 */
function routeStatus(settings: Settings): JobStatus[] {
  const jobs = routeJobs(settings, settings.wizard.route);
  const latest = freshAcquisitions(settings).findLast((take) => jobs.some((job) => sameJob(job, take.job)));
  const blamed = latest && !latest.overruled ? suspectJobs(settings, latest.findings) : [];
  return jobs.map((job) => {
    if (freshAcquisition(settings, job)?.overruled)
      return { job, level: "warning", note: "Used, though it failed its check" };
    return blamed.some((each) => sameJob(each, job)) && !sameJob(job, latest!.job)
      ? { job, level: "fail", note: job.kind === "slide" ? "Disagrees with the others" : "Reads as another load" }
      : jobStatus(settings, job, "Measured", "To do");
  });
}

/** The loads that the characterization in force was made from. */
export function usedLoads(settings: Settings): string[] {
  return [...(settings.characterization.system?.loads ?? []), ...freshStandards(settings).map(({ load }) => load)];
}

export function progressOf(settings: Settings): WizardProgress {
  const { wizard, characterization } = settings;
  const kit = kitOf(settings);
  const loads = new Set([...kit, ...characterization.standards].map(({ load }) => load));
  const standards = [...loads].map((load) => standardStatus(settings, load));
  const plain = ({ level, note }: JobStatus): StepStatus => ({ level, note });
  const [guide, frequencies] = [parseGuide(settings.bench.guide), evenFrequencies(settings.sweep)];
  const verified = wizard.takes.find(({ job }) => job.kind === "verify");
  const verdict = verified
    ? `${VERDICTS[gravest(verified.findings)]} (${loadTitle(jobLoad(verified.job)!)})${verified.simulated ? ", simulated" : ""}`
    : "";
  return {
    steps: {
      bench: plain(jobStatus(settings, { kind: "bench" }, "Checked", "Not checked")),
      detector: detectorStatus(settings),
      system: systemStatus(settings),
      review: plain(jobStatus(settings, { kind: "review" }, "Reviewed", "Not reviewed")),
      standards: standardsStatus(standards),
      qualify: qualifyStatus(settings),
      verify: plain(jobStatus(settings, { kind: "verify", load: "" }, verdict, "Not verified")),
    },
    kit,
    route: routeStatus(settings),
    standards,
    older: describeOlder(settings),
    qualifying: qualifyingOf(settings),
    unused: [
      ...kit
        .map(({ load }) => load)
        .filter((load) => !usedLoads(settings).includes(load) && !splitPosition(load).position),
      ...(characterization.system?.route === "slide" ? ["slide"] : []),
    ],
    slideStep: slideStep(guide, frequencies[0], frequencies.at(-1)!, slideMoves(settings) + 1),
    needsMicrometer: needsMicrometer(guide, frequencies),
    operator: outlineBench(settings).simulated,
    detectorRun: detectorRunOf(settings),
    detectorSteps: freshAcquisitions(settings, "detector").length,
    unfinished: wizard.unfinished && !whyStale(settings, wizard.unfinished.basis) ? wizard.unfinished.job : undefined,
  };
}

/** A simulated bench's built-in characterization is generated for whatever sweep is set. */
export function fitsAnySweep({ bench, characterization: { system, detector, standards } }: Settings): boolean {
  return bench.kind === "simulated" && !system && !detector && standards.length === 0;
}

export async function sweepFitOf(project: StoredProject): Promise<SweepFit> {
  const { settings } = project;
  let reason: string | undefined;
  try {
    const input = await openCalibrationInput(project, ignoreWarnings);
    checkStateCount(input.characterization.system, "the bench", stateCount(settings.bench));
    const wanted = sweepFrequencies(settings.sweep);
    for (const { name, frequencies } of calibrationCoverage(input, outlineBench(settings).unit)) {
      resampler(name, frequencies, wanted, (message) => (reason ??= message));
    }
  } catch (error) {
    return { fit: "none", reason: messageOf(error) };
  }
  return { fit: reason ? "interpolated" : "exact", reason };
}
