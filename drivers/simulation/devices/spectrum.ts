// What a spectrum analyzer on the detector's port sees.
import { dbmToWatts, wattsToDbm } from "../../../core/units.ts";
import type { SimulatedHardware } from "../hardware.ts";

/** The source's frequency error, as seen against an analyzer's internal reference. */
export const REFERENCE_ERROR_PPM = 0.35;
const NOISE_DBM_PER_HZ = -140;
/** Standard deviations of the gain in dB: from sweep to sweep, and from point to point. */
const JITTER_DB = { sweep: 0.005, point: 0.02 };
const SHORTEST_SWEEP = 0.05;

/** In Hz. `locked` is whether the analyzer shares the source's reference. */
export interface Tuning {
  centre: number;
  span: number;
  rbw: number;
  locked: boolean;
}

export function pointFrequency({ centre, span }: Tuning, point: number, points: number): number {
  return centre + span * (point / (points - 1) - 0.5);
}

/** A trace in dBm. The filter is Gaussian, and each point holds the highest level in its part of the span. */
export function spectrum(hardware: SimulatedHardware, tuning: Tuning, points: number): number[] {
  const { random, faults } = hardware;
  const { hertz, watts } = hardware.tone;
  const tone = hertz * (1 + (tuning.locked ? 0 : REFERENCE_ERROR_PPM * 1e-6));
  const noise = faults.noiseFactor * Math.sqrt((dbmToWatts(NOISE_DBM_PER_HZ) * tuning.rbw) / 2);
  const gainDb = faults.noiseFactor * JITTER_DB.sweep * random.normal();
  return Array.from({ length: points }, (_, point) => {
    const off = Math.abs(pointFrequency(tuning, point, points) - tone) - tuning.span / (2 * points - 2);
    const amplitude = Math.sqrt(watts * 2 ** -(((2 * Math.max(0, off)) / tuning.rbw) ** 2));
    const power = (amplitude + noise * random.normal()) ** 2 + (noise * random.normal()) ** 2;
    return Math.max(-200, wattsToDbm(power)) + gainDb + faults.noiseFactor * JITTER_DB.point * random.normal();
  });
}

/** In seconds. An analog filter is swept past the tone. From 100 Hz down the filter is digital, and uses FFTs. */
export function sweepTime({ span, rbw }: Tuning): number {
  return Math.max(SHORTEST_SWEEP, rbw > 100 ? (2.5 * span) / rbw ** 2 : (2 + span / (100 * rbw)) / rbw);
}

export function highestPoint(trace: readonly number[]): number {
  return trace.indexOf(Math.max(...trace));
}
