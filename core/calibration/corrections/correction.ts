import type { Readings, ReadingUnit } from "../../detector/readings.ts";
import type { Warn } from "../../errors.ts";
import type { Characterization, Forward } from "../characterization.ts";
import type { Measurement, MeasureOptions } from "../measurement.ts";
import type { ModelledStandard } from "../standard.ts";

/** What every correction starts from. */
export interface CorrectionInput {
  characterization: Characterization;
  standards: ModelledStandard[];
  /** The grid and unit of the sweeps to be measured. The characterization and every standard cover the grid. */
  frequencies: Float64Array;
  unit: ReadingUnit;
  /** The characterization on that grid. */
  forward: Forward;
  warn: Warn;
}

export interface Correction {
  /** In an engineer's words, for the status bar and for file headers. */
  description: string;
  /** The model and detector law that `measure` fits with. */
  forward: Forward;
  measure(readings: Readings, options?: MeasureOptions): Measurement;
}
