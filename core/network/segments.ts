// The frequencies of a sweep, as segments. A linear sweep is one segment, and a list is segments of one point.
import { counted, InputError } from "../errors.ts";
import { checkCount, LIMITS } from "../limits.ts";
import { formatFrequency } from "../units.ts";
import { linearGrid, sameFrequency } from "./grid.ts";

/** The number of points of the linear sweep that is used in place of a segmented one to characterize the bench. */
export const EVEN_POINTS = 101;

/** Evenly spaced points. A segment of one point lies at `startHz`. */
export interface Segment {
  startHz: number;
  stopHz: number;
  points: number;
  /** How many readings are averaged at each state. If absent, the sweep's setting applies. */
  averages?: number;
}

/** With `segments`, the other three fields are derived: the first frequency, the last, and the number of points. */
export interface SweepGrid {
  startHz: number;
  stopHz: number;
  points: number;
  segments?: Segment[];
}

export function segmentsOf({ startHz, stopHz, points, segments }: SweepGrid): Segment[] {
  return segments ?? [{ startHz, stopHz, points }];
}

export const endOf = ({ startHz, stopHz, points }: Segment): number => (points > 1 ? stopHz : startHz);

/** Each point's frequency and averaging. Where two segments meet, the point is read once, with the greater averaging. */
export function pointsOf(grid: SweepGrid, usualAverages = 1): { frequencies: Float64Array; averages: Uint16Array } {
  const frequencies: number[] = [];
  const averages: number[] = [];
  for (const { startHz, stopHz, points, averages: own = usualAverages } of segmentsOf(grid)) {
    linearGrid(startHz, stopHz, points).forEach((hertz, i) => {
      const isShared = i === 0 && sameFrequency(hertz, frequencies.at(-1) ?? NaN);
      if (!isShared) frequencies.push(hertz);
      averages.push(isShared ? Math.max(averages.pop()!, own) : own);
    });
  }
  return { frequencies: Float64Array.from(frequencies), averages: Uint16Array.from(averages) };
}

export function checkSegments(segments: readonly Segment[]): void {
  const points = segments.reduce((total, segment) => total + segment.points, 0);
  checkCount("a sweep", points, LIMITS.points, "frequencies");
  segments.forEach(({ startHz, stopHz, points }, i) => {
    if (points > 1 && !(stopHz > startHz)) throw new InputError(`segment ${i + 1} must stop above its start`);
    if (points > 1 && sameFrequency(stopHz, stopHz - (stopHz - startHz) / (points - 1)))
      throw new InputError(`the points of segment ${i + 1} are too close together; widen it, or use fewer`);
    const earlier = i > 0 ? endOf(segments[i - 1]) : 0;
    if (startHz < earlier && !sameFrequency(startHz, earlier))
      throw new InputError(
        `segment ${i + 1} starts at ${formatFrequency(startHz, 9)}, below the end of segment ${i} at ` +
          `${formatFrequency(earlier, 9)}; segments must rise and must not overlap`,
      );
  });
}

export function gridOfSegments(segments: Segment[]): SweepGrid {
  const [startHz, stopHz] = [segments[0].startHz, endOf(segments.at(-1)!)];
  return { startHz, stopHz, points: pointsOf({ startHz, stopHz, points: 0, segments }).frequencies.length, segments };
}

/** Only the frequencies of a sweep, without its averaging and power. */
export function gridOf({ startHz, stopHz, points, segments }: SweepGrid): SweepGrid {
  return { startHz, stopHz, points, ...(segments && { segments }) };
}

/** Gives `sweep` other frequencies. A grid with no segments makes it linear. */
export function setGrid(sweep: SweepGrid, grid: SweepGrid): void {
  delete sweep.segments;
  Object.assign(sweep, gridOf(grid));
}

/** Such as `4`, or `1 to 16`. */
export function describeAverages(sweep: SweepGrid & { averages: number }): string {
  const all = segmentsOf(sweep).map(({ averages = sweep.averages }) => averages);
  return [...new Set([Math.min(...all), Math.max(...all)])].join(" to ");
}

export const isList = (segments: readonly Segment[]): boolean => segments.every(({ points }) => points === 1);

/** Such as `3 segments, 101 points`. */
export function describeGrid({ points, segments }: SweepGrid): string {
  if (!segments) return counted(points, "point");
  return isList(segments)
    ? `A list of ${counted(points, "point")}`
    : `${counted(segments.length, "segment")}, ${counted(points, "point")}`;
}

/** `added` replaces whatever it overlaps. The remainder of a segment keeps its step, as nearly as possible. */
export function withSegment(segments: readonly Segment[], added: Segment): Segment[] {
  const [from, to] = [added.startHz, endOf(added)];
  const part = (segment: Segment, startHz: number, stopHz: number): Segment[] => {
    if (segment.points === 1)
      return startHz <= stopHz && ![from, to].some((end) => sameFrequency(end, startHz)) ? [segment] : [];
    const steps = Math.round(((segment.points - 1) * (stopHz - startHz)) / (segment.stopHz - segment.startHz));
    return stopHz > startHz && !sameFrequency(startHz, stopHz)
      ? [{ ...segment, startHz, stopHz, points: Math.max(1, steps) + 1 }]
      : [];
  };
  return [
    ...segments.flatMap((each) => part(each, each.startHz, Math.min(endOf(each), from))),
    added,
    ...segments.flatMap((each) => part(each, Math.max(each.startHz, to), endOf(each))),
  ];
}
