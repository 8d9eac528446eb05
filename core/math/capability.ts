// The process capability index, Cpk = min(max − mean, mean − min) / 3s. It assumes a normal, steady process.
import { mean, sum } from "./statistics.ts";

/** Below this the index says next to nothing: at 10, its interval is already ±50 %. */
export const FEWEST_FOR_CPK = 10;

const Z_95 = 1.96;

export interface Capability {
  cpk: number;
  /** Its 95 % confidence interval. */
  low: number;
  high: number;
}

/** The sample standard deviation, so NaN for one value. */
export function standardDeviation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1));
}

/** A side with no limit is infinite. Undefined with no limit at all, too few values, or values that are all alike. */
export function capabilityOf(values: readonly number[], min: number, max: number): Capability | undefined {
  const n = values.length;
  if (n < FEWEST_FOR_CPK || values.every((value) => value === values[0])) return undefined;
  const centre = mean(values);
  const cpk = Math.min(max - centre, centre - min) / (3 * standardDeviation(values));
  // Bissell's normal approximation.
  const reach = Z_95 * Math.sqrt(1 / (9 * n) + cpk ** 2 / (2 * (n - 1)));
  return Number.isFinite(cpk) ? { cpk, low: cpk - reach, high: cpk + reach } : undefined;
}
