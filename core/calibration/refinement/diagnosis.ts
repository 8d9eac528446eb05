// What the standards say of the characterization, as plain data.
import type { Powers } from "../../detector/law.ts";
import type { Load } from "../../standards/load.ts";
import type { BenchFault } from "../fault.ts";
import type { Cause } from "./causes.ts";

export interface CauseFit {
  cause: Cause;
  /** In the unit of `Causes`, with its standard uncertainty. */
  value: number;
  uncertainty: number;
  /** Whether the standards' readings need this cause. The others are listed with their estimates. */
  supported: boolean;
  /** The rms residual without this cause and with it. */
  residualBefore: number;
  residualAfter: number;
  /** Causes that could take its place and fit as well. */
  indistinguishableFrom: Cause[];
}

/** The combined effect of the small errors. */
export interface BenchDrift {
  /** The rms by which they move the Γ of the standard that they move most. */
  size: number;
  /** Of the round trip, averaged over the band: in radians, and in nepers. */
  phase: number;
  loss: number;
}

/** The standard deviation of the shifter's one-way phase from one reading to the next, in radians. */
export interface Repeatability {
  value: number;
  uncertainty: number;
}

export interface StandardEvidence {
  name: string;
  load: string;
  tolerance: number;
  /** The median distance between its definition and how it reads, once repaired. */
  offBy: number;
  /** The frequencies at which it is off by at least half as much, in words. */
  offAt: string;
  fault?: BenchFault;
  /** How far the source had moved from where it was for the first standard, in words. */
  sourceMoved?: string;
  /** The rms residual at each frequency. */
  frequencies: Float64Array;
  before: Float64Array;
  after: Float64Array;
}

export interface Diagnosis {
  /** Supported causes first, in order of the residual that they explain. */
  findings: CauseFit[];
  /** Causes that could not be looked for, and what was lacking. */
  untested: { cause: Cause; lacks: "guide" | "reflection" | "contrast" }[];
  drift?: BenchDrift;
  /** Whether more is left than noise, the budget and the standards' tolerances account for. */
  unexplained: boolean;
  /** The state (from 0) that was left out. */
  badState?: number;
  repeatability?: Repeatability;
  /** Rms residuals of one reading, as characterized and as refined, and the part that is noise. */
  residualBefore: number;
  residualAfter: number;
  noise: number;
  noiseUnit: Powers["noiseUnit"];
  standards: StandardEvidence[];
  kit: Load["kind"][];
}
