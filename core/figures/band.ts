// The shaded uncertainty band around a curve against frequency.
import { isGapBelow } from "../network/spacing.ts";
import type { PlotlyObject } from "./figure.ts";

/** Points are merged so that each edge has at most this many vertices, which is all that a chart has room for. */
const MOST_VERTICES = 400;

/** Replaces an infinite VSWR, or the dB of a perfect null, by a value off the scale, so that it leaves no gap. */
export const drawable = (value: number): number => (value === Infinity ? 1e4 : value === -Infinity ? -1e3 : value);

interface BandOptions {
  fillcolor: string;
  /** The part of the axis that is shown, in GHz. */
  span?: readonly number[];
  /** The curve is a wrapped phase in degrees, so the band breaks where the phase jumps. */
  wraps?: boolean;
}

/** One closed outline for each unbroken run of points. A vertex of merged points encloses all their intervals. */
export function bandTrace(
  gigahertz: Float64Array,
  interval: (point: number) => [number, number],
  { fillcolor, span: [from, to] = [-Infinity, Infinity], wraps }: BandOptions,
): PlotlyObject {
  const first = Math.max(
    0,
    gigahertz.findLastIndex((at) => at <= from),
  );
  const end = gigahertz.findIndex((at) => at >= to) + 1 || gigahertz.length;
  const stride = Math.ceil((end - first) / MOST_VERTICES);
  const [x, y]: number[][] = [[], []];
  let run: { at: number; low: number; high: number }[] = [];
  const close = (): void => {
    if (run.length === 0) return;
    const back = run.toReversed();
    x.push(...run.map(({ at }) => at), ...back.map(({ at }) => at), NaN);
    y.push(...run.map(({ high }) => drawable(high)), ...back.map(({ low }) => drawable(low)), NaN);
    run = [];
  };
  for (let point = first; point < end; point++) {
    const [low, high] = interval(point);
    if (isGapBelow(gigahertz, point)) close();
    let last = run.at(-1);
    if (Number.isNaN(low + high) || (wraps && last && Math.abs(low + high - last.low - last.high) > 360)) close();
    if (Number.isNaN(low + high)) continue;
    last = run.at(-1);
    if (!last || point % stride === 0) run.push({ at: gigahertz[point], low, high });
    else {
      last.low = Math.min(low, last.low);
      last.high = Math.max(high, last.high);
    }
  }
  close();
  return { type: "scatter", mode: "lines", hoverinfo: "skip", x, y, fill: "toself", fillcolor, line: { width: 0 } };
}
