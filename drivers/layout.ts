// What a bench is made of, whichever instruments are assigned to it.
import type { FrequencyMaps, TunedPart } from "../core/network/frequency-map.ts";

export const MOST_CHANNELS = 8;

export interface BenchLayout {
  /** The shifter's control values. A single value means that the bench has no shifter. */
  states: readonly number[];
  channels: number;
  reference: boolean;
  maps: FrequencyMaps & { oscillator?: { driveDbm?: number } };
}

/** Limits from the data sheet of an instrument, or of the multiplier or mixer that it drives. */
export interface Ratings {
  lowestHz?: number;
  highestHz?: number;
  ceilingDbm?: number;
}

export type BenchRatings = { [Part in TunedPart]?: Ratings };
