// Low-pass time domain. A real network has Γ(−f) = conj Γ(f), so with Γ known down to 0 Hz its response is real and has
// a sign: an open gives +1 and a short −1. That needs a TEM line, and frequencies that are multiples of one step.
import { ignoreWarnings } from "../errors.ts";
import { median } from "../math/statistics.ts";
import { resampler } from "../network/resample.ts";
import type { Trace } from "../network/trace.ts";
import type { Display } from "./display.ts";
import {
  type Domain,
  FEWEST_POINTS,
  KAISER,
  type Response,
  type Samples,
  shownSamples,
  toPositions,
  weightsOf,
} from "./time-domain.ts";

/** The period is looked at in this many places to find Γ at 0 Hz. */
const BASELINE_SAMPLES = 257;

/** Multiples of the sweep's start, or of its largest step if that is more. Undefined if too few lie in the sweep. */
export function lowPassDomain(frequencies: Float64Array): Domain | undefined {
  const step = frequencies.reduce((most, hertz, i) => Math.max(most, hertz - (frequencies[i - 1] ?? 0)), 0);
  const count = Math.floor(frequencies[frequencies.length - 1] / step + 1e-9);
  if (!(count >= FEWEST_POINTS)) return undefined;
  const rates = Float64Array.from({ length: count }, (_, i) => 2 * Math.PI * step * (i + 1));
  const cell = 1 / (2 * count * step);
  // Past two thirds of a period, Γ turns too far between points to be interpolated or told from a repeat.
  return { rates, cell, period: 1 / step, range: 2 / 3 / step };
}

/** A lone reflection's impulse peaks at its own Γ, and its step settles there. */
export function lowPass(
  trace: Trace,
  { rates, cell }: Domain,
  window: Display["window"],
  [from, to]: number[],
): Record<"impulse" | "step", Response> {
  const harmonics = rates.map((rate) => rate / (2 * Math.PI));
  const gamma = resampler("the sweep", trace.frequencies, harmonics, ignoreWarnings).trace(trace);
  const period = 1 / harmonics[0];
  const bothSides = Float64Array.from({ length: 2 * rates.length + 1 }, (_, i) => i - rates.length);
  const transform = (kaiser: number, samples: Samples) => {
    const weights = weightsOf(bothSides, kaiser).subarray(rates.length);
    const doubled = weights.subarray(1).map((weight) => 2 * weight);
    return { atZero: weights[0], values: toPositions(gamma, doubled, rates, samples).re };
  };

  // Γ at 0 Hz only lifts the whole response, which is zero for most of its period.
  const whole = transform(KAISER.maximum / (rates.length < 30 ? 2 : 1), {
    from: 0,
    step: period / BASELINE_SAMPLES,
    count: BASELINE_SAMPLES,
  });
  const direct = -median(whole.values) / whole.atZero;

  const samples = shownSamples(from, to, cell);
  const { atZero, values } = transform(KAISER[window], samples);
  const impulse = values.map((value) => value + atZero * direct);
  const positions = impulse.map((_, i) => from + i * samples.step);
  let total = 0;
  const step = impulse.map((value, i) => {
    if (i > 0) total += (((impulse[i - 1] + value) / 2) * samples.step) / (atZero * period);
    return total;
  });
  return { impulse: { positions, values: impulse }, step: { positions, values: step } };
}
