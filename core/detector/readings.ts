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
}

export function emptyReadings(frequencies: Float64Array, states: number, unit: ReadingUnit): Readings {
  return { frequencies, states, unit, values: new Float64Array(frequencies.length * states).fill(NaN) };
}

/** Points `first` up to but not including `end`, sharing the sweep's memory. */
export function sliceReadings(readings: Readings, first: number, end: number): Readings {
  const { frequencies, states, values } = readings;
  return {
    ...readings,
    frequencies: frequencies.subarray(first, end),
    values: values.subarray(first * states, end * states),
  };
}
