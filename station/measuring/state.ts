// The measurement, as windows see it.
import type { CorrectionMode } from "../../core/calibration/index.ts";
import type { GradedTrace, StandingWave } from "../../core/estimation/index.ts";
import type { Held, Strip } from "../../core/traces/history.ts";
import type { Judgement } from "../../core/traces/verdict.ts";
import type { JudgedSweep } from "./sweep-result.ts";

interface CalibrationView {
  /** Increases with each calibration, since two may have the same description. */
  number: number;
  mode?: CorrectionMode;
  description?: string;
  /** Whether the bench is ideal, so that the uncertainty may count noise alone. */
  ideal: boolean;
  referenceOhms?: number;
  /** Why the characterization does not apply to the present sweep. */
  problem?: string;
  warnings: string[];
}

export interface MeasureState {
  sweeping?: "run" | "single";
  calibration: CalibrationView;
  /** The last whole sweep, which is what Export saves. Absent after a change that outdates it. */
  last?: LastSweepView;
}

export interface LastSweepView extends Pick<JudgedSweep, "request" | "takenAt" | "serial" | "recalled" | "health"> {
  /** Counts from the station's start. */
  number: number;
  simulated: boolean;
  warnings: string[];
  /** Absent on a healthy bench with no limits, and while the sweep is being judged against new limits. */
  verdict?: Judgement;
}

/** Accumulated from every whole sweep, whether or not a window drew it. */
export interface HistoryState {
  held?: Held;
  strip: Strip;
  /** At one frequency: the best reading so far. */
  best?: GradedTrace;
}

/** The standing wave at a point that a window shows. It is absent until the point has been measured. */
export interface WatchedWave {
  point: number;
  wave?: StandingWave;
}

export type MeasureEvent =
  /** Replaces the trace. */
  | { type: "trace"; trace: GradedTrace }
  /** Replaces the points from `first` on. They are `whole` when a sweep has ended. */
  | { type: "points"; first: number; points: GradedTrace; whole: boolean };
