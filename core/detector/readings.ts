import { counted, InputError } from "../errors.ts";

/** What a detector gives. `dB` is power against any fixed reference. */
export type ReadingUnit = "V" | "W" | "dBm" | "dB";

/** One sweep of the standing wave, as read. */
export interface Readings {
  /** In Hz, never falling. */
  frequencies: Float64Array;
  states: number;
  unit: ReadingUnit;
  /** Laid out as `[point][state]`. NaN is a reading that is missing. */
  values: Float64Array;
  /** How many detectors were read at each setting of the shifter: state = setting · channels + channel. Absent, one. */
  channels?: number;
  /** What a reference detector read of the source meanwhile: once a setting, or once a point. */
  reference?: Readings;
  /** By point: how many readings each value is the mean of. Absent where that is the same throughout. */
  averages?: Uint16Array;
}

export function emptyReadings(frequencies: Float64Array, states: number, unit: ReadingUnit): Readings {
  return { frequencies, states, unit, values: new Float64Array(frequencies.length * states).fill(NaN) };
}

/** Points `first` up to but not including `end`, sharing the sweep's memory. */
export function sliceReadings(readings: Readings, first: number, end: number): Readings {
  const { frequencies, states, values, reference, averages } = readings;
  return {
    ...readings,
    ...(averages && { averages: averages.slice(first, end) }),
    frequencies: frequencies.subarray(first, end),
    values: values.subarray(first * states, end * states),
    ...(reference && { reference: sliceReadings(reference, first, end) }),
  };
}

/** Some of its points, in memory of their own. */
export function pickReadings(readings: Readings, points: readonly number[]): Readings {
  const { frequencies, states, values, reference, averages } = readings;
  const picked = new Float64Array(states * points.length);
  points.forEach((point, i) => picked.set(values.subarray(point * states, (point + 1) * states), i * states));
  return {
    ...readings,
    ...(averages && { averages: Uint16Array.from(points, (point) => averages[point]) }),
    frequencies: Float64Array.from(points, (point) => frequencies[point]),
    values: picked,
    ...(reference && { reference: pickReadings(reference, points) }),
  };
}

/** With memory of its own. */
export function copyReadings(readings: Readings): Readings {
  const { frequencies, values, reference } = readings;
  return {
    ...readings,
    frequencies: Float64Array.from(frequencies),
    values: Float64Array.from(values),
    ...(reference && { reference: copyReadings(reference) }),
  };
}

/** One channel's, from 0, with a state for each setting. */
export function channelReadings(
  { frequencies, states, unit, values, channels = 1 }: Readings,
  channel: number,
): Readings {
  const own = values.filter((_, i) => i % channels === channel);
  return { frequencies, states: states / channels, unit, values: own };
}

/** What a message calls a channel, from 0. */
export const channelName = (channel: number, channels: number): string =>
  channels > 1 ? `channel ${channel + 1}` : "the detector";

export const REFERENCE_NAME = "the reference detector";

/** Each channel's readings, and then the reference detector's. Whatever is kept per detector is in this order. */
export function eachDetector(readings: Readings): { name: string; readings: Readings }[] {
  const { channels = 1, reference } = readings;
  return [
    ...Array.from({ length: channels }, (_, channel) => ({
      name: channelName(channel, channels),
      readings: channelReadings(readings, channel),
    })),
    ...(reference ? [{ name: REFERENCE_NAME, readings: reference }] : []),
  ];
}

/** Refuses channels or a reference that do not share out the states evenly. */
export function requireLayout({ frequencies, states, channels = 1, reference }: Readings): void {
  if (!(Number.isInteger(channels) && channels > 0 && states % channels === 0))
    throw new InputError(
      `${counted(states, "state")} cannot be those of ${channels} channels; correct the one or the other`,
    );
  const settings = states / channels;
  if (!reference || ([1, settings].includes(reference.states) && reference.frequencies.length === frequencies.length))
    return;
  throw new InputError(
    `the reference detector has ${counted(reference.states, "reading")} at each frequency; give it one, or one for each of the ${settings} settings`,
  );
}

/** The averaging that a sweep's noise is stated for. */
export const leastAverages = (averages: Uint16Array): number => averages.reduce((a, b) => Math.min(a, b));
