import type { Readings, ReadingUnit } from "../../detector/readings.ts";
import type { Diagnosis } from "../../diagnosis/diagnose.ts";
import type { Warn } from "../../errors.ts";
import type { Characterization, Forward } from "../characterization.ts";
import type { FittedSweep, MeasureOptions } from "../measurement.ts";
import type { ModelledStandard } from "../standard.ts";
import type { VnaResiduals } from "../tolerance.ts";

/** What every correction starts from. */
export interface CorrectionInput {
  characterization: Characterization;
  standards: ModelledStandard[];
  /** The grid and unit of the sweeps to be measured. The characterization and every standard cover the grid. */
  frequencies: Float64Array;
  unit: ReadingUnit;
  /** The characterization on that grid. */
  forward: Forward;
  vnaResiduals?: VnaResiduals;
  /** Whether the errors that the standards show are taken out. */
  repair: boolean;
  warn: Warn;
}

export interface Correction {
  /** In an engineer's words, for the status bar and for file headers. */
  description: string;
  /** The model and detector law that `measure` fits with. */
  forward: Forward;
  /** The rms residual of the standards' readings, where it is known. */
  noise?: number;
  /** The state (from 0) that the standards showed to be bad. */
  badState?: number;
  /** What the `fit` correction made of the standards. */
  diagnosis?: Diagnosis;
  measure(readings: Readings, options?: MeasureOptions): FittedSweep;
}
