// What the measuring thread keeps between computations: the calibration in force, and what it has measured.
import type { Calibration, Measurement } from "../../core/calibration/index.ts";
import type { Readings } from "../../core/detector/readings.ts";
import type { StateChoice } from "../../core/estimation/index.ts";
import type { FinishedSweep, JudgedSweep } from "./sweep-result.ts";

/** What a stretch of the trace on the screen was made from. */
export interface Origin {
  readings: Readings;
  measurement: Measurement;
  /** The point of the sweep at which both begin. */
  first: number;
}

interface InForce {
  calibration: Calibration;
  /** The calibration's. */
  warnings: string[];
  /** By point. */
  origins: (Origin | undefined)[];
  last?: FinishedSweep;
  choices?: StateChoice[];
}

let held: InForce | undefined;

export function putInForce(calibration: Calibration, warnings: string[]): void {
  held = { calibration, warnings, origins: [] };
}

export function inForce(): InForce {
  if (!held) throw new Error("this computation must run on the measuring thread");
  return held;
}

/** Run may have moved on to a later sweep meanwhile; this one is then measured again. */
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
