// The axes of a sweep, and the order in which its readings are taken.

/** In the order in which readings are stored, the outermost first. */
const STORED = ["frequency", "control", "channel"] as const;

export type SweepAxis = (typeof STORED)[number];

export interface SweepAxes {
  /** The number of values on each axis. */
  counts: Record<SweepAxis, number>;
  /** The order in which they are stepped, the outermost first. The channels are read at once, and so come last. */
  order: readonly [...Exclude<SweepAxis, "channel">[], "channel"];
}

export const BY_FREQUENCY = STORED;
/** For a shifter that is set by hand, so that each control value is set only once. */
export const BY_CONTROL = ["control", "frequency", "channel"] as const;

export const readingCount = ({ counts }: SweepAxes): number => STORED.reduce((count, axis) => count * counts[axis], 1);

/** The index on each axis of the reading that is taken `ordinal`-th, counting from 0. */
export function indicesAt(ordinal: number, { counts, order }: SweepAxes): Record<SweepAxis, number> {
  const indices = { frequency: 0, control: 0, channel: 0 };
  for (let i = order.length - 1, left = ordinal; i >= 0; left = Math.floor(left / counts[order[i--]]))
    indices[order[i]] = left % counts[order[i]];
  return indices;
}

/** That reading's index in the readings' `values`. */
export function storageIndex(ordinal: number, axes: SweepAxes): number {
  const indices = indicesAt(ordinal, axes);
  return STORED.reduce((place, axis) => place * axes.counts[axis] + indices[axis], 0);
}
