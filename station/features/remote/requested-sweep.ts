// The sweep that clients have asked for. A script sets one value at a time, so it passes through invalid sweeps, which
// are held here and reach the project only once they are valid. Like a PNA, this also remembers the linear sweep while
// the segment table is in use, and the table while the sweep is linear.
import { messageOf } from "../../../core/errors.ts";
import { checkSegments, gridOf, gridOfSegments, type Segment, type SweepGrid } from "../../../core/network/segments.ts";
import type { RemoteAnalyzer } from "./analyzer.ts";

export const HIGHEST_HZ = 1e13;
/** The number of points of a new segment, as on a PNA. */
export const SEGMENT_POINTS = 21;

export type SegmentRow = Segment & { on: boolean };

export interface SweepSetup {
  linear: Omit<SweepGrid, "segments">;
  table: SegmentRow[];
  cwHz: number;
  /** `inherited` segments are the project's, which no client has asked for. */
  type: "linear" | "cw" | "segments" | "inherited";
}

function setupOfGrid({ segments, ...linear }: SweepGrid): SweepSetup {
  const table = segments?.map((segment) => ({ ...segment, on: true })) ?? [
    { ...linear, points: SEGMENT_POINTS, on: false },
  ];
  return { linear, table, cwHz: linear.startHz, type: segments ? "inherited" : "linear" };
}

export function segmentsOn(table: readonly SegmentRow[]): Segment[] {
  return table
    .filter(({ on }) => on)
    .map(({ startHz, stopHz, points, averages }) => ({ startHz, stopHz, points, ...(averages && { averages }) }));
}

function conflictIn({ linear, table, type }: SweepSetup): string | undefined {
  if (type === "cw") return linear.points === 1 ? undefined : "a CW sweep has one point; send SENS:SWE:POIN 1";
  if (type === "linear") {
    const { startHz, stopHz, points } = linear;
    const possible = startHz > 0 && stopHz <= HIGHEST_HZ && (points === 1 || stopHz - startHz >= points);
    return possible ? undefined : "the start must be above 0 Hz, and the stop above the start";
  }
  const segments = segmentsOn(table);
  if (segments.length === 0) return "no segment is on";
  if (
    !segments.every(({ startHz, stopHz }) => Math.min(startHz, stopHz) > 0 && Math.max(startHz, stopHz) <= HIGHEST_HZ)
  )
    return "a segment must lie above 0 Hz, and below 10 THz";
  try {
    checkSegments(segments);
  } catch (error) {
    return `of those that are on, ${messageOf(error)}`;
  }
  return undefined;
}

export class RequestedSweep {
  private state!: SweepSetup;
  private projectGrid!: SweepGrid;
  /** The project's sweep as it was last seen here. */
  private seen = "";

  constructor(private readonly analyzer: RemoteAnalyzer) {
    analyzer.onReset(() => this.set(setupOfGrid(this.preset)));
  }

  get present(): SweepSetup {
    this.follow();
    return this.state;
  }

  /** The project's sweep before any client changed it. A preset, MIN, MAX and DEF refer to it. */
  get preset(): SweepGrid {
    this.follow();
    return this.projectGrid;
  }

  /** The requested sweep's start, stop and number of points, whatever its type. */
  get whole(): SweepGrid {
    const { linear, table, type, cwHz } = this.present;
    if (type === "cw") return { startHz: cwHz, stopHz: cwHz, points: linear.points };
    const segments = segmentsOn(table);
    return type === "linear" || segments.length === 0 || conflictIn(this.state) ? linear : gridOfSegments(segments);
  }

  async set(change: Partial<SweepSetup>): Promise<void> {
    const { analyzer } = this;
    const { inControl } = analyzer;
    const requested = { ...this.present, ...change };
    const conflict = conflictIn(requested);
    const { type, linear, table, cwHz } = requested;
    const even = type === "cw" ? { startHz: cwHz, stopHz: cwHz, points: 1 } : linear;
    if (!conflict)
      await inControl.setSweep(type === "linear" || type === "cw" ? even : { segments: segmentsOn(table) });
    [this.state, this.seen, analyzer.conflict] = [requested, JSON.stringify(gridOf(analyzer.settings.sweep)), conflict];
  }

  /** A change that the window has made replaces whatever was held. */
  private follow(): void {
    const grid = gridOf(this.analyzer.settings.sweep);
    if (JSON.stringify(grid) === this.seen) return;
    [this.state, this.projectGrid, this.seen, this.analyzer.conflict] = [
      setupOfGrid(grid),
      grid,
      JSON.stringify(grid),
      undefined,
    ];
  }
}
