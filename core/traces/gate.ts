// A gate keeps the reflections from `start` to `stop`. Each gated point is a weighted mean of its neighbours, so it takes
// their flags, and their errors pass through the gate as Γ does.
import { absSquared, complex, type Complex, div, polar, sub } from "../math/complex.ts";
import { addCovariances, along, covarianceAt, setCovariance } from "../math/covariance.ts";
import { inner } from "../math/normal-equations.ts";
import { type Trace, traceOf, valueAt } from "../network/trace.ts";
import {
  type Domain,
  KAISER,
  type Samples,
  samplesOver,
  toFrequencies,
  toPositions,
  weightsOf,
} from "./time-domain.ts";
import { type AnyTrace, ownCovariance } from "./uncertainty.ts";

/**
 * The gate's own error is judged by a second window, and is large at the band's ends. Where it is not known what the
 * points share of their errors, none is averaged away.
 */
export function gateTrace(trace: AnyTrace, domain: Domain, start: number, stop: number): AnyTrace {
  const { frequencies } = trace;
  const gate = new Gate(frequencies, domain, start, stop, KAISER.normal);
  const gated = gate.pass(trace);
  const quality = trace.quality && spreadFlags(trace.quality, domain.rates, (2 * Math.PI) / gate.edge);
  if (!trace.covariance) return { ...gated, quality };

  const errors = trace.shared?.map((error) =>
    gate.pass(traceOf(frequencies, (_, at) => complex(error[2 * at], error[2 * at + 1]))),
  );
  const own = frequencies.map((_, point) => ownCovariance(trace, point).xx + ownCovariance(trace, point).yy);
  const averaged = errors && gate.passIndependent(own);
  const other = new Gate(frequencies, domain, start, stop, KAISER.normal / 2).pass(trace);
  const covariance = trace.covariance.slice();
  frequencies.forEach((_, point) => {
    const circular = absSquared(sub(valueAt(gated, point), valueAt(other, point))) + (averaged?.[point] ?? 0) / 2;
    const kept = errors?.map((error) => along(valueAt(error, point), 1)) ?? [covarianceAt(covariance, point)];
    setCovariance(covariance, point, kept.reduce(addCovariances, { xx: circular, xy: 0, yy: circular }));
  });
  const shared = errors?.map(({ re, im }) => new Float64Array(2 * re.length).map((_, i) => (i % 2 ? im : re)[i >> 1]));
  return { ...gated, covariance, quality, shared };
}

class Gate {
  /** The width over which it opens. */
  readonly edge: number;
  private readonly samples: Samples;
  private readonly weights: Float64Array;
  private readonly opening: Float64Array;
  /** What it does to a reflection at its centre. Dividing by that undoes the window and the droop at the band's ends. */
  private readonly gains: Complex[];

  constructor(
    private readonly frequencies: Float64Array,
    private readonly domain: Domain,
    start: number,
    stop: number,
    kaiser: number,
  ) {
    const { rates, cell } = domain;
    const edge = (this.edge = Math.min(2 * cell, stop - start));
    const { count, step } = (this.samples = samplesOver(
      start - edge / 2,
      stop + edge / 2,
      Math.min(cell / 3, edge / 4),
    ));
    this.weights = weightsOf(rates, kaiser);
    this.opening = new Float64Array(count).map(
      (_, i) => Math.sin((Math.PI / 2) * Math.min(1, (Math.min(i, count - 1 - i) * step) / edge)) ** 2,
    );
    const centre = traceOf(frequencies, (_, point) => polar(1, (-rates[point] * (start + stop)) / 2));
    const passed = this.filter(centre, this.weights, this.samples, this.opening);
    this.gains = Array.from(frequencies, (_, point) => div(valueAt(passed, point), valueAt(centre, point)));
  }

  pass(trace: Trace): Trace {
    const passed = this.filter(trace, this.weights, this.samples, this.opening);
    return traceOf(this.frequencies, (_, point) => div(valueAt(passed, point), this.gains[point]));
  }

  /** Variances of independent errors pass through the square of its response, whose opening is its own autocorrelation. */
  passIndependent(variances: Float64Array): Float64Array {
    const { frequencies, opening, samples } = this;
    const reach = samples.count - 1;
    const wide = { from: -reach * samples.step, step: samples.step, count: 2 * reach + 1 };
    const overlap = new Float64Array(wide.count).map((_, i) => inner(opening.subarray(Math.abs(i - reach)), opening));
    const squares = this.weights.map((weight) => weight * weight);
    const { re } = this.filter({ frequencies, re: variances, im: variances.map(() => 0) }, squares, wide, overlap);
    return re.map((variance, point) => Math.max(0, variance) / absSquared(this.gains[point]));
  }

  private filter(trace: Trace, weights: Float64Array, samples: Samples, opening: Float64Array): Trace {
    const { re, im } = toPositions(trace, weights, this.domain.rates, samples);
    const [x, y] = [re, im].map((part) => part.map((value, i) => value * opening[i]));
    return toFrequencies(x, y, this.frequencies, this.domain.rates, samples);
  }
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
