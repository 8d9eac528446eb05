// Band-pass time domain. A reflection at x adds ρ·exp(−jkx) to Γ, where k is 2β for a distance and 2πf for a round-trip
// time. Summing Γ·exp(jkx) over the sweep's own k takes out the guide's dispersion. The steps of k may change, but only
// gradually: an abrupt change leaks one reflection into the place of another.
import { mul, polar } from "../math/complex.ts";
import { exponentialSum } from "../math/exponential-sum.ts";
import { sum } from "../math/statistics.ts";
import { describeGap, gapsIn, stepChangeIn } from "../network/spacing.ts";
import { emptyTrace, type Trace, valueAt } from "../network/trace.ts";
import { type Guide, phaseConstant } from "../network/waveguide.ts";
import { formatFrequency } from "../units.ts";
import type { Display } from "./display.ts";

/** Kaiser's β, as on a Keysight front panel: side lobes of −13, −44 and −75 dB or lower. */
export const KAISER: Record<Display["window"], number> = { minimum: 0, normal: 6, maximum: 13 };
export const FEWEST_POINTS = 8;
const SAMPLES_PER_CELL = 8;
/** Above this many samples, a response is given fewer per resolution cell, down to two. */
const MANY_SAMPLES = 2 ** 16;
/** Up to this many samples, a plain sum is as quick as the FFT. */
const FEW_SAMPLES = 400;

/** The wavenumber k at each point of a sweep, and the sweep's resolution and range in x. */
export interface TimeDomain {
  wavenumbers: Float64Array;
  /** The resolution, 2π over the span of k. */
  cell: number;
  /** The alias-free range: reflections repeat at 2π over the largest step of k. */
  period: number;
  /** The widest span that is shown. */
  range: number;
}

/** Undefined for a sweep with too few points, or with points that do not propagate. */
export function domainOf(frequencies: Float64Array, axis: Guide | "time"): TimeDomain | undefined {
  const wavenumbers = frequencies.map((hertz) => 2 * (axis === "time" ? Math.PI * hertz : phaseConstant(axis, hertz)));
  const step = wavenumbers.reduce((most, k, i) => (i > 0 ? Math.max(most, k - wavenumbers[i - 1]) : 0), 0);
  if (wavenumbers.length < FEWEST_POINTS || !(step > 0)) return undefined;
  const cell = (2 * Math.PI) / (wavenumbers[wavenumbers.length - 1] - wavenumbers[0]);
  const period = (2 * Math.PI) / step;
  return { wavenumbers, cell, period, range: period };
}

/** Why a sweep's spacing does not suit the time domain, or undefined if it does. */
export function unsuitedSpacing(frequencies: Float64Array): string | undefined {
  const change = stepChangeIn(frequencies);
  if (change === undefined) return undefined;
  const [gap] = gapsIn(frequencies);
  return gap
    ? `this sweep has a ${describeGap(frequencies, gap)}`
    : `this sweep's step changes at ${formatFrequency(change, 6)}`;
}

/** From a little before the reference plane out to `reach`, or to the end of the alias-free range. */
export function shownSpan({ cell, range }: TimeDomain, reach: number | null): [number, number] {
  const before = Math.min(3 * cell, range / 4);
  return [-before, Math.min(reach ?? Infinity, range - before)];
}

export interface TimeResponse {
  positions: Float64Array;
  values: Float64Array;
}

/** Normalized so that a single reflection peaks at its |Γ|. */
export function bandPass(
  trace: Trace,
  domain: TimeDomain,
  window: Display["window"],
  [from, to]: number[],
): TimeResponse {
  const samples = shownSamples(from, to, domain.cell);
  const { re, im } = toPositions(trace, weightsOf(domain.wavenumbers, KAISER[window]), domain.wavenumbers, samples);
  return {
    positions: re.map((_, i) => from + i * samples.step),
    values: re.map((x, i) => Math.sqrt(x * x + im[i] * im[i])),
  };
}

/** The largest reflection, located between samples by parabolic interpolation. */
export function strongest({ positions, values }: TimeResponse): { position: number; value: number } | undefined {
  const magnitudes = values.map(Math.abs);
  const top = magnitudes.reduce((best, magnitude, i) => (magnitude > magnitudes[best] ? i : best), 0);
  const [before, magnitude, after] = [magnitudes[top - 1], magnitudes[top], magnitudes[top + 1]];
  if (!(magnitude > 0)) return undefined;
  const shift = (before - after) / (2 * (before - 2 * magnitude + after)) || 0;
  return {
    position: positions[top] + shift * (positions[1] - positions[0]),
    value: Math.sign(values[top]) * (magnitude - (shift && ((before - after) * shift) / 4)),
  };
}

export interface Samples {
  from: number;
  step: number;
  count: number;
}

export function samplesOver(from: number, to: number, largestStep: number): Samples {
  const steps = Math.max(2, Math.ceil((to - from) / largestStep));
  return { from, step: (to - from) / steps, count: steps + 1 };
}

export function shownSamples(from: number, to: number, cell: number): Samples {
  return samplesOver(from, to, Math.max(cell / SAMPLES_PER_CELL, Math.min(cell / 2, (to - from) / MANY_SAMPLES)));
}

/** A Kaiser window over k, times each point's step in k. The weights sum to 1. */
export function weightsOf(wavenumbers: Float64Array, kaiser: number): Float64Array {
  const last = wavenumbers.length - 1;
  const weights = wavenumbers.map((k, i) => {
    const place = (2 * (k - wavenumbers[0])) / (wavenumbers[last] - wavenumbers[0]) - 1;
    const [below, above] = [Math.max(0, i - 1), Math.min(last, i + 1)];
    return (
      (besselI0(kaiser * Math.sqrt(1 - place * place)) * (wavenumbers[above] - wavenumbers[below])) / (above - below)
    );
  });
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

function besselI0(x: number): number {
  let total = 1;
  for (let k = 1, term = 1; term > 1e-12 * total; k++) total += term *= (x * x) / (4 * k * k);
  return total;
}

/** Σ w·Γ·exp(jkx), at evenly spaced x. */
export function toPositions(
  trace: Trace,
  weights: Float64Array,
  wavenumbers: Float64Array,
  { from, step, count }: Samples,
) {
  if (count > FEW_SAMPLES) {
    const term = (point: number) => {
      const { re, im } = mul(valueAt(trace, point), polar(weights[point], wavenumbers[point] * from));
      return { re, im, angle: wavenumbers[point] * step };
    };
    return exponentialSum(wavenumbers.length, term, count);
  }
  const [re, im] = [new Float64Array(count), new Float64Array(count)];
  wavenumbers.forEach((k, point) => {
    const [first, rotation] = [polar(weights[point], k * from), polar(1, k * step)];
    let x = trace.re[point] * first.re - trace.im[point] * first.im;
    let y = trace.re[point] * first.im + trace.im[point] * first.re;
    for (let i = 0; i < count; i++) {
      re[i] += x;
      im[i] += y;
      const next = x * rotation.re - y * rotation.im;
      y = x * rotation.im + y * rotation.re;
      x = next;
    }
  });
  return { re, im };
}

/** Σ h(x)·exp(−jkx), by Horner's rule. */
export function toFrequencies(
  re: Float64Array,
  im: Float64Array,
  grid: Float64Array,
  wavenumbers: Float64Array,
  samples: Samples,
) {
  const trace = emptyTrace(grid);
  wavenumbers.forEach((k, point) => {
    const [first, rotation] = [polar(1, -k * samples.from), polar(1, -k * samples.step)];
    let [x, y] = [0, 0];
    for (let i = samples.count - 1; i >= 0; i--) {
      const next = x * rotation.re - y * rotation.im + re[i];
      y = x * rotation.im + y * rotation.re + im[i];
      x = next;
    }
    trace.re[point] = x * first.re - y * first.im;
    trace.im[point] = x * first.im + y * first.re;
  });
  return trace;
}
