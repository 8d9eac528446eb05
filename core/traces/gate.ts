// A time-domain gate keeps the reflections from `start` to `stop`. Each gated point is a weighted mean of its
// neighbours, so it inherits their flags, and their errors pass through the same filter as Γ.
import { absSquared, complex, type Complex, div, polar, sub } from "../math/complex.ts";
import { addCovariances, along, covarianceAt, setCovariance } from "../math/covariance.ts";
import { inner } from "../math/normal-equations.ts";
import { type Trace, traceOf, valueAt } from "../network/trace.ts";
import {
  type TimeDomain,
  KAISER,
  type Samples,
  samplesOver,
  toFrequencies,
  toPositions,
  weightsOf,
} from "./time-domain.ts";
import { type AnyTrace, independentCovariance } from "./uncertainty.ts";

/**
 * The error of gating itself is estimated from the difference that a second window makes, and is large at the band's
 * ends. If the trace does not say which errors are correlated between points, none is assumed to average out.
 */
export function gateTrace(trace: AnyTrace, domain: TimeDomain, start: number, stop: number): AnyTrace {
  const { frequencies } = trace;
  const gate = new Gate(frequencies, domain, start, stop, KAISER.normal);
  const gated = gate.pass(trace);
  const quality = trace.quality && propagateFlags(trace.quality, domain.wavenumbers, (2 * Math.PI) / gate.edge);
  if (!trace.covariance) return { ...gated, quality };

  const errors = trace.shared?.map((error) =>
    gate.pass(traceOf(frequencies, (_, at) => complex(error[2 * at], error[2 * at + 1]))),
  );
  const independent = frequencies.map(
    (_, point) => independentCovariance(trace, point).xx + independentCovariance(trace, point).yy,
  );
  const averaged = errors && gate.passIndependent(independent);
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
  /** The width of the gate's rising and falling edges. */
  readonly edge: number;
  private readonly samples: Samples;
  private readonly weights: Float64Array;
  private readonly shape: Float64Array;
  /**
   * The response to a reflection at the gate's centre. Dividing by it undoes the window, and the droop at the band's
   * ends.
   */
  private readonly gains: Complex[];

  constructor(
    private readonly frequencies: Float64Array,
    private readonly domain: TimeDomain,
    start: number,
    stop: number,
    kaiser: number,
  ) {
    const { wavenumbers, cell } = domain;
    const edge = (this.edge = Math.min(2 * cell, stop - start));
    const { count, step } = (this.samples = samplesOver(
      start - edge / 2,
      stop + edge / 2,
      Math.min(cell / 3, edge / 4),
    ));
    this.weights = weightsOf(wavenumbers, kaiser);
    this.shape = new Float64Array(count).map(
      (_, i) => Math.sin((Math.PI / 2) * Math.min(1, (Math.min(i, count - 1 - i) * step) / edge)) ** 2,
    );
    const centre = traceOf(frequencies, (_, point) => polar(1, (-wavenumbers[point] * (start + stop)) / 2));
    const passed = this.filter(centre, this.weights, this.samples, this.shape);
    this.gains = Array.from(frequencies, (_, point) => div(valueAt(passed, point), valueAt(centre, point)));
  }

  pass(trace: Trace): Trace {
    const passed = this.filter(trace, this.weights, this.samples, this.shape);
    return traceOf(this.frequencies, (_, point) => div(valueAt(passed, point), this.gains[point]));
  }

  /**
   * Independent errors' variances pass through the squared response, whose shape in distance is the gate's
   * autocorrelation.
   */
  passIndependent(variances: Float64Array): Float64Array {
    const { frequencies, shape, samples } = this;
    const reach = samples.count - 1;
    const wide = { from: -reach * samples.step, step: samples.step, count: 2 * reach + 1 };
    const overlap = new Float64Array(wide.count).map((_, i) => inner(shape.subarray(Math.abs(i - reach)), shape));
    const squares = this.weights.map((weight) => weight * weight);
    const { re } = this.filter({ frequencies, re: variances, im: variances.map(() => 0) }, squares, wide, overlap);
    return re.map((variance, point) => Math.max(0, variance) / absSquared(this.gains[point]));
  }

  private filter(trace: Trace, weights: Float64Array, samples: Samples, shape: Float64Array): Trace {
    const { re, im } = toPositions(trace, weights, this.domain.wavenumbers, samples);
    const [x, y] = [re, im].map((part) => part.map((value, i) => value * shape[i]));
    return toFrequencies(x, y, this.frequencies, this.domain.wavenumbers, samples);
  }
}

/** Copies each flag to the unflagged points whose k lies within `reach` of it. */
function propagateFlags(quality: Uint8Array, wavenumbers: Float64Array, reach: number): Uint8Array {
  const flags = quality.slice();
  for (const direction of [1, -1]) {
    let source = -1;
    for (let i = direction > 0 ? 0 : quality.length - 1; i >= 0 && i < quality.length; i += direction) {
      if (quality[i]) source = i;
      else if (source >= 0 && Math.abs(wavenumbers[i] - wavenumbers[source]) <= reach) flags[i] ||= quality[source];
    }
  }
  return flags;
}
