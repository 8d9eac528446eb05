import { InputError, type Warn } from "../errors.ts";
import { intervalOf, monotoneCubic } from "../math/monotone-cubic.ts";
import { requireCoverage, sameFrequency } from "../network/grid.ts";
import { formatFrequency } from "../units.ts";
import { channelName, REFERENCE_NAME } from "./readings.ts";

/** A detector's output against a stepped attenuator, at each frequency. */
export interface DetectorTable {
  /** In Hz, rising. */
  frequencies: Float64Array;
  /** One run per frequency, by rising attenuation. */
  runs: AttenuatorRun[];
  /** Those of the second channel and on, and of the reference detector. A channel that has none takes the first's. */
  channels?: (DetectorTable | undefined)[];
  reference?: DetectorTable;
}

/** The detectors that have a table of their own. `place` counts the channels from 0, and the reference detector after them. */
export function eachTable(table: DetectorTable): { name: string; place: number; table: DetectorTable }[] {
  const channels = [table, ...(table.channels ?? [])];
  return [...channels, table.reference].flatMap((own, place) =>
    own
      ? { name: place < channels.length ? channelName(place, channels.length) : REFERENCE_NAME, place, table: own }
      : [],
  );
}

/** The frequency of a table's one run, where its file names none. */
export const ANY_FREQUENCY = 0;

export const describeRun = (hertz: number, digits?: number): string =>
  hertz === ANY_FREQUENCY ? "any frequency" : formatFrequency(hertz, digits);

export interface AttenuatorRun {
  attenuationsDb: number[];
  volts: number[];
}

/** Relative power at an output voltage, with |dV/dP| there. */
export type DetectorResponse = (volts: number) => { power: number; sensitivity: number; outside: boolean };

/** The steps, from full power down, before the output sinks into noise and stops moving one way. */
function monotonicSteps({ volts }: AttenuatorRun): number {
  const direction = Math.sign(volts[1] - volts[0]);
  let steps = 1;
  while (steps < volts.length && (volts[steps] - volts[steps - 1]) * direction > 0) steps++;
  return steps;
}

function runResponse(run: AttenuatorRun, hertz: number, warn: Warn): DetectorResponse {
  let steps = monotonicSteps(run);
  const swing = Math.abs(run.volts[0] - run.volts[steps - 1]);
  const stray = run.volts.slice(steps).findIndex((volts) => Math.abs(volts - run.volts[steps - 1]) > 0.05 * swing);
  if (steps < 2 || stray >= 0) {
    const near = run.attenuationsDb[Math.min(steps, run.volts.length - 1)];
    throw new InputError(
      `at ${describeRun(hertz)} the detector table needs two or more steps whose output changes steadily, ` +
        `and does not have them near ${near} dB; repeat that run`,
    );
  }

  // A diode's output falls to zero with power, and is nearly straight in log-log. A log detector's does not, and is
  // nearly straight in volts against dB.
  const polarity = Math.sign(run.volts[0]);
  const diode =
    Math.abs(run.volts[steps - 1]) < Math.abs(run.volts[0]) && run.volts[steps - 1] * polarity > -0.01 * swing;
  while (diode && steps > 2 && run.volts[steps - 1] * polarity <= 0) steps--;
  if (steps < run.volts.length) warn("the detector table's weakest steps are lost in noise and were left out");

  const logLog = diode && run.volts[steps - 1] * polarity > 0;
  const knots = run.volts
    .slice(0, steps)
    .map((volts, i) => [logLog ? Math.log(volts * polarity) : volts, (-run.attenuationsDb[i] * Math.LN10) / 10])
    .sort(([a], [b]) => a - b);
  const [low, high] = [knots[0], knots[steps - 1]];
  const curve = monotoneCubic(
    knots.map(([x]) => x),
    knots.map(([, y]) => y),
  );

  return (volts) => {
    const magnitude = volts * polarity;
    const x = logLog ? Math.log(magnitude) : volts;
    if (logLog && !(x >= low[0])) {
      // Below the table a diode is square law, through zero and into the noise beyond it.
      const sensitivity = Math.exp(low[0] - low[1]);
      return { power: magnitude / sensitivity, sensitivity, outside: !(x > low[0] - 1e-9) };
    }
    const { value, slope } = curve(x);
    const power = Math.exp(value);
    const outside = x < low[0] - 1e-9 || x > high[0] + 1e-9;
    return { power, sensitivity: Math.abs((logLog ? magnitude : 1) / (power * slope)), outside };
  };
}

/** The response at each wanted frequency. A table taken at one frequency serves them all: C absorbs the level. */
export function tableResponses(table: DetectorTable, frequencies: Float64Array, warn: Warn): DetectorResponse[] {
  const made: DetectorResponse[] = [];
  const run = (i: number): DetectorResponse => (made[i] ??= runResponse(table.runs[i], table.frequencies[i], warn));
  const from = table.frequencies;
  if (from.length === 1) {
    if (frequencies.some((hertz) => !sameFrequency(hertz, from[0]))) {
      warn(
        `the detector table has only ${from[0] === ANY_FREQUENCY ? "one curve" : formatFrequency(from[0])}; its shape is used across the band`,
      );
    }
    return Array.from(frequencies, () => run(0));
  }

  requireCoverage({ name: "the detector table", frequencies: from }, frequencies);
  let interpolated = false;
  const responses = Array.from(frequencies, (hertz): DetectorResponse => {
    const i = intervalOf(from, hertz);
    const hit = [i, i + 1].find((j) => sameFrequency(from[j], hertz));
    if (hit !== undefined) return run(hit);
    interpolated = true;
    const share = (hertz - from[i]) / (from[i + 1] - from[i]);
    const [below, above] = [run(i), run(i + 1)];
    return (volts) => {
      const [a, b] = [below(volts), above(volts)];
      return {
        power: a.power + share * (b.power - a.power),
        sensitivity: 1 / ((1 - share) / a.sensitivity + share / b.sensitivity),
        outside: a.outside || b.outside,
      };
    };
  });
  if (interpolated) warn("the detector table is on another frequency grid and was interpolated");
  return responses;
}
