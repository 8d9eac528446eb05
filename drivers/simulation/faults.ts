import * as z from "zod";
import { MOST_CHANNELS } from "../layout.ts";

/** What can be wrong with the simulated bench. All but `noiseFactor` and `noIsolators` arise after it was characterized. */
export const faultsSchema = z.strictObject({
  /**
   * An error in line length, in metres: the characterized S21·S32 includes this length's phase, and the bench does not.
   */
  lineLength: z.number().min(-0.02).max(0.02).default(0),
  /** Volts added to the diode's output. */
  detectorOffset: z.number().min(-0.1).max(0.1).default(0),
  /** The exponent of power in the detector's law. */
  detectorSlope: z.number().min(0.5).max(1.5).default(1),
  frequencyErrorPpm: z.number().min(-20_000).max(20_000).default(0),
  /** Added to the source's level, unevenly across the band. */
  sourceDriftDb: z.number().min(-30).max(30).default(0),
  /** The standard deviation of the shifter's phase, each time that it is set. */
  repeatabilityDeg: z.number().min(0).max(30).default(0),
  /** The control value at which the shifter is 25° out. */
  badControl: z.number().nullable().default(null),
  /** The travel that is lost when the control reverses, as a fraction of the preset's control range. */
  backlash: z.number().min(0).max(0.5).default(0),
  /** Seconds added to the shifter's time constant. */
  shifterSettling: z.number().min(0).max(10).default(0),
  /** The standard deviation of the source's level from one setting to the next. */
  levelJitterDb: z.number().min(0).max(3).default(0),
  /** The channel, from 1, whose detector has come loose; or 0 for the reference detector. */
  deadChannel: z.int().min(0).max(MOST_CHANNELS).nullable().default(null),
  noiseFactor: z.number().min(0).max(1000).default(1),
  /** A dozen small errors at once, as in an ordinary laboratory. */
  livedIn: z.boolean().default(false),
  noIsolators: z.boolean().default(false),
  stuckShifter: z.boolean().default(false),
  /** No RF reaches the bench, whatever the source says. */
  sourceDisconnected: z.boolean().default(false),
  reversedDetector: z.boolean().default(false),
  /** An extra 25 dB of gain drives the diode's amplifier to its rail. */
  saturatedDetector: z.boolean().default(false),
});

export type Faults = z.output<typeof faultsSchema>;

export const NO_FAULTS: Faults = faultsSchema.parse({});
