import type { Calibration } from "../../core/calibration/calibration.ts";
import type { Measurement } from "../../core/calibration/measurement.ts";
import { type Readings, sliceReadings } from "../../core/detector/readings.ts";
import { copyGraded, type GradedTrace, overwrite, unmeasuredTrace } from "../../core/estimation/graded-trace.ts";
import { standingWave, type StandingWave } from "../../core/estimation/standing-wave.ts";
import { sameGrid } from "../../core/network/grid.ts";
import { valueAt } from "../../core/network/trace.ts";
import type { Channel } from "../bench/sweep.ts";
import type { Events } from "../ground/events.ts";

/** Points that come faster than a screen can show are sent together. */
const SEND_INTERVAL_MS = 30;
const MAP_POINTS = 401;

/** What one point on the screen was made from. */
interface Origin {
  calibration: Calibration;
  readings: Readings;
  measurement: Measurement;
  /** The point of the sweep at which `measurement` begins. */
  first: number;
}

/** The trace that the windows show. A sweep overwrites it point by point. */
export class LiveTrace {
  private shown: GradedTrace;
  private origins: (Origin | undefined)[] = [];
  private sweep: { calibration: Calibration; sent: number; sentAt: number } | undefined;
  /** From the last whole sweep: a few points say little about the noise. */
  private noise: number | undefined;

  constructor(
    private readonly events: Events,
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
    this.origins = [];
    this.sweep = this.noise = undefined;
    this.events.emit({ type: "trace", trace: this.view() });
  }

  begin(calibration: Calibration): void {
    this.sweep = { calibration, sent: 0, sentAt: -Infinity };
  }

  /** The sweep has finished `point`. */
  advance(point: number, { readings, noise }: Channel): void {
    const { sweep } = this;
    if (!sweep || performance.now() - sweep.sentAt < SEND_INTERVAL_MS) return;
    const { calibration, sent: first } = sweep;
    const measurement = calibration.measure(sliceReadings(readings, first, point + 1), {
      first,
      noise: noise ?? this.noise,
    });
    this.show({ calibration, readings, measurement, first }, false);
    Object.assign(sweep, { sent: point + 1, sentAt: performance.now() });
  }

  showWhole(calibration: Calibration, readings: Readings, measurement: Measurement): void {
    this.noise = measurement.noise;
    this.show({ calibration, readings, measurement, first: 0 }, true);
  }

  /** Undefined for a point that has not been measured. */
  standingWave(point: number): StandingWave | undefined {
    const origin = this.origins[point];
    if (!origin || origin.measurement.fault?.kind === "polarity") return undefined;
    const { calibration, readings, measurement, first } = origin;
    const { model, linearize } = calibration.forward;
    const powers = linearize(sliceReadings(readings, point, point + 1), point);
    return standingWave(
      model,
      point,
      powers,
      valueAt(measurement.seen, point - first),
      measurement.level[point - first],
    );
  }

  /** The relative power in each state, at as many points as a chart has room for. */
  waveMap(): { hertz: number; measured: number[] }[] {
    const { frequencies } = this.shown;
    const stride = Math.ceil(frequencies.length / MAP_POINTS);
    return [...frequencies.keys()]
      .filter((point) => point % stride === 0)
      .map((point) => ({ hertz: frequencies[point], measured: this.standingWave(point)?.measured ?? [] }));
  }

  private show(origin: Origin, whole: boolean): void {
    const { measurement, first } = origin;
    overwrite(this.shown, first, measurement);
    for (let i = 0; i < measurement.frequencies.length; i++) this.origins[first + i] = origin;
    this.events.emit({ type: "points", first, points: copyGraded(measurement), whole });
  }
}
