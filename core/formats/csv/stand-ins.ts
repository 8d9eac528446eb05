// Numbers that stand for no reading. Meters write 9.9E+37 or 9.99999E+9 for an overload, and scripts −999 and the like.
import type { ReadingUnit } from "../../detector/readings.ts";

const OVERLOAD = 9e9;
/** No detector reads this many decibels, of either sign. */
const MOST_DECIBELS = 250;

export const isOverload = (value: number): boolean => Number.isFinite(value) && Math.abs(value) >= OVERLOAD;

function isCustomary(size: number): boolean {
  return size >= 999 && (/^9{3,}(\.9+)?$/.test(String(size)) || size === 32767 || size === 32768 || size === 65535);
}

/** Sets each stand-in to NaN. `values` are as written. 999 mV is a reading where others lie near it. */
export function dropStandIns(values: Float64Array, unit: ReadingUnit): void {
  let [low, high, customary] = [Infinity, -Infinity, false];
  const most = unit.startsWith("dB") ? MOST_DECIBELS : OVERLOAD;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (!(Math.abs(value) < most) || (unit === "W" && value <= 0)) values[i] = NaN;
    else if (isCustomary(Math.abs(value))) customary = true;
    else {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  if (!customary) return;
  const [from, to] = [low - (high - low) / 2, high + (high - low) / 2];
  const apart = (value: number): boolean => value < from || value > to || (value < 0 ? low >= 0 : high <= 0);
  values.forEach((value, i) => isCustomary(Math.abs(value)) && apart(value) && (values[i] = NaN));
}
