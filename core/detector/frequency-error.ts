import { sum } from "../math/statistics.ts";

/** A frequency that the source was set to, and how far from it the tone was found. Both in Hz. */
export type ToneOffset = [hertz: number, offsetHz: number];

/** A reference that is off moves every frequency by one ratio, so the line goes through zero. Undefined with no offsets. */
export function fitFrequencyError(offsets: readonly ToneOffset[]): { ppm: number; rmsHz: number } | undefined {
  if (offsets.length === 0) return undefined;
  const slope = sum(offsets.map(([hertz, offset]) => hertz * offset)) / sum(offsets.map(([hertz]) => hertz ** 2));
  const squares = sum(offsets.map(([hertz, offset]) => (offset - slope * hertz) ** 2));
  return { ppm: slope * 1e6, rmsHz: Math.sqrt(squares / offsets.length) };
}
