// Builds a segmented sweep whose points lie within the limits, with a point on every limit's edge.
import { InputError } from "../errors.ts";
import { sum } from "../math/statistics.ts";
import { mergedGrid, sameFrequency } from "../network/grid.ts";
import { endOf, type Segment, type SweepGrid } from "../network/segments.ts";
import type { Display } from "./display.ts";

/** The fewest steps in a segment: enough to estimate the interpolation error, and for no step to look like a gap. */
const FEWEST_STEPS = 4;

/**
 * One segment for each band between two edges that a limit or the resonance's search covers. Half of the points of
 * `sweep` are divided equally among them, and half in proportion to their widths. A limit with no start or stop takes
 * that of `sweep`.
 */
export function segmentsFromLimits(
  { limits, resonance }: Pick<Display, "limits" | "resonance">,
  sweep: SweepGrid,
): Segment[] {
  const given = [
    ...limits.map(({ startHz, stopHz }) => [startHz, stopHz]),
    ...(resonance.on ? [[resonance.fromHz, resonance.toHz]] : []),
  ];
  if (given.length === 0) throw new InputError("there is no limit to build a sweep from; add one under Limits");
  // No sweep begins at 0 Hz.
  const bands = given.map(([from, to]) => [
    from || Math.min(sweep.startHz, to || Infinity),
    to || Math.max(endOf(sweep), from ?? 0),
  ]);
  const edges = [...mergedGrid([Float64Array.from(bands.flat())])];
  const spans = edges
    .slice(1)
    .map((stopHz, i) => ({ startHz: edges[i], stopHz }))
    .filter(({ startHz, stopHz }) =>
      bands.some(([from, to]) => from < (startHz + stopHz) / 2 && (startHz + stopHz) / 2 < to),
    );
  const spots = edges.filter((hertz) => !spans.some(({ startHz, stopHz }) => hertz === startHz || hertz === stopHz));

  const widths = spans.map(({ startHz, stopHz }) => stopHz - startHz);
  const steps = Math.max(0, sweep.points - edges.length + spans.length - FEWEST_STEPS * spans.length);
  const shares = widths.map((width) => (width / sum(widths) + 1 / widths.length) / 2);
  const stepsBefore = (i: number): number => Math.round(steps * sum(shares.slice(0, i)));
  const segments = spans.map(({ startHz, stopHz }, i) => {
    let count = FEWEST_STEPS + stepsBefore(i + 1) - stepsBefore(i);
    while (count > 1 && sameFrequency(stopHz, stopHz - widths[i] / count)) count >>= 1;
    return { startHz, stopHz, points: count + 1 };
  });
  return [...segments, ...spots.map((hertz) => ({ startHz: hertz, stopHz: hertz, points: 1 }))].sort(
    (a, b) => a.startHz - b.startHz,
  );
}
