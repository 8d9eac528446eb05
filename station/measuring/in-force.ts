// What the measuring thread keeps between computations: the calibration in force, and what it has measured.
import type { Calibration, Measurement } from "../../core/calibration/index.ts";
import type { Readings } from "../../core/detector/readings.ts";
import type { StateChoice } from "../../core/estimation/index.ts";
import type { FinishedSweep, JudgedSweep } from "./sweep-result.ts";

/** The readings and the measurement behind a range of points on the screen. */
interface MeasuredRange {
  readings: Readings;
  measurement: Measurement;
  /** The point of the sweep at which both begin. */
  first: number;
}

interface InForce {
  calibration: Calibration;
  /** The calibration's warnings. */
  warnings: string[];
  /** Indexed by point. */
  ranges: (MeasuredRange | undefined)[];
  last?: FinishedSweep;
  choices?: StateChoice[];
}

let held: InForce | undefined;

export function putInForce(calibration: Calibration, warnings: string[]): void {
  held = { calibration, warnings, ranges: [] };
}

export function inForce(): InForce {
  if (!held) throw new Error("this computation must run on the measuring thread");
  return held;
}

/** The sweep with its measurement. That is cached only for the latest sweep, so an earlier one is estimated again. */
export function finishedOf(sweep: JudgedSweep): FinishedSweep {
  const { calibration, warnings, last } = inForce();
  if (last?.id === sweep.id) return { ...last, settings: sweep.settings, warnings };
  const { readings, noise } = sweep.acquired;
  return {
    ...sweep,
    calibration,
    warnings,
    measurement: calibration.measure(readings, { noise, before: sweep.before }),
  };
}
