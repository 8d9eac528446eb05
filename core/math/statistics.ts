export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: Float64Array | readonly number[]): number {
  return sum(values) / values.length;
}

export function rms(values: Float64Array | readonly number[]): number {
  return Math.sqrt(mean(values.map((value) => value * value)));
}

/** The index of the least value. */
export function argmin(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] < values[best]) best = i;
  return best;
}

/** NaN for no values. */
export function median(values: ArrayLike<number>): number {
  const sorted = new Float64Array(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The mean of the middle half, which a stray value cannot move. */
export function interquartileMean(values: ArrayLike<number>): number {
  const quarter = (values.length + 1) >> 2;
  const sorted = new Float64Array(values).sort();
  return mean(sorted.subarray(quarter, values.length - quarter));
}

/** The χ² value as far into its tail as `z` is into the normal's (Wilson and Hilferty's cube-root approximation). */
export function chiSquareQuantile(degrees: number, z: number): number {
  const variance = 2 / (9 * degrees);
  const root = 1 - variance + z * Math.sqrt(variance);
  return degrees * root * root * root;
}

/** At most so many indices of a list, evenly spread, with both ends. */
export function evenIndices({ length }: ArrayLike<unknown>, most: number): number[] {
  const count = Math.min(most, length);
  return Array.from({ length: count }, (_, i) => Math.round((i * (length - 1)) / (count - 1)) || 0);
}

export function thinned(points: readonly number[], most: number): number[] {
  return evenIndices(points, most).map((index) => points[index]);
}
