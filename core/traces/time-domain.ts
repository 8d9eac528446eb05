// Band-pass time domain. A reflection at x adds ρ·exp(−jkx) to Γ, where k is 2β for a distance and 2πf for a round-trip
// time. Summing Γ·exp(jkx) over the sweep's own k takes out the guide's dispersion and needs no even grid.
import { abs, complex, div, polar } from "../math/complex.ts";
import { addCovariances, covarianceAt, setCovariance } from "../math/covariance.ts";
import { emptyTrace, type Trace, traceOf, valueAt } from "../network/trace.ts";
import { type Guide, phaseConstant } from "../network/waveguide.ts";
import type { Display } from "./display.ts";
import type { AnyTrace } from "./uncertainty.ts";

/** Kaiser's β, as on a Keysight front panel: side lobes of −13, −44 and −75 dB or lower. */
const KAISER: Record<Display["window"], number> = { minimum: 0, normal: 6, maximum: 13 };
export const FEWEST_POINTS = 8;
const USUAL_CELLS = 20;
const SAMPLES_PER_CELL = 8;
/** Cells times points. It bounds the work of one transform. */
const MOST_WORK = 8e6;

/** The rate k at each point of a sweep, and what the sweep can resolve. */
export interface Domain {
  rates: Float64Array;
  /** The resolution, 2π over the span of k. */
  cell: number;
  /** The widest stretch that is shown or gated. Reflections repeat beyond 2π over the largest step of k. */
  range: number;
}

/** Undefined for a sweep with too few points, or with points that do not propagate. */
export function domainOf(frequencies: Float64Array, axis: Guide | "time"): Domain | undefined {
  const rates = frequencies.map((hertz) => 2 * (axis === "time" ? Math.PI * hertz : phaseConstant(axis, hertz)));
  const step = rates.reduce((most, rate, i) => (i > 0 ? Math.max(most, rate - rates[i - 1]) : 0), 0);
  if (rates.length < FEWEST_POINTS || !(step > 0)) return undefined;
  const cell = (2 * Math.PI) / (rates[rates.length - 1] - rates[0]);
  return { rates, cell, range: Math.min((2 * Math.PI) / step, (cell * MOST_WORK) / rates.length) };
}

/** From a little before the reference plane out to `reach`, or as far as is free of repeats. */
export function shownSpan({ cell, range }: Domain, reach: number | null): [number, number] {
  const before = Math.min(3 * cell, range / 4);
  return [-before, Math.min(reach ?? USUAL_CELLS * cell, range - before)];
}

export interface Response {
  positions: Float64Array;
  /** A lone reflection peaks at its own |Γ|. */
  sizes: Float64Array;
}

export function bandPass(trace: Trace, domain: Domain, window: Display["window"], [from, to]: number[]): Response {
  const samples = samplesOver(from, to, domain.cell / SAMPLES_PER_CELL);
  const { re, im } = toPositions(trace, weightsOf(domain.rates, KAISER[window]), domain.rates, samples);
  return {
    positions: re.map((_, i) => from + i * samples.step),
    sizes: re.map((x, i) => Math.sqrt(x * x + im[i] * im[i])),
  };
}

/** The largest reflection, placed between samples by a parabola. */
export function strongest({ positions, sizes }: Response): { position: number; size: number } | undefined {
  const top = sizes.reduce((best, size, i) => (size > sizes[best] ? i : best), 0);
  const [before, size, after] = [sizes[top - 1], sizes[top], sizes[top + 1]];
  if (!(size > 0)) return undefined;
  const shift = (before - after) / (2 * (before - 2 * size + after)) || 0;
  return {
    position: positions[top] + shift * (positions[1] - positions[0]),
    size: size - (shift && ((before - after) * shift) / 4),
  };
}

/**
 * Keeps the reflections from `start` to `stop`. Each gated point is made from its neighbours, so it takes their flags.
 * It keeps its covariance, and gains the gate's own error as judged by a second window: large at the band's ends.
 */
export function gateTrace(trace: AnyTrace, domain: Domain, start: number, stop: number): AnyTrace {
  const gated = gateWith(trace, domain, start, stop, KAISER.normal);
  const covariance = trace.covariance?.slice();
  if (covariance) {
    const other = gateWith(trace, domain, start, stop, KAISER.normal / 2);
    gated.re.forEach((re, point) => {
      const variance = abs(complex(re - other.re[point], gated.im[point] - other.im[point])) ** 2;
      setCovariance(
        covariance,
        point,
        addCovariances(covarianceAt(covariance, point), { xx: variance, xy: 0, yy: variance }),
      );
    });
  }
  const quality =
    trace.quality && spreadFlags(trace.quality, domain.rates, (2 * Math.PI) / edgeOf(domain, start, stop));
  return { ...gated, covariance, quality };
}

/** The width over which a gate opens. */
function edgeOf({ cell }: Domain, start: number, stop: number): number {
  return Math.min(2 * cell, stop - start);
}

/** Dividing by what the gate does to a reflection at its centre undoes the window and the droop at the band's ends. */
function gateWith(trace: Trace, domain: Domain, start: number, stop: number, kaiser: number): Trace {
  const { rates, cell } = domain;
  const edge = edgeOf(domain, start, stop);
  const samples = samplesOver(start - edge / 2, stop + edge / 2, Math.min(cell / 3, edge / 4));
  const weights = weightsOf(rates, kaiser);
  const opening = (inside: number): number => Math.sin((Math.PI / 2) * Math.min(1, inside / edge)) ** 2;
  const through = (input: Trace): Trace => {
    const { re, im } = toPositions(input, weights, rates, samples);
    for (let i = 0; i < samples.count; i++) {
      const open = opening(Math.min(i, samples.count - 1 - i) * samples.step);
      re[i] *= open;
      im[i] *= open;
    }
    return toFrequencies(re, im, trace.frequencies, rates, samples);
  };
  const centre = traceOf(trace.frequencies, (_, point) => polar(1, (-rates[point] * (start + stop)) / 2));
  const [wanted, reference] = [through(trace), through(centre)];
  return traceOf(trace.frequencies, (_, point) =>
    div(valueAt(wanted, point), div(valueAt(reference, point), valueAt(centre, point))),
  );
}

function spreadFlags(quality: Uint8Array, rates: Float64Array, reach: number): Uint8Array {
  const spread = quality.slice();
  for (const direction of [1, -1]) {
    let source = -1;
    for (let i = direction > 0 ? 0 : quality.length - 1; i >= 0 && i < quality.length; i += direction) {
      if (quality[i]) source = i;
      else if (source >= 0 && Math.abs(rates[i] - rates[source]) <= reach) spread[i] ||= quality[source];
    }
  }
  return spread;
}

interface Samples {
  from: number;
  step: number;
  count: number;
}

function samplesOver(from: number, to: number, largestStep: number): Samples {
  const steps = Math.max(2, Math.ceil((to - from) / largestStep));
  return { from, step: (to - from) / steps, count: steps + 1 };
}

/** A Kaiser window over k, times the stretch of k that each point stands for. They sum to 1. */
function weightsOf(rates: Float64Array, kaiser: number): Float64Array {
  const last = rates.length - 1;
  const weights = rates.map((rate, i) => {
    const place = (2 * (rate - rates[0])) / (rates[last] - rates[0]) - 1;
    const [below, above] = [Math.max(0, i - 1), Math.min(last, i + 1)];
    return (besselI0(kaiser * Math.sqrt(1 - place * place)) * (rates[above] - rates[below])) / (above - below);
  });
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => weight / total);
}

function besselI0(x: number): number {
  let total = 1;
  for (let k = 1, term = 1; term > 1e-12 * total; k++) total += term *= (x * x) / (4 * k * k);
  return total;
}

function toPositions(trace: Trace, weights: Float64Array, rates: Float64Array, { from, step, count }: Samples) {
  const [re, im] = [new Float64Array(count), new Float64Array(count)];
  rates.forEach((rate, point) => {
    const [first, turn] = [polar(weights[point], rate * from), polar(1, rate * step)];
    let x = trace.re[point] * first.re - trace.im[point] * first.im;
    let y = trace.re[point] * first.im + trace.im[point] * first.re;
    for (let i = 0; i < count; i++) {
      re[i] += x;
      im[i] += y;
      const next = x * turn.re - y * turn.im;
      y = x * turn.im + y * turn.re;
      x = next;
    }
  });
  return { re, im };
}

/** Σ h(x)·exp(−jkx), by Horner's rule. */
function toFrequencies(re: Float64Array, im: Float64Array, grid: Float64Array, rates: Float64Array, samples: Samples) {
  const trace = emptyTrace(grid);
  rates.forEach((rate, point) => {
    const [first, turn] = [polar(1, -rate * samples.from), polar(1, -rate * samples.step)];
    let [x, y] = [0, 0];
    for (let i = samples.count - 1; i >= 0; i--) {
      const next = x * turn.re - y * turn.im + re[i];
      y = x * turn.im + y * turn.re + im[i];
      x = next;
    }
    trace.re[point] = x * first.re - y * first.im;
    trace.im[point] = x * first.im + y * first.re;
  });
  return trace;
}
