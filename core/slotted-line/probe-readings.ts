// A probe's readings become a pattern of power.
import { type DetectorLaw, linearizer } from "../detector/law.ts";
import type { ReadingUnit } from "../detector/readings.ts";
import { about, InputError, type Warn } from "../errors.ts";
import { formatFrequency } from "../units.ts";
import type { StandingWavePattern } from "./pattern.ts";

export interface ProbeReadings {
  /** In metres, rising. */
  positions: Float64Array;
  unit: ReadingUnit;
  values: Float64Array;
  /** The values are only proportional to volts, as a current is. */
  isRelative?: boolean;
}

interface LineSetup {
  detector?: DetectorLaw;
  /** Chooses among a detector table's runs. */
  hertz?: number;
  /** The scale grows toward the load. */
  towardLoad?: boolean;
}

/** In dB a null is noisier than a peak, so readings below this fraction of the peak get less weight. */
const FLOOR = 0.03;

export function patternOf(
  name: string,
  { positions, unit, values, isRelative }: ProbeReadings,
  setup: LineSetup,
  warn: Warn,
): StandingWavePattern {
  const { detector = unit === "V" ? { kind: "square" } : undefined, towardLoad } = setup;
  if (isRelative && detector?.kind !== "square")
    throw new InputError(
      `${name} is not in volts, and the detector's law is for volts; leave the law out, and the short will show it`,
    );
  const runs = unit === "V" && detector?.kind === "table" ? detector.table.frequencies : Float64Array.of(1);
  const frequencies = Float64Array.of(setup.hertz ?? runs[runs.length >> 1]);
  if (runs.length > 1 && setup.hertz === undefined)
    warn(`the detector table's run at ${formatFrequency(frequencies[0])} was used; pass --frequency for another`);
  const linearize = linearizer(detector, unit, frequencies, warn);
  const { power, weight, noiseUnit, outsideTable } = about(name, warn, () =>
    linearize({ frequencies, states: values.length, unit, values }),
  );
  if (outsideTable[0]) warn(`${name}: some readings lie outside the detector table, whose law was extended`);
  const floor = FLOOR * power.reduce((a, b) => Math.max(a, b));
  const evenInDb = noiseUnit === "dB" || detector?.kind === "log";
  const order = [...positions.keys()].filter((i) => weight[i] > 0);
  if (towardLoad) order.reverse();
  return {
    name,
    positions: Float64Array.from(order, (i) => (towardLoad ? -positions[i] : positions[i])),
    power: Float64Array.from(order, (i) => power[i]),
    weight: Float64Array.from(order, (i) => (evenInDb ? 1 / (power[i] + floor) : weight[i])),
  };
}
