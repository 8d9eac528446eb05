// The measurement, as windows see it.
import type { CorrectionMode } from "../../core/calibration/modes.ts";
import type { Health } from "../../core/diagnosis/health.ts";
import type { GradedTrace } from "../../core/estimation/graded-trace.ts";

export interface CalibrationView {
  mode?: CorrectionMode;
  description?: string;
  /** Whether the bench may count noise alone. */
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
  last?: { number: number; takenAt: string; warnings: string[]; health: Health };
}

export type MeasureEvent =
  /** Replaces the trace. */
  | { type: "trace"; trace: GradedTrace }
  /** Replaces the points from `first` on. They are `whole` when a sweep has ended. */
  | { type: "points"; first: number; points: GradedTrace; whole: boolean };
