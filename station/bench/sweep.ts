// Reads the standing wave: every detector once at each frequency and shifter state.
import { emptyReadings, type Readings } from "../../core/detector/readings.ts";
import { mean, sum } from "../../core/math/statistics.ts";
import { placeOf } from "../project/journal.ts";
import type { BenchRun } from "./run.ts";

export interface SweepPlan {
  frequencies: Float64Array;
  /** Each state's control value. */
  controls: readonly number[];
  /** Fast mode reads only these states (from 0), and the others' readings stay missing. */
  only?: readonly number[];
  /** The state is outermost, for a shifter that is turned by hand. */
  byState?: boolean;
  averages: number;
  powerDbm: number;
}

/** What one detector gave. */
export interface Channel {
  readings: Readings;
  /** Of one averaged reading, from the scatter of its repeats: in volts, or in dB for power. Undefined with no repeats. */
  noise?: number;
}

/** The channels are filled in place as the sweep goes. The sweep waits for a hook that returns a promise. */
export interface SweepHooks {
  /** Readings that an interrupted sweep of this plan already took, per detector. They are kept and not taken again. */
  earlier?: readonly Readings[];
  onReading?(point: number, state: number, channels: readonly Channel[]): void | Promise<void>;
  onPoint?(point: number, channels: readonly Channel[]): void | Promise<void>;
}

/** One channel per detector. Stop rejects it, after the reading under way. */
export async function sweep(run: BenchRun, plan: SweepPlan, hooks: SweepHooks = {}): Promise<Channel[]> {
  const { frequencies, controls, averages, powerDbm } = plan;
  const states = controls.length;
  const channels = run.bench.detectors.map(({ unit }, i): Channel => ({
    readings: hooks.earlier?.[i] ?? emptyReadings(frequencies, states, unit),
  }));
  const scatter = channels.map(() => 0);
  let taken = 0;

  const take = async (point: number, state: number, at: number): Promise<void> => {
    const repeats = await run.read({ hertz: frequencies[point], powerDbm, control: controls[state] }, averages);
    taken++;
    channels.forEach((channel, i) => {
      const average = (channel.readings.values[at] = mean(repeats[i]));
      const toNoiseUnit = channel.readings.unit === "W" ? 10 / Math.LN10 / average : 1;
      scatter[i] += sum(repeats[i].map((value) => ((value - average) * toNoiseUnit) ** 2));
      if (averages > 1) channel.noise = Math.sqrt(scatter[i] / (taken * (averages - 1) * averages));
    });
  };

  const total = frequencies.length * states;
  run.progress(0, total);
  for (let turn = 0; turn < total; turn++) {
    const at = placeOf(turn, channels[0].readings, plan.byState);
    const [point, state] = [Math.floor(at / states), at % states];
    if (channels.some(({ readings }) => Number.isNaN(readings.values[at]))) {
      if (plan.only?.includes(state) !== false) await take(point, state, at);
      await hooks.onReading?.(point, state, channels);
      run.progress(turn + 1, total);
    }
    if (state === states - 1) await hooks.onPoint?.(point, channels);
  }
  return channels;
}
