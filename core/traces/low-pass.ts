// Low-pass time domain. A real network has Γ(−f) = conj Γ(f), so with Γ known down to 0 Hz its response is real and has
// a sign: an open gives +1 and a short −1. That needs a TEM line, and frequencies that are multiples of one step.
import { ignoreWarnings } from "../errors.ts";
import { median } from "../math/statistics.ts";
import { resampler } from "../network/resample.ts";
import type { Trace } from "../network/trace.ts";
import type { Display } from "./display.ts";
import {
  type TimeDomain,
  FEWEST_POINTS,
  KAISER,
  type TimeResponse,
  type Samples,
  shownSamples,
  toPositions,
  weightsOf,
} from "./time-domain.ts";

/** The response is sampled at this many places over one period, to estimate Γ at 0 Hz. */
const BASELINE_SAMPLES = 257;

/**
 * A harmonic grid, whose step is the sweep's start or its largest step, whichever is more. Undefined if too few
 * harmonics lie in the sweep.
 */
export function lowPassDomain(frequencies: Float64Array): TimeDomain | undefined {
  const step = frequencies.reduce((most, hertz, i) => Math.max(most, hertz - (frequencies[i - 1] ?? 0)), 0);
  const count = Math.floor(frequencies[frequencies.length - 1] / step + 1e-9);
  if (!(count >= FEWEST_POINTS)) return undefined;
  const wavenumbers = Float64Array.from({ length: count }, (_, i) => 2 * Math.PI * step * (i + 1));
  const cell = 1 / (2 * count * step);
  // Beyond two thirds of a period, Γ's phase changes too much between points to be interpolated or distinguished from
  // an alias.
  return { wavenumbers, cell, period: 1 / step, range: 2 / 3 / step };
}

/** Normalized so that a single reflection's impulse response peaks at its Γ, and its step response settles there. */
export function lowPass(
  trace: Trace,
  { wavenumbers, cell }: TimeDomain,
  window: Display["window"],
  [from, to]: number[],
): Record<"impulse" | "step", TimeResponse> {
  const harmonics = wavenumbers.map((k) => k / (2 * Math.PI));
  const gamma = resampler("the sweep", trace.frequencies, harmonics, ignoreWarnings).trace(trace);
  const period = 1 / harmonics[0];
  const bothSides = Float64Array.from({ length: 2 * wavenumbers.length + 1 }, (_, i) => i - wavenumbers.length);
  const transform = (kaiser: number, samples: Samples) => {
    const weights = weightsOf(bothSides, kaiser).subarray(wavenumbers.length);
    const doubled = weights.subarray(1).map((weight) => 2 * weight);
    return { atZero: weights[0], values: toPositions(gamma, doubled, wavenumbers, samples).re };
  };

  // Γ at 0 Hz only adds a constant to the response. It is chosen so that the response's median over a period is zero.
  const whole = transform(KAISER.maximum / (wavenumbers.length < 30 ? 2 : 1), {
    from: 0,
    step: period / BASELINE_SAMPLES,
    count: BASELINE_SAMPLES,
  });
  const gammaAtDc = -median(whole.values) / whole.atZero;

  const samples = shownSamples(from, to, cell);
  const { atZero, values } = transform(KAISER[window], samples);
  const impulse = values.map((value) => value + atZero * gammaAtDc);
  const positions = impulse.map((_, i) => from + i * samples.step);
  let total = 0;
  const step = impulse.map((value, i) => {
    if (i > 0) total += (((impulse[i - 1] + value) / 2) * samples.step) / (atZero * period);
    return total;
  });
  return { impulse: { positions, values: impulse }, step: { positions, values: step } };
}
