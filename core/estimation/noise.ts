import { chiSquareQuantile } from "../math/statistics.ts";

/** Points beyond this many normal deviations of χ² are left out of the pool. */
const OUTLIER = 4;
/** Enough points to place the median; more would only cost a longer sort. */
const MEDIAN_SAMPLE = 256;

/**
 * The noise of one reading, from each point's sum of squared residuals and its degrees of freedom.
 * The median sets the scale, so that a few bad points cannot hide in the noise that they would add.
 * NaN where no point has any degrees of freedom.
 */
export function poolNoise(costs: Float64Array, degrees: Int16Array): number {
  const usable = (point: number): boolean => degrees[point] > 0 && costs[point] < Infinity;
  let count = 0;
  for (let point = 0; point < costs.length; point++) if (usable(point)) count++;

  const stride = Math.ceil(count / MEDIAN_SAMPLE);
  const sample = new Float64Array(count && Math.ceil(count / stride));
  for (let point = 0, seen = 0; point < costs.length; point++) {
    if (usable(point) && seen++ % stride === 0)
      sample[(seen - 1) / stride] = costs[point] / chiSquareQuantile(degrees[point], 0);
  }
  const typical = sample.sort()[sample.length >> 1];

  let cost = 0;
  let freedom = 0;
  for (let point = 0; point < costs.length; point++) {
    if (!usable(point) || costs[point] > typical * chiSquareQuantile(degrees[point], OUTLIER)) continue;
    cost += costs[point];
    freedom += degrees[point];
  }
  return Math.sqrt(cost / freedom);
}

/** Whether a sum of squared residuals is more than chance, and more than a mild unevenness of noise, can explain. */
export function exceedsNoise(cost: number, degrees: number, noise: number): boolean {
  const chiSquare = cost / (noise * noise);
  return degrees > 0 && chiSquare > 6 * degrees && chiSquare > chiSquareQuantile(degrees, 5);
}
