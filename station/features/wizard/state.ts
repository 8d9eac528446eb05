import type { Job, LearnedRow, QualifyJob, Step } from "../../../core/characterization/index.ts";
import type { Plot } from "../../../core/figures/plot.ts";
import type { Finding } from "../../../core/finding.ts";
import type { Evaluations } from "../../../core/model/index.ts";
import type { DetectorRun } from "../../project/detector-run.ts";
import type { KitEntry } from "../../project/schema/wizard.ts";

export interface StepStatus {
  level: Finding["level"] | "todo" | "stale";
  /** In a few words; for what is stale, the reason. */
  note: string;
}

/** A verdict, and the plots behind it. */
export interface StepView {
  findings: Finding[];
  plots: Plot[];
  learned?: LearnedRow[];
  /** What a qualification's sweeps show. */
  measured?: Evaluations;
}

/** One load's connections, its repeats or its waits. */
export interface QualifyPart {
  next: QualifyJob;
  advised: number;
  /** False where the load must first be connected. */
  isReady: boolean;
}

export interface Qualifying {
  parts: QualifyPart[];
  /** The terms of the budget in force that were measured. */
  measured: Evaluations;
  /** Whether those terms were evaluated from all the sweeps so far. */
  isInUse: boolean;
}

export interface JobStatus extends StepStatus {
  job: Job;
}

/** The wizard's progress, derived from the project's settings. */
export interface WizardProgress {
  steps: Record<Step, StepStatus>;
  kit: KitEntry[];
  /** The connections of the chosen route to the system. */
  route: JobStatus[];
  /** Every load of the kit, and any other that is a standard. */
  standards: JobStatus[];
  /** Names the standards that are older than the others, if there are any. */
  older?: string;
  qualifying: Qualifying;
  /** The kit's loads that nothing has used, to verify with. */
  unused: string[];
  /** How far to move the slide next, in metres. */
  slideStep: number;
  /** Whether the band is too narrow to show the slide's depths. */
  needsMicrometer: boolean;
  /** Whether a simulated operator makes the connections. */
  operator: boolean;
  detectorRun: DetectorRun;
  /** How many steps of the detector's run have been read. */
  detectorSteps: number;
  /** A sweep that was cut short, and can go on. */
  unfinished?: Job;
}

export interface SweepFit {
  fit: "exact" | "interpolated" | "none";
  reason?: string;
}

export interface WizardState extends WizardProgress {
  /** How the characterization fits the present sweep. Absent until its files have been read. */
  sweepFit?: SweepFit;
  /** The job under way, and any mistake that its first points already show. */
  working?: { job: Job; early: Finding[] };
  /** The last result, if it failed its checks and was kept out of use. */
  refused?: StepView & { step: Step; /** The connections that may be at fault. */ redo: Job[] };
}
