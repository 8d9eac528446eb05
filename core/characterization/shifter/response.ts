// What a shifter does against its control, as plain data.
import { intervalOf } from "../../math/monotone-cubic.ts";

export interface ResponsePoint {
  hertz: number;
  /**
   * By control value: the round-trip phase, in radians from the first value. It is taken to rise, since a plate cannot
   * show its sign.
   */
  phase: number[];
  /** By control value: the returning wave over the direct one, on the channel that sees most of it. */
  levelDb: number[];
  /**
   * Each channel's direct power, and its returning wave's magnitude (`size`) and angle relative to `levelDb` and
   * `phase`.
   */
  channels: { power: number; size: number; angle: number }[];
}

export interface ShifterResponse {
  /** Rising. */
  controls: number[];
  points: ResponsePoint[];
  /** The largest standard uncertainties at the middle frequency; that of the phase is about its mean. */
  uncertainty: { phase: number; levelDb: number };
  /** Whether the detector's noise is proportional to its reading. */
  evenInDb: boolean;
}

export const middleOf = ({ points }: Pick<ShifterResponse, "points">): ResponsePoint => points[points.length >> 1];

export const peakToPeak = (values: readonly number[]): number => Math.max(...values) - Math.min(...values);

export function isExplored({ controls }: ShifterResponse, codes: boolean, control: number): boolean {
  return codes ? controls.includes(control) : control >= controls[0] && control <= controls.at(-1)!;
}

/** Interpolates linearly between the control values. */
export function valueFor(controls: readonly number[], values: ArrayLike<number>, control: number): number {
  const i = intervalOf(controls, control);
  return values[i] + ((values[i + 1] - values[i]) * (control - controls[i])) / (controls[i + 1] - controls[i]);
}

const FREQUENCIES = 15;

/**
 * The frequencies to explore, including the band's ends and centre. They are unevenly spaced, so that no length of line
 * gives them all the same phase.
 */
export function exploringGrid(startHz: number, stopHz: number): Float64Array {
  const last = FREQUENCIES - 1;
  if (!(stopHz - startHz > 10 * last)) return Float64Array.of(startHz);
  return Float64Array.from({ length: FREQUENCIES }, (_, i) => {
    const offset = i % (last / 2) === 0 ? 0 : 0.35 * Math.sin(i * i);
    return i === 0 ? startHz : i === last ? stopHz : Math.round(startHz + ((stopHz - startHz) * (i + offset)) / last);
  });
}
