// Whether readings change from state to state by more than they scatter.
import { median } from "../math/statistics.ts";

/** As shares of the signal: the scatter about each point's mean, and what it would be if neighbours were unrelated. */
export interface AcrossStates {
  deviation: number;
  jitter: number;
}

const MOST_POINTS = 101;

/**
 * `signal` is laid out as `[point][state]`, and is NaN where it was not read. With `skipped`, that many of each point's
 * first readings are left out.
 */
export function acrossStates(signal: Float64Array, states: number, skipped = 0): AcrossStates {
  const [deviations, jitters]: number[][] = [[], []];
  const stride = states * Math.ceil(signal.length / states / MOST_POINTS);
  for (let first = 0; first < signal.length; first += stride) {
    // prettier-ignore
    let count = -skipped, total = 0, squares = 0, steps = 0, origin = 0, last = 0;
    for (let i = first; i < first + states; i++) {
      if (!Number.isFinite(signal[i]) || count++ < 0) continue;
      if (count === 1) origin = last = signal[i];
      total += signal[i] - origin;
      squares += (signal[i] - origin) ** 2;
      steps += (signal[i] - last) ** 2;
      last = signal[i];
    }
    const magnitude = Math.abs(origin + total / count);
    if (count < 2 || !(magnitude > 0)) continue;
    deviations.push(Math.sqrt(Math.max(0, squares - (total * total) / count) / (count - 1)) / magnitude);
    jitters.push(Math.sqrt(steps / (2 * (count - 1))) / magnitude);
  }
  return { deviation: median(deviations), jitter: median(jitters) };
}

export function isFlat({ deviation, jitter }: AcrossStates): boolean {
  return deviation < 1e-3 || (deviation < 0.02 && jitter > 0.8 * deviation);
}
