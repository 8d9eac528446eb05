// Min-max decimation of a unit's |Γ|, so that thousands of traces fit in one page and no peak or excursion is lost.
import { gapAround } from "../../network/spacing.ts";
import { decibels, valueAt } from "../../network/trace.ts";
import { withFrequencies } from "../../traces/between.ts";
import { boundsAt, type LimitLine } from "../../traces/limit-line.ts";
import { type AnyTrace, isValidPoint } from "../../traces/uncertainty.ts";
import { withLimitEnds } from "./characteristics.ts";

export interface OutlinePoint {
  hertz: number;
  db: number;
  /** No line is drawn to this point: it is the first, or follows a gap in the sweep or a flagged point. */
  afterGap: boolean;
}

export interface Outline {
  points: OutlinePoint[];
  /** The point that lies furthest past a limit, if any does. */
  excursion?: OutlinePoint;
}

/** The most points in all of a batch's traces together. Each takes about 7 bytes. */
const POINTS_IN_A_REPORT = 600_000;
/** The chart is 640 pixels wide, so more columns would not show. */
const COLUMNS = { least: 25, most: 640 };

/** The number of columns to which each trace is decimated, in a report with this many traces. */
export function columnsFor(traces: number): number {
  return Math.max(COLUMNS.least, Math.min(COLUMNS.most, Math.floor(POINTS_IN_A_REPORT / (2 * traces))));
}

/**
 * Each column keeps its highest point, its lowest, and the one furthest past a limit. `worstHz` is where the verdict found
 * the least margin, which may lie between two points.
 */
export function outlineOf(
  measured: AnyTrace,
  limits: readonly LimitLine[],
  columns: number,
  worstHz?: number,
): Outline {
  const trace = withFrequencies(withLimitEnds(measured, limits), worstHz === undefined ? [] : [worstHz]);
  const { frequencies } = trace;
  const count = frequencies.length;
  const [db, past] = [new Float64Array(count), new Float64Array(count)];
  const span = frequencies[count - 1] - frequencies[0] || 1;
  const kept = new Uint8Array(count);
  let [column, low, high, furthest, worst] = [-1, -1, -1, -1, -1];
  const keepColumn = (): void => {
    if (column < 0) return;
    kept[low] = kept[high] = 1;
    if (past[furthest] > 0) kept[furthest] = 1;
  };
  for (let point = 0; point < count; point++) {
    if (!isValidPoint(trace, point)) continue;
    db[point] = decibels(valueAt(trace, point));
    const { min, max } = boundsAt(limits, frequencies[point]);
    past[point] = Math.max(db[point] - max, min === -Infinity ? min : min - db[point]);
    const own = Math.floor(((frequencies[point] - frequencies[0]) / span) * columns);
    if (own !== column) {
      keepColumn();
      column = own;
      low = high = furthest = point;
    }
    if (db[point] < db[low]) low = point;
    if (db[point] > db[high]) high = point;
    if (past[point] > past[furthest]) furthest = point;
    if (past[point] > (worst < 0 ? 0 : past[worst])) worst = point;
  }
  keepColumn();

  const outline: Outline = { points: [] };
  let afterGap = true;
  for (let point = 0; point < count; point++) {
    if (point > 0 && gapAround(measured.frequencies, (frequencies[point - 1] + frequencies[point]) / 2))
      afterGap = true;
    if (!isValidPoint(trace, point)) afterGap = true;
    else if (kept[point] || point === 0) {
      outline.points.push({ hertz: frequencies[point], db: db[point], afterGap });
      if (point === worst) outline.excursion = outline.points.at(-1);
      afterGap = false;
    }
  }
  return outline;
}
