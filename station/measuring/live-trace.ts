import { sliceReadings } from "../../core/detector/readings.ts";
import { copyGraded, type GradedTrace, overwrite, unmeasuredTrace } from "../../core/estimation/graded-trace.ts";
import { sameGrid } from "../../core/network/grid.ts";
import type { Channel } from "../bench/sweep.ts";
import type { Maths } from "../project/stored.ts";
import { measurePart } from "./computations.ts";
import type { MeasureEvent } from "./state.ts";

/** Points that come faster than a screen can show are sent together. */
const SEND_INTERVAL_MS = 30;

/** The trace that the windows show. A sweep overwrites it point by point. */
export class LiveTrace {
  private shown: GradedTrace;
  private sweep: { thread: Maths; signal: AbortSignal; sent: number; readyAt: number } | undefined;
  /** From the last whole sweep: a few points say little about the noise. */
  private noise: number | undefined;

  constructor(
    private readonly emit: (event: MeasureEvent) => void,
    frequencies: Float64Array,
  ) {
    this.shown = unmeasuredTrace(frequencies);
  }

  view(): GradedTrace {
    return copyGraded(this.shown);
  }

  fitGrid(frequencies: Float64Array): void {
    if (!sameGrid(frequencies, this.shown.frequencies)) this.clear(frequencies);
  }

  clear(frequencies = this.shown.frequencies): void {
    this.shown = unmeasuredTrace(frequencies);
    this.sweep = this.noise = undefined;
    this.emit({ type: "trace", trace: this.view() });
  }

  begin(thread: Maths, signal: AbortSignal): void {
    this.sweep = { thread, signal, sent: 0, readyAt: 0 };
  }

  /** The sweep has finished `point`. It does not wait for the estimate. */
  advance(point: number, { readings, noise = this.noise }: Channel): void {
    const { sweep } = this;
    if (!sweep || performance.now() < sweep.readyAt) return;
    const { thread, signal, sent: first } = sweep;
    Object.assign(sweep, { sent: point + 1, readyAt: Infinity });
    // A copy, for a view would send the whole sweep's buffer along.
    const part = sliceReadings(readings, first, point + 1);
    const own = { ...part, frequencies: part.frequencies.slice(), values: part.values.slice() };
    thread.run(measurePart, [own, first, noise], { signal }).then(
      (points) => {
        if (this.sweep === sweep) this.show(points, first, false);
        sweep.readyAt = performance.now() + SEND_INTERVAL_MS;
      },
      // The whole sweep's estimate meets the same failure, and reports it.
      () => {},
    );
  }

  showWhole(points: GradedTrace, noise: number): void {
    [this.sweep, this.noise] = [undefined, noise];
    this.show(points, 0, true);
  }

  private show(points: GradedTrace, first: number, whole: boolean): void {
    overwrite(this.shown, first, points);
    this.emit({ type: "points", first, points, whole });
  }
}
