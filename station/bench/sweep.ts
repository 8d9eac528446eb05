// Reads the standing wave: every channel once at each frequency and control value.
import { setTimeout as sleep } from "node:timers/promises";
import { emptyReadings, leastAverages, type Readings } from "../../core/detector/readings.ts";
import { mean, sum } from "../../core/math/statistics.ts";
import { unlessStopped } from "../ground/stopping.ts";
import { type SweepAxes, indicesAt, readingCount } from "../project/axes.ts";
import type { BenchUnits } from "./outline.ts";
import type { BenchRun } from "./run.ts";

export interface SweepPlan {
  frequencies: Float64Array;
  controls: readonly number[];
  order: SweepAxes["order"];
  /** Fast mode reads only the control values of these states (from 0), and the others' readings stay missing. */
  only?: readonly number[];
  /** The readings averaged at each state: one count, or one for each point where they differ. */
  averages: number | Uint16Array;
  powerDbm: number;
  /** Replaces the shifter's own wait. */
  settleSeconds?: number;
  /** The steps are spread evenly over this time, where the bench would be quicker. */
  leastSeconds?: number;
}

/** What a sweep has read. */
export interface Acquired {
  readings: Readings;
  /**
   * The standard deviation of a stored reading at the sweep's lowest averaging, estimated from the repeats: in volts,
   * or in dB for power. Undefined with no repeats.
   */
  noise?: number;
  /** A second detector's readings, for comparison. */
  second?: Readings;
}

/** The readings are filled in place as the sweep goes. The sweep waits for a hook that returns a promise. */
export interface SweepHooks {
  /** Holds what an interrupted sweep of this plan already took in its first `steps`. They are not taken again. */
  earlier?: { acquired: Acquired; steps: number };
  /** A step reads every detector at one frequency and control value. This many of `total` are done. */
  onStep?(steps: number, total: number, acquired: Acquired): void | Promise<void>;
  /** The sweep is a part of some larger task, which shows its own progress. */
  quiet?: boolean;
  onPoint?(point: number, acquired: Acquired): void | Promise<void>;
}

export function axesOf({ frequencies, controls, order }: SweepPlan, channels = 1): SweepAxes {
  return { order, counts: { frequency: frequencies.length, control: controls.length, channel: channels } };
}

export function nothingAcquired({ frequencies, controls, averages }: SweepPlan, units: BenchUnits): Acquired {
  const [{ unit, channels, reference, second }, settings] = [units, controls.length];
  const readings = {
    ...emptyReadings(frequencies, settings * channels, unit),
    ...(channels > 1 && { channels }),
    ...(typeof averages !== "number" && { averages }),
    ...(reference && { reference: emptyReadings(frequencies, settings, reference) }),
  };
  return { readings, second: second && emptyReadings(frequencies, settings, second) };
}

/** Takes one sweep. After Stop it rejects, once the reading under way has ended. */
export async function sweep(run: BenchRun, plan: SweepPlan, hooks: SweepHooks = {}): Promise<Acquired> {
  const { frequencies, controls, averages, powerDbm, settleSeconds, leastSeconds = 0 } = plan;
  const { acquired = nothingAcquired(plan, run.units), steps: first = 0 } = hooks.earlier ?? {};
  const { readings, second } = acquired;
  const { channels = 1, reference } = readings;
  const least = typeof averages === "number" ? averages : leastAverages(averages);
  let [sumOfSquares, degreesOfFreedom] = [0, 0];

  const readStep = async (point: number, setting: number): Promise<void> => {
    const count = typeof averages === "number" ? averages : averages[point];
    const repeats = await run.read(
      { hertz: frequencies[point], powerDbm, control: controls[setting], settleSeconds },
      count,
    );
    const at = point * controls.length + setting;
    if (reference) reference.values[at] = mean(repeats.reference);
    if (second) second.values[at] = mean(repeats.second);
    repeats.channels.forEach((own, channel) => {
      const average = (readings.values[at * channels + channel] = mean(own));
      const toNoiseUnit = readings.unit === "W" ? 10 / Math.LN10 / average : 1;
      sumOfSquares += sum(own.map((value) => ((value - average) * toNoiseUnit) ** 2));
      degreesOfFreedom += count - 1;
    });
    // With a reference detector this is not the noise: the reference removes the source's share of the scatter, and
    // adds its own.
    if (degreesOfFreedom > 0 && !reference) acquired.noise = Math.sqrt(sumOfSquares / (degreesOfFreedom * least));
  };

  const axes = axesOf(plan);
  const total = readingCount(axes);
  run.expect(frequencies);
  if (!hooks.quiet) run.progress(0, total);
  const [begun, { signal }] = [performance.now(), run];
  for (let step = 0; step < total; step++) {
    const { frequency: point, control: setting } = indicesAt(step, axes);
    if (step >= first) {
      if (plan.only?.some((state) => Math.floor(state / channels) === setting) !== false)
        await readStep(point, setting);
      const earlyMs = begun + (1e3 * leastSeconds * (step + 1 - first)) / total - performance.now();
      if (earlyMs > 0) await unlessStopped(sleep(Math.ceil(earlyMs), undefined, { signal }), signal);
      await hooks.onStep?.(step + 1, total, acquired);
      if (!hooks.quiet) run.progress(step + 1, total);
    }
    if (setting === controls.length - 1) await hooks.onPoint?.(point, acquired);
  }
  return acquired;
}
