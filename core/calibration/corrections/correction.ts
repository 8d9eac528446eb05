import type { Readings, ReadingUnit } from "../../detector/readings.ts";
import type { Warn } from "../../errors.ts";
import type { TypicalReading } from "../../model/reading.ts";
import type { BenchErrors } from "../../uncertainty/bench-errors.ts";
import type { Characterization, Forward } from "../characterization.ts";
import type { BenchFault } from "../fault.ts";
import type { FittedSweep, MeasureOptions } from "../fitted-sweep.ts";
import type { SweepErrors } from "../measurement.ts";
import type { Diagnosis } from "../refinement/diagnosis.ts";
import type { ModelledStandard } from "../standard.ts";

/** What every correction starts from. */
export interface CorrectionInput {
  characterization: Characterization;
  standards: ModelledStandard[];
  /** The grid and unit of the sweeps to be measured. The characterization and every standard cover the grid. */
  frequencies: Float64Array;
  unit: ReadingUnit;
  /** The characterization on that grid, and its errors for a given typical reading. */
  forward: Forward;
  errorsAt(reference: TypicalReading): BenchErrors;
  /** Whether the errors that the standards show are taken out. */
  repair: boolean;
  warn: Warn;
}

/** A sweep under a correction. */
export interface CorrectedSweep {
  sweep: FittedSweep;
  errors: BenchErrors;
  /** Applies the correction to the sweep's Γ in place, and returns the sensitivities to its errors. */
  finish(): SweepErrors;
}

export interface Correction {
  /** In an engineer's words, for the status bar and for file headers. */
  description: string;
  /** The model and detector law that it fits with. */
  forward: Forward;
  /** ln C where it is known, and whether a sweep is held to that. */
  level?: { value: Float64Array; held: boolean };
  /** The state (from 0) that the standards showed to be bad. */
  badState?: number;
  /** The standard deviation of a reading as a standard showed it, for a correction that learns no error sizes. */
  noise?: number;
  /** The misfit that its error terms allow for. */
  correctedMisfit?: number;
  /** The points at which a standard has no definition. */
  unusable?: readonly number[];
  /** A fault that the standards showed, which invalidates every sweep. */
  fault?: BenchFault;
  /** What the `fit` correction found in the standards. */
  diagnosis?: Diagnosis;
  fit(readings: Readings, options: MeasureOptions): CorrectedSweep;
  /** The same correction in a sub-band, where it has parameters that the whole band shares. */
  inSubBand?(input: CorrectionInput): Correction;
}
