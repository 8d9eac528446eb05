// Finds the usual mistakes at the bench in one sweep's raw readings. None of this needs a characterization.
import { acrossStates, isFlat } from "../detector/flatness.ts";
import type { DetectorLaw } from "../detector/law.ts";
import { eachDetector, type Readings } from "../detector/readings.ts";
import { fail, type Finding, pass, warning } from "../finding.ts";
import { mean, median } from "../math/statistics.ts";
import { sameGrid } from "../network/grid.ts";
import { dbmToWatts, rounded } from "../units.ts";

/** What a detector reads with RF off, in its own unit. */
export interface Dark {
  level: number;
  /** The standard deviation of one reading. */
  noise: number;
}

/** What a sweep should look like. The lists have an entry for each channel, and then one for the reference detector. */
export interface Expectation {
  darks: readonly Dark[];
  /** The sign of the change in volts when RF comes on; 0 or absent where it is not known. */
  polarities?: readonly number[];
  /** Whether the load reflects enough to raise a standing wave. */
  reflects: boolean;
  /** Sweeps of other loads. */
  earlier?: readonly { name: string; readings: Readings }[];
}

/** One detector's readings from a sweep. */
export interface Signal {
  name: string;
  isReference: boolean;
  readings: Readings;
  dark: Dark;
  /** The sign of the change in volts when RF comes on; 0 for a detector that reads power. */
  polarity: number;
  /** Rises with power and is zero in the dark: volts from the dark reading, or watts. */
  values: Float64Array;
}

export function darkOf(repeats: readonly number[]): Dark {
  const level = mean(repeats);
  return { level, noise: Math.sqrt(mean(repeats.map((each) => (each - level) ** 2))) };
}

/**
 * The polarity that the law expects of each detector, or 0 if either will do. A channel with no table uses channel 1's.
 */
export function lawPolarities(law: DetectorLaw | undefined, channels: number): number[] {
  if (law?.kind !== "table") return Array<number>(channels).fill(law?.kind === "log" ? Math.sign(law.voltsPerDb) : 0);
  const { channels: others = [], reference } = law.table;
  const own = [...Array.from({ length: channels }, (_, channel) => others[channel - 1] ?? law.table), reference ?? []];
  return own.flat().map(({ runs: [{ volts }] }) => Math.sign(volts[0] - volts[volts.length - 1]));
}

export const typical = (values: Float64Array): number => median(values.filter(Number.isFinite));

export function signalsOf(sweep: Readings, darks: readonly Dark[]): Signal[] {
  return eachDetector(sweep).map(({ name, readings }, place) => {
    const [{ unit }, dark] = [readings, darks[place]];
    const polarity = unit === "V" ? Math.sign(typical(readings.values) - dark.level) || 0 : 0;
    const values = readings.values.map((value) =>
      unit === "V" ? (value - dark.level) * (polarity || 1) : unit === "W" ? value : dbmToWatts(value),
    );
    return { name, isReference: readings === sweep.reference, readings, dark, polarity, values };
  });
}

export const namesOf = (some: readonly { name: string }[]): string =>
  new Intl.ListFormat("en-GB").format(some.map(({ name }) => name));

/** The detectors as the subject of a singular verb: "channel 1", or "each of channel 1 and channel 2". */
export const subjectOf = (some: readonly { name: string }[]): string =>
  some.length > 1 ? `each of ${namesOf(some)}` : some[0].name;

const channelsOf = (signals: readonly Signal[]): Signal[] => signals.filter(({ isReference }) => !isReference);

/** The first mistake that the readings show, if any. Each mistake would confuse the checks that follow it. */
export function findMistake(readings: Readings, { darks, polarities, reflects, earlier = [] }: Expectation): Finding[] {
  const signals = signalsOf(readings, darks);
  const unlit = signals.filter(isDark);
  const darkness = unlit.length > 0 ? [describeDarkness(signals, unlit, reflects)] : [];
  if (darkness[0]?.level === "fail") return darkness;
  const lit = signals.filter((signal) => !unlit.includes(signal));

  const reversed = lit.filter((signal) => signal.polarity * (polarities?.[signals.indexOf(signal)] ?? 0) < 0);
  if (reversed.length > 0)
    return [fail(`${subjectOf(reversed)} is reversed: its output has the opposite sign to before; swap its leads`)];
  const clipped = lit.filter(isClipped);
  if (clipped.length > 0) {
    const remedy = "lower the power or the gain, or widen the meter's range";
    return [fail(`${subjectOf(clipped)} is saturated: many readings are clipped at one level; ${remedy}`)];
  }
  const settings = signals[0].readings.states;
  if (reflects && settings > 1 && overReference(lit).every((values) => isFlat(acrossStates(values, settings)))) {
    return [
      fail(
        "the shifter does not move: every state reads alike; check its control line and supply, and that the load reflects",
      ),
    ];
  }
  const twin = earlier.find((other) => readsAlike(readings, other.readings, darks));
  return twin
    ? [fail(`this reads just as ${twin.name} did, which seems to be still attached; change the load`)]
    : darkness;
}

/** A channel that sees only the reflected wave is dark with a match, so with a match a dark channel only warns. */
function describeDarkness(signals: readonly Signal[], unlit: readonly Signal[], reflects: boolean): Finding {
  const channels = channelsOf(signals);
  if (channels.every((channel) => unlit.includes(channel))) {
    const [whom, reads] =
      channels.length > 1 ? ["detectors", "they read as they do"] : ["detector", "it reads as it does"];
    const remedy =
      unlit.length < signals.length
        ? "the reference detector has RF, so check what lies after its coupler, and the cables"
        : "check the source's output, the attenuator and the cables";
    return fail(`no RF reaches the ${whom}: ${reads} with RF off; ${remedy}`);
  }
  const dead = `no RF shows on ${namesOf(unlit)}, though it does on the rest; check the diode, its cable and the meter's input`;
  return reflects || unlit.some(({ isReference }) => isReference)
    ? fail(dead)
    : warning(`${dead}, unless it takes the reflected wave alone`);
}

export function isDark({ readings, values, dark }: Signal): boolean {
  if (readings.unit === "V") return !(typical(values) > 5 * dark.noise);
  // A receiver that reads a ratio shows no noise floor with RF off, but its readings are then purely random.
  const floor = readings.unit === "W" ? dark.level + 3 * dark.noise : dbmToWatts(dark.level + 3 + dark.noise);
  const { deviation, jitter } = acrossStates(values, readings.states);
  return !(typical(values) > floor) && !(jitter < 0.6 * deviation);
}

/** In a fractional bandwidth below this, a signal that no shifter varies may be flat without being clipped. */
const LEVEL_BAND = 0.1;

function isClipped({ readings: { frequencies, states, unit }, isReference, values, dark }: Signal): boolean {
  const isSteady = isReference || states === 1;
  if (frequencies.length < 5 || (isSteady && frequencies.at(-1)! < (1 + LEVEL_BAND) * frequencies[0])) return false;
  const sorted = values.filter((value, i) => Number.isFinite(value) && !(isSteady && i % states > 0)).sort();
  const top = sorted[Math.floor(0.9 * sorted.length)];
  const band = Math.min(1.5e-3 * top, 3e-4 * top + (unit === "V" ? 3 * dark.noise : 0));
  const atTop = sorted.filter((value) => Math.abs(value - top) <= band).length;
  return atTop > Math.max(4, 0.2 * sorted.length) && sorted[sorted.length - 1] - top < 3 * band;
}

/** Each channel's signal, with the source's jitter divided out where a reference detector read it at every setting. */
function overReference(signals: readonly Signal[]): Float64Array[] {
  const level = signals.find(({ isReference }) => isReference)?.values;
  return channelsOf(signals).map(({ values }) =>
    level?.length === values.length ? values.map((value, i) => value / level[i]) : values,
  );
}

/**
 * With no shifter, two sweeps are of the same load if their ratio agrees between the channels to this fraction, plus
 * noise.
 */
const SAME_RATIOS = 0.02;

/**
 * Whether two sweeps seem to be of the same load. The source may have drifted between them, so each point's level is
 * divided out.
 */
export function readsAlike(readings: Readings, other: Readings, darks: readonly Dark[]): boolean {
  const layout = ({ states, unit, channels = 1, reference }: Readings): string =>
    String([states, unit, channels, reference?.states]);
  if (layout(other) !== layout(readings) || !sameGrid(other.frequencies, readings.frequencies)) return false;
  const signals = signalsOf(readings, darks);
  const lit = (all: Signal[]): Signal[] => all.filter((_, place) => !isDark(signals[place]));
  const [own, theirs] = [signals, signalsOf(other, darks)].map((all) => overReference(lit(all)));
  if (own.length === 0) return false;
  const ratios = own.map((values, channel) => values.map((value, i) => value / theirs[channel][i]));
  const settings = signals[0].readings.states;

  // Too few settings show no wave, so the channels are compared instead.
  if (settings < 3) {
    const interleaved = Float64Array.from(
      { length: ratios.length * ratios[0].length },
      (_, i) => ratios[i % ratios.length][Math.floor(i / ratios.length)],
    );
    const noise = channelsOf(lit(signals)).map(({ dark, values }) => dark.noise / typical(values));
    const allowed = SAME_RATIOS + (readings.unit === "V" ? 3 * median(noise) : 0);
    return acrossStates(interleaved, ratios.length * settings).deviation < allowed;
  }
  return ratios.every((ratio, channel) => {
    const [change, wave] = [acrossStates(ratio, settings), acrossStates(own[channel], settings).deviation];
    return change.deviation < 0.02 * wave || (change.deviation < 0.25 * wave && change.jitter > 0.8 * change.deviation);
  });
}

/** Describes the detectors' signals in a sweep of the plate that passed the checks. */
export function describeSignals(readings: Readings, darks: readonly Dark[]): Finding[] {
  const signals = signalsOf(readings, darks);
  const [reached, unsaturated] =
    signals.length > 1
      ? ["RF reaches every detector", "none is saturated"]
      : ["RF reaches the detector", "it is not saturated"];
  const works =
    signals[0].readings.states > 1
      ? `${reached}, ${unsaturated}, and the shifter moves the standing wave`
      : `${reached}, and ${unsaturated}`;
  const levels = signals
    .filter(({ readings, dark }) => readings.unit === "V" && dark.noise > 0)
    .map(({ name, values, dark }) => ({
      name,
      level: `about ${rounded(typical(values) * 1e3, 2)} mV over ${rounded(dark.noise * 1e6, 2)} µV of noise`,
    }));
  if (signals.length === 1 && levels.length === 1) return [pass(`${works}: ${levels[0].level}`)];
  return [pass(works), ...levels.map(({ name, level }) => pass(`${name} reads ${level}`))];
}
