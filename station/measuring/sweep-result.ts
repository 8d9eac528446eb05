// A whole sweep, on its way from readings to a result.
import type { Calibration, Measurement } from "../../core/calibration/index.ts";
import type { Health } from "../../core/diagnosis/index.ts";
import type { Acquired } from "../bench/sweep.ts";
import type { ProjectSettings } from "../project/schema/settings.ts";
import type { Carried } from "../project/sweeps.ts";

export interface TakenSweep {
  /** The identity of the request that it answers. */
  request: number;
  takenAt: string;
  /** The unit of a batch that it measured. */
  serial?: string;
  /** It comes from the project, and not from the bench just now. */
  recalled?: boolean;
  /** The project's settings when it was taken. */
  settings: Readonly<ProjectSettings>;
  bench: { description: string; simulated: boolean };
  acquired: Acquired;
  /** What the sweeps before it had shown of the bench. */
  before?: Carried;
  /** How many sweeps were averaged, where there were several. */
  sweeps?: number;
  /** How long the bench takes over as many sweeps. Absent for one that was recalled. */
  seconds?: number;
  /** In Run at one frequency: this estimate shares readings with the last independent one. */
  overlapping?: boolean;
}

/** All that the station's own thread holds of a result. */
export interface JudgedSweep extends TakenSweep {
  id: number;
  health: Health;
}

/** A sweep with its calibration and its measurement. It never leaves the calibration's thread. */
export interface FinishedSweep extends JudgedSweep {
  calibration: Calibration;
  /** The calibration's warnings. */
  warnings?: string[];
  measurement: Measurement;
}
