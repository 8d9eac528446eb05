// Runs the wizard's jobs: connects, sweeps, checks, and puts what passes into use.
import {
  findMistake,
  type Job,
  jobLoad,
  jobTitle,
  type Mistake,
  type Route,
  runAttenuations,
  sameJob,
  signalsOf,
  stepOf,
  usesVna,
} from "../../../core/characterization/index.ts";
import { InputError, messageOf } from "../../../core/errors.ts";
import { type Finding, gravest } from "../../../core/finding.ts";
import { sweepDetector, sweepVna } from "../../bench/acquire.ts";
import { whileConnected } from "../../bench/connect-job.ts";
import { outlineBench } from "../../bench/outline.ts";
import type { BenchRun } from "../../bench/run.ts";
import type { Publish } from "../../ground/events.ts";
import { Stopped } from "../../ground/stopping.ts";
import { storeDetectorTable } from "../../project/characterization-files.ts";
import { detectorRunOf } from "../../project/detector-run.ts";
import { isSuperseded, kitTolerance } from "../../project/kit.ts";
import { rawPath } from "../../project/paths.ts";
import { type Aspects, basisOf, EVERYTHING, DEPENDS_ON, whyStale } from "../../project/dependencies.ts";
import type { Acquisition } from "../../project/schema/wizard.ts";
import { roundOf } from "../../project/standards.ts";
import { stepBasis, TABLE_DEPENDS_ON, ACQUISITION_DEPENDS_ON } from "../../project/step-dependencies.ts";
import { slideMoves } from "../../project/acquisitions.ts";
import type { Services } from "../services.ts";
import { tableOfRun } from "./detector.ts";
import { expectationOf, judge, plotsOf } from "./judge.ts";
import { fitsAnySweep, ownFindings, progressOf, suspectJobs, sweepFitOf } from "./progress.ts";
import { readyJob } from "./ready.ts";
import type { StepView, WizardState } from "./state.ts";
import { deriveSystem, storeSystem } from "./system.ts";

interface TakeOptions {
  mistake?: Mistake;
  /** Go on from the unfinished sweep of this job: the user says that nothing has been reconnected since. */
  resume?: boolean;
}

interface JobOutcome {
  /** False where a check failed. The readings are on disk either way. */
  used: boolean;
  findings: Finding[];
}

const LABELS: Record<Job["kind"], string> = {
  bench: "Checking with",
  detector: "Detector",
  vna: "Measuring",
  s21: "Measuring",
  power: "Measuring",
  slide: "Measuring",
  review: "Reviewing with",
  standard: "Measuring",
  qualify: "Qualifying with",
  verify: "Verifying with",
};

/** The label lets Stop end a job before its sweep has begun. */
const PREPARING = { label: "Preparing" };

/** The aspects on which the steps' verdicts and plots depend. */
export const VIEWS_REST_ON: Aspects = [...DEPENDS_ON.gamma, "addresses", "wizard"];

export class Wizard {
  private transient: Pick<WizardState, "sweepFit" | "working" | "refused"> = {};
  /** How to put the refused result into use, and its job. A refused system has no job. */
  private overrule: { use: () => Promise<void>; job?: Job } | undefined;
  private fitting = new AbortController();

  constructor(
    private readonly services: Pick<Services, "project" | "bench" | "maths">,
    private readonly show: Publish<WizardState>,
  ) {
    const { project } = services;
    project.watch(EVERYTHING, () => this.publish({}));
    // A refused result can be overruled only while the settings that it was checked under are unchanged.
    project.watch(VIEWS_REST_ON, () => this.dismiss());
    project.watch(DEPENDS_ON.calibration, () => this.refit());
    this.refit();
  }

  async take(asked: Job, options: TakeOptions = {}): Promise<JobOutcome> {
    const { bench, maths } = this.services;
    const job = await maths.run(readyJob, [asked, options.mistake], { ...PREPARING, signal: bench.untilStop });
    return bench.use(`${LABELS[job.kind]} ${jobTitle(job)}`, async (run) => {
      try {
        return await this.takeOne(run, job, options);
      } finally {
        this.publish({ working: undefined });
      }
    });
  }

  /** Every step of the detector's run from `first` on, for a bench where nobody has to turn anything. */
  async runDetector(first: number, mistake?: Mistake): Promise<JobOutcome> {
    const { project, bench, maths } = this.services;
    const { by, steps } = detectorRunOf(project.settings);
    if (by === "attenuator" && !outlineBench(project.settings).simulated) {
      throw new InputError("the attenuator is set by hand, so its steps are read one at a time");
    }
    await maths.run(readyJob, [{ kind: "detector", index: first }, mistake], { ...PREPARING, signal: bench.untilStop });
    return bench.use("Detector run", async (run) => {
      try {
        let outcome = await this.takeOne(run, { kind: "detector", index: first }, { mistake });
        for (let index = first + 1; outcome.used && index < steps.length; index++) {
          outcome = await this.takeOne(run, { kind: "detector", index }, {});
        }
        return outcome;
      } finally {
        this.publish({ working: undefined });
      }
    });
  }

  async makeSystem(route: Exclude<Route, "files">): Promise<JobOutcome> {
    const { project, maths } = this.services;
    const derived = await maths.run(deriveSystem, [route], { label: "Working out the system" });
    return this.settle(
      undefined,
      derived.findings,
      () => Promise.resolve([]),
      () => storeSystem(project, derived),
    );
  }

  async useAnyway(): Promise<Job | undefined> {
    const { overrule } = this;
    if (!overrule) throw new InputError("there is no refused result to use; measure it again");
    this.dismiss();
    await overrule.use();
    return overrule.job;
  }

  private dismiss(): void {
    this.overrule = undefined;
    if (this.transient.refused) this.publish({ refused: undefined });
  }

  private async takeOne(run: BenchRun, job: Job, { mistake, resume = false }: TakeOptions): Promise<JobOutcome> {
    const { project, maths } = this.services;
    const { signal } = run;
    const { settings } = project;
    const { unfinished } = settings.wizard;
    const resumed =
      resume && !mistake && unfinished && String(Object.values(unfinished.job)) === String(Object.values(job));
    const begun =
      resumed && !whyStale(settings, unfinished.basis)
        ? unfinished
        : {
            job,
            path:
              rawPath("wizard", `${job.kind}-${jobTitle(job)}`.replace(/[\s:]/g, "-")) + (usesVna(job) ? "" : ".csv"),
            basis: basisOf(settings, ACQUISITION_DEPENDS_ON[job.kind]),
          };
    this.dismiss();
    this.publish({ working: { job, early: [] } });
    // A sweep with a simulated mistake cannot be resumed.
    await project.update(({ wizard }) => void (wizard.unfinished = mistake ? undefined : begun));

    const signals = await whileConnected(project, run, job, mistake, async () => {
      if (usesVna(job)) return sweepVna(project, run, begun).then(() => ({}));
      const expected = await maths.run(expectationOf, [job], { signal });
      const { readings, darks } = await sweepDetector(project, run, begun, resume, (first, darks) => {
        if (job.kind !== "detector")
          this.publish({ working: { job, early: findMistake(first, { ...expected, darks }) } });
      });
      await run.attempt(() => run.setOutput(false));
      return { darks, polarities: signalsOf(readings, darks).map(({ polarity }) => polarity) };
    });

    const { simulated } = run.bench;
    const basis = stepBasis(settings, ACQUISITION_DEPENDS_ON[job.kind], simulated);
    const take: Acquisition = {
      ...begun,
      ...signals,
      basis,
      simulated,
      takenAt: new Date().toISOString(),
      findings: [],
    };
    const changed = whyStale(project.settings, take.basis);
    if (changed) throw new InputError(`${changed} since this sweep began; measure it again`);
    const { mistakes, results = [], enough = false } = await maths.run(judge, [take], { signal });
    const own = ownFindings({ job, findings: mistakes });
    const failed = gravest(own) === "fail";
    if (failed) await project.update(({ wizard }) => void delete wizard.unfinished);
    const findings = [...results, ...mistakes];
    const moves = slideMoves(settings) + Number(jobLoad(job) === "slide");
    const { used } = await this.settle(
      job,
      own,
      () => maths.run(plotsOf, [take], { signal }),
      () =>
        this.use({
          ...take,
          findings,
          ...(failed && { overruled: true }),
          ...(job.kind === "slide" && { slide: { moves, enough } }),
        }),
    );
    return { used, findings: used ? findings : mistakes };
  }

  /**
   * Puts a job's result into use, or the system if there is no job. If a check failed, shows why, and keeps `use` for
   * the user to overrule.
   */
  private async settle(
    job: Job | undefined,
    findings: Finding[],
    plots: () => Promise<StepView["plots"]>,
    use: () => Promise<void>,
  ): Promise<JobOutcome> {
    const used = gravest(findings) !== "fail";
    if (used) await use();
    else {
      const others = suspectJobs(this.services.project.settings, findings).filter(
        (each) => !job || !sameJob(each, job),
      );
      const redo = job && job.kind !== "detector" ? [job, ...others] : others;
      const refused = { step: job ? stepOf(job) : "system", findings, plots: await plots(), redo };
      this.overrule = { use, job };
      this.publish({ refused });
    }
    return { used, findings };
  }

  private async use(take: Acquisition): Promise<void> {
    const { project, maths } = this.services;
    const { job, path, takenAt, basis } = take;
    const ending =
      job.kind === "detector" && job.index === runAttenuations(project.settings.wizard.detectorRun).length - 1;
    const table = ending ? await maths.run(tableOfRun, [take], { label: "Making the detector table" }) : undefined;
    const detector =
      table &&
      (await storeDetectorTable(project, table, stepBasis(project.settings, TABLE_DEPENDS_ON, take.simulated)));
    await project.update((settings) => {
      const { wizard, characterization } = settings;
      // A step of the detector's run that is read again starts the run afresh from there.
      const replaced = (other: Job): boolean =>
        job.kind === "detector" && other.kind === "detector" ? other.index >= job.index : sameJob(other, job);
      // A qualification is one series. Its sweeps under other settings are dropped, so that they cannot rejoin it if
      // the settings return.
      const isAbandoned = (other: Acquisition): boolean =>
        job.kind === "qualify" && other.job.kind === "qualify" && whyStale(project.settings, other.basis) !== undefined;
      wizard.takes = [...wizard.takes.filter((other) => !replaced(other.job) && !isAbandoned(other)), take];
      delete wizard.unfinished;
      if (detector) characterization.detector = detector;
      if (job.kind !== "standard") return;
      const others = characterization.standards.filter(
        (other) => other.load !== job.load && !isSuperseded(settings, other),
      );
      const tolerance = kitTolerance(settings, job.load);
      const round = roundOf(settings, job.load, takenAt);
      characterization.standards = [...others, { readings: path, load: job.load, tolerance, takenAt, basis, round }];
    });
  }

  private refit(): void {
    const { project, maths } = this.services;
    const known = fitsAnySweep(project.settings);
    this.fitting.abort();
    const { signal } = (this.fitting = new AbortController());
    this.publish({ sweepFit: known ? { fit: "exact" } : undefined });
    if (known) return;
    maths.run(sweepFitOf, [], { signal }).then(
      (sweepFit) => this.publish({ sweepFit }),
      (error: unknown) =>
        error instanceof Stopped || this.publish({ sweepFit: { fit: "none", reason: messageOf(error) } }),
    );
  }

  private publish(change: Wizard["transient"]): void {
    this.transient = { ...this.transient, ...change };
    this.show({ ...progressOf(this.services.project.settings), ...this.transient });
  }
}
