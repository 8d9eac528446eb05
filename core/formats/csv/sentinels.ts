// Sentinel values, which mean "no reading". Meters write 9.9E+37 or 9.99999E+9 for an overload, and scripts write −999,
// −200 dBm and the like.
import type { ReadingUnit } from "../../detector/readings.ts";

const OVERLOAD = 9e9;
/** No detector reads this many decibels, of either sign. */
const MOST_DECIBELS = 250;

export const isOverload = (value: number): boolean => Number.isFinite(value) && Math.abs(value) >= OVERLOAD;

function isCommonSentinel(magnitude: number): boolean {
  return (
    magnitude >= 999 &&
    (/^9{3,}(\.9+)?$/.test(String(magnitude)) || magnitude === 32767 || magnitude === 32768 || magnitude === 65535)
  );
}

/** A power meter's floor, such as −200 or −99.99, or a level that no bench reaches. */
const isFloor = (decibels: number): boolean =>
  decibels >= 99 && (decibels >= 150 || decibels % 10 === 0 || /^99(\.9+)?$/.test(String(decibels)));

/** A null may lie this far below every other reading, in dB. */
const DEEPEST_NULL = 30;

/**
 * Sets each sentinel to NaN. `values` are as written in the file. A value such as 999 is kept if other readings lie
 * near it.
 */
export function dropSentinels(values: Float64Array, unit: ReadingUnit): void {
  let [low, high, suspects] = [Infinity, -Infinity, false];
  const inDecibels = unit.startsWith("dB");
  const [most, isSuspect] = inDecibels ? [MOST_DECIBELS, isFloor] : [OVERLOAD, isCommonSentinel];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!(Math.abs(value) < most) || (unit === "W" && value <= 0)) values[i] = NaN;
    else if (isSuspect(Math.abs(value))) suspects = true;
    else {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  if (!suspects || (inDecibels && low > high)) return;
  const margin = inDecibels ? DEEPEST_NULL : (high - low) / 2;
  const isOutlier = (value: number): boolean =>
    value < low - margin || value > high + margin || (value < 0 ? low >= 0 : high <= 0);
  values.forEach((value, i) => isSuspect(Math.abs(value)) && isOutlier(value) && (values[i] = NaN));
}
