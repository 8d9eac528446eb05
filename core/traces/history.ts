// What is remembered from sweep to sweep: each point's extremes, and one frequency against time.
import { type AnyTrace, isFlagged } from "./uncertainty.ts";

const STRIP_POINTS = 2000;
/** The least time between a strip's points, so that a full strip spans a minute or more on any bench. */
const STRIP_STEP_SECONDS = 0.03;

/** The least and the greatest |Γ| that each point has had. */
export interface Held {
  minimum: Float64Array;
  maximum: Float64Array;
}

/** One frequency, measured again and again: for tuning, and for scanning a sample. */
export interface Strip {
  seconds: Float64Array;
  re: Float64Array;
  im: Float64Array;
  quality: Float64Array;
}

const NONE = new Float64Array();
export const EMPTY_STRIP: Strip = { seconds: NONE, re: NONE, im: NONE, quality: NONE };

/** Updates the minimum and maximum hold. Flagged points are ignored. */
export function hold(held: Held | undefined, trace: AnyTrace): Held {
  const magnitudes = trace.re.map((re, point) => (isFlagged(trace, point) ? NaN : Math.hypot(re, trace.im[point])));
  const { minimum = magnitudes, maximum = magnitudes } = held ?? {};
  return {
    minimum: minimum.map((least, point) =>
      magnitudes[point] < least || Number.isNaN(least) ? magnitudes[point] : least,
    ),
    maximum: maximum.map((most, point) => (magnitudes[point] > most || Number.isNaN(most) ? magnitudes[point] : most)),
  };
}

/**
 * Appends a one-point trace, and drops the oldest point of a full strip. If the last point came less than
 * STRIP_STEP_SECONDS after the one before it, the new point replaces it.
 */
export function extendStrip(strip: Strip, seconds: number, { re, im, quality }: AnyTrace): Strip {
  const { length } = strip.seconds;
  const end = strip.seconds[length - 1] - strip.seconds[length - 2] < STRIP_STEP_SECONDS ? length - 1 : length;
  const added = (values: Float64Array, value: number): Float64Array => {
    const longer = new Float64Array(Math.min(STRIP_POINTS, end + 1)).fill(value);
    longer.set(values.subarray(end + 1 - longer.length, end));
    return longer;
  };
  return {
    seconds: added(strip.seconds, seconds),
    re: added(strip.re, re[0]),
    im: added(strip.im, im[0]),
    quality: added(strip.quality, quality?.[0] ?? 0),
  };
}
