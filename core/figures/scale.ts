// Vertical scales that end on round numbers, so that they stand still under a live trace.
import type { PlotSettings } from "../traces/display.ts";

export interface ScaleRule {
  /** Always within the scale. */
  include?: number[];
  /** The scale follows the data no further than this. */
  within?: [number, number];
  smallestSpan: number;
}

export function scaleOf(
  curves: readonly ArrayLike<number>[],
  { include = [], within = [-Infinity, Infinity], smallestSpan }: ScaleRule,
  { bottom, top }: Partial<PlotSettings> = {},
): [number, number] {
  let [low, high] = [Math.min(...include), Math.max(...include)];
  for (const values of curves) {
    for (let i = 0; i < values.length; i++) {
      const value = Math.min(within[1], Math.max(within[0], values[i]));
      if (!Number.isFinite(value)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  if (low > high) low = high = 0;
  const span = Math.max(smallestSpan, high - low);
  const decade = 10 ** Math.floor(Math.log10(span / 4));
  const step = decade * [1, 2, 5, 10].find((size) => size * decade >= span / 5)!;
  // A value that rests on a round number, such as a short's 0 dB, must not flip the scale with its noise.
  const from = bottom ?? Math.max(within[0], step * Math.floor(low / step - 0.1));
  const to = top ?? Math.min(within[1], step * Math.ceil(high / step + 0.1));
  if (from < to) return [from, to];
  return typeof top === "number" ? [to - span, to] : [from, from + span];
}
