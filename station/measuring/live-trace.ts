import type { PreviousSweep } from "../../core/calibration/index.ts";
import { copyReadings, sliceReadings } from "../../core/detector/readings.ts";
import { copyGraded, type GradedTrace, overwrite, unmeasuredTrace } from "../../core/estimation/index.ts";
import { sameGrid } from "../../core/network/grid.ts";
import type { Acquired } from "../bench/sweep.ts";
import type { Publish } from "../ground/events.ts";
import type { Maths } from "../project/stored.ts";
import { measurePart } from "./computations.ts";
import type { MeasureEvent, WatchedWave } from "./state.ts";

/** Points that come faster than a screen can show are sent together. */
const SEND_INTERVAL_MS = 30;
/** Enough for a few windows. */
const MOST_WATCHED = 4;

type Measured = ReturnType<typeof measurePart>;

/** The trace that the windows show, with its standing waves. A sweep overwrites it point by point. */
export class LiveTrace {
  shown: GradedTrace;
  private sweep:
    { thread: Maths; signal: AbortSignal; before?: PreviousSweep; sent: number; readyAt: number } | undefined;
  /** The noise of the last whole sweep, since a few points cannot estimate it well. */
  private noise: number | undefined;
  private waves: WatchedWave[] = [];

  constructor(
    private readonly emit: (event: MeasureEvent) => void,
    private readonly publishWaves: Publish<WatchedWave[]>,
    frequencies: Float64Array,
  ) {
    this.shown = unmeasuredTrace(frequencies);
    publishWaves(this.waves);
  }

  get watched(): number[] {
    return this.waves.map(({ point }) => point);
  }

  /** A sweep has begun to overwrite it, and is not whole. */
  get isPartial(): boolean {
    return this.sweep !== undefined;
  }

  /** From now on, updates this point's standing wave along with the trace. */
  watch({ point, wave }: WatchedWave): void {
    const others = this.waves.filter((each) => each.point !== point);
    const own = { point, wave: Number.isFinite(this.shown.re[point]) ? wave : undefined };
    this.publishWaves((this.waves = [...others, own].slice(-MOST_WATCHED)));
  }

  fitGrid(frequencies: Float64Array): void {
    if (!sameGrid(frequencies, this.shown.frequencies)) this.clear(frequencies);
  }

  clear(frequencies = this.shown.frequencies): void {
    this.shown = unmeasuredTrace(frequencies);
    this.sweep = this.noise = undefined;
    this.emit({ type: "trace", trace: copyGraded(this.shown) });
    this.publishWaves((this.waves = this.watched.map((point) => ({ point }))));
  }

  begin(thread: Maths, signal: AbortSignal, before: PreviousSweep | undefined): void {
    this.sweep = { thread, signal, before, sent: 0, readyAt: 0 };
  }

  /** Call this when the sweep has finished `point`. It does not wait for the estimate. */
  advance(point: number, { readings, noise = this.noise }: Acquired): void {
    const { sweep } = this;
    if (!sweep || performance.now() < sweep.readyAt) return;
    const { thread, signal, before, sent: first } = sweep;
    Object.assign(sweep, { sent: point + 1, readyAt: Infinity });
    // Copied, since posting a view would send the whole sweep's buffer.
    const own = copyReadings(sliceReadings(readings, first, point + 1));
    thread.run(measurePart, [own, first, noise, before, this.watched], { signal }).then(
      (measured) => {
        if (this.sweep === sweep) this.show(measured, first, false);
        sweep.readyAt = performance.now() + SEND_INTERVAL_MS;
      },
      // The whole sweep's estimate meets the same failure, and reports it.
      () => {},
    );
  }

  showWhole(measured: Measured, noise: number): void {
    [this.sweep, this.noise] = [undefined, noise];
    this.show(measured, 0, true);
  }

  private show({ points, waves }: Measured, first: number, whole: boolean): void {
    overwrite(this.shown, first, points);
    this.emit({ type: "points", first, points, whole });
    if (waves.length === 0) return;
    this.publishWaves((this.waves = this.waves.map((old) => waves.find(({ point }) => point === old.point) ?? old)));
  }
}
