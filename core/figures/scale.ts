// Autoscaling of vertical axes. The ends are round numbers, so that noise on a live trace does not move them.
import type { FormatName, PlotSettings } from "../traces/display.ts";
import type { PlotlyObject } from "./figure.ts";

interface ScaleRule {
  /** Always within the scale. */
  include?: number[];
  /** The scale follows the data no further than this. */
  within?: [number, number];
  smallestSpan: number;
  /** The range while there is no data. */
  empty?: [number, number];
}

/** For a scale that is set per division, as on a VNA. */
const DIVISIONS = 10;

export function scaleRule(format: FormatName, ohms: number): ScaleRule {
  const rules: Record<FormatName, ScaleRule> = {
    db: { include: [-8, 0], within: [-120, 60], smallestSpan: 10 },
    linear: { include: [0], within: [0, 100], smallestSpan: 0.01 },
    phase: { within: [-195, 195], smallestSpan: 20, empty: [-180, 180] },
    unwrapped: { smallestSpan: 20 },
    vswr: { include: [1], within: [1, 20], smallestSpan: 0.05 },
    parts: { include: [0], within: [-100, 100], smallestSpan: 0.02 },
    impedance: { include: [0, ohms], within: [-20 * ohms, 20 * ohms], smallestSpan: ohms },
    delay: { include: [0], smallestSpan: 0.1 },
  };
  return rules[format];
}

export function scaleOf(
  curves: readonly ArrayLike<number>[],
  { include = [], within = [-Infinity, Infinity], smallestSpan, empty = [0, 0] }: ScaleRule,
  { bottom, top, perDivision }: Partial<PlotSettings> = {},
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
  if (low > high) [low, high] = empty;
  if (perDivision) {
    const whole = DIVISIONS * perDivision;
    // Centred on the data. If the data does not fit, its top is kept in view.
    const above = Math.max((low + high + whole) / 2, high + perDivision / 2);
    const to = top ?? (bottom ?? perDivision * Math.round(above / perDivision) - whole) + whole;
    return [to - whole, to];
  }
  const span = Math.max(smallestSpan, high - low);
  const decade = 10 ** Math.floor(Math.log10(span / 4));
  const step = decade * [1, 2, 5, 10].find((size) => size * decade >= span / 5)!;
  // A value that rests on a round number, such as a short's 0 dB, must not flip the scale with its noise.
  const from = bottom ?? Math.max(within[0], step * Math.floor(low / step - 0.1));
  const to = top ?? Math.min(within[1], step * Math.ceil(high / step + 0.1));
  if (from < to) return [from, to];
  return typeof top === "number" ? [to - span, to] : [from, from + span];
}

/** Changes one of a scale's three settings. Any two fix the scale, so setting a third clears one of the others. */
export function rescaled(
  plot: PlotSettings,
  name: "bottom" | "top" | "perDivision",
  value: number | null,
): PlotSettings {
  const { perDivision, ...ends } = { ...plot, [name]: value };
  const isFixed = ends.bottom !== null && ends.top !== null;
  if (perDivision === undefined || perDivision === null || (isFixed && name !== "perDivision")) return ends;
  return { ...ends, bottom: isFixed ? null : ends.bottom, perDivision };
}

/** For an axis: a grid line at each division, and a label at every other. */
export function divisionTicks({ bottom, top, perDivision }: PlotSettings, gridcolor: string): PlotlyObject {
  if (!perDivision) return {};
  const tick0 = top ?? bottom ?? 0;
  return { tick0, dtick: 2 * perDivision, minor: { tick0, dtick: perDivision, showgrid: true, gridcolor } };
}

/**
 * Hysteresis, so that noise moves no axis: widens the previous range to hold the wanted one, unless that is twice as
 * long.
 */
export function withHysteresis(
  [low, high]: readonly number[],
  before: readonly number[] | undefined,
): [number, number] {
  if (!before) return [low, high];
  const [from, to] = [Math.min(low, before[0]), Math.max(high, before[1])];
  return to - from < 2 * (high - low) ? [from, to] : [low, high];
}
