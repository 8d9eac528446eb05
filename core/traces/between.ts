// Interpolates a trace, with its uncertainty, at frequencies that were not measured: for markers and limits.
import { ignoreWarnings } from "../errors.ts";
import { abs, add, complex, conj, distance, mul, ONE, polar, scale, ZERO } from "../math/complex.ts";
import { addCovariances, covarianceAt, propagate, setCovariance } from "../math/covariance.ts";
import { sameFrequency } from "../network/grid.ts";
import { localPhaseStep, resampler } from "../network/resample.ts";
import { isGapBelow } from "../network/spacing.ts";
import { type Trace, traceOf, valueAt } from "../network/trace.ts";
import { type AnyTrace, isValidPoint } from "./uncertainty.ts";

/** How many points on each side the interpolation uses. */
const NEIGHBOURS = 6;
/** A leave-one-out error this many times those nearby is taken as the skirt of a resonance narrower than a step. */
const SKIRT_RATIO = 8;
/** The most by which the unseen peak of such a resonance is assumed to exceed its skirt. */
const HIDDEN_PEAK = 10;

/** The trace with a point added at each frequency of `wanted` that lies between two of its points. */
export function withFrequencies(trace: AnyTrace, wanted: readonly number[]): AnyTrace {
  return wanted.reduce((grown, hertz) => {
    const above = grown.frequencies.findIndex((each) => each > hertz || sameFrequency(each, hertz));
    return above > 0 && !sameFrequency(grown.frequencies[above], hertz) ? insert(grown, trace, hertz, above) : grown;
  }, trace);
}

/** The new point takes the worse of its neighbours' flags. */
function insert(grown: AnyTrace, measured: AnyTrace, hertz: number, at: number): AnyTrace {
  const { frequencies, quality } = measured;
  const above = frequencies.findIndex((each) => each > hertz);
  const added = between(measured, above, Float64Array.of(hertz), interpolationErrors(measured)(above));
  return {
    frequencies: spliced(grown.frequencies, at, hertz),
    re: spliced(grown.re, at, ...added.re),
    im: spliced(grown.im, at, ...added.im),
    covariance: grown.covariance && spliced(grown.covariance, at, ...added.covariance!),
    quality: quality && Uint8Array.from(spliced(grown.quality!, at, Math.max(quality[above - 1], quality[above]))),
    shared: added.shared?.map((error, i) => spliced(grown.shared![i], at, ...error)),
  };
}

/**
 * Γ at frequencies between the point `above` and the one before it. Each value takes its nearer neighbour's errors,
 * rotated by the change in Γ's phase, plus an interpolation error that peaks at `error` in mid-interval.
 */
export function between(measured: AnyTrace, above: number, wanted: Float64Array, error: number): AnyTrace {
  const { frequencies } = measured;
  const values = interpolate(measured, wanted, above);
  const covariance = new Float64Array(3 * wanted.length);
  const shared = measured.shared?.map(() => new Float64Array(2 * wanted.length));
  wanted.forEach((hertz, i) => {
    const fraction = (hertz - frequencies[above - 1]) / (frequencies[above] - frequencies[above - 1]);
    const nearer = fraction < 0.5 ? above - 1 : above;
    const change = mul(valueAt(values, i), conj(valueAt(measured, nearer)));
    const rotation = abs(change) > 0 ? scale(change, 1 / abs(change)) : ONE;
    const variance = (4 * fraction * (1 - fraction) * error) ** 2;
    const added = { xx: variance, xy: 0, yy: variance };
    const rotated = measured.covariance && propagate(covarianceAt(measured.covariance, nearer), rotation);
    setCovariance(covariance, i, rotated ? addCovariances(rotated, added) : added);
    measured.shared?.forEach((each, k) => {
      const { re, im } = mul(complex(each[2 * nearer], each[2 * nearer + 1]), rotation);
      shared![k].set([re, im], 2 * i);
    });
  });
  return { ...values, covariance, shared };
}

/** Uses the interval's two ends and the valid points around them. NaN in a gap, or where an end has no value. */
function interpolate(trace: AnyTrace, wanted: Float64Array, above: number): Trace {
  const points = [above - 1, above];
  const isJoined = (point: number): boolean => !isGapBelow(trace.frequencies, point);
  if (!isJoined(above) || points.some((point) => !Number.isFinite(trace.re[point])))
    return traceOf(wanted, () => complex(NaN, NaN));
  for (let point = above - 2; point >= above - NEIGHBOURS && isValidPoint(trace, point) && isJoined(point + 1); point--)
    points.unshift(point);
  for (let point = above + 1; point < above + NEIGHBOURS && isValidPoint(trace, point) && isJoined(point); point++)
    points.push(point);
  const local = traceOf(
    Float64Array.from(points, (point) => trace.frequencies[point]),
    (_, i) => valueAt(trace, points[i]),
  );
  return resampler("", local.frequencies, wanted, ignoreWarnings).trace(local);
}

/**
 * Returns a function of the interval below a point: the standard uncertainty that interpolation adds to Re Γ and to Im
 * Γ in mid-interval. It is estimated by leave-one-out cross-validation at the interval's ends, and is large where the
 * sweep is too coarse.
 */
export function interpolationErrors(trace: AnyTrace): (above: number) => number {
  const { frequencies } = trace;
  const looErrors = new Float64Array(frequencies.length).fill(-1);
  const errorAt = (point: number): number =>
    looErrors[point] < 0 ? (looErrors[point] = leaveOneOutError(trace, point)) : looErrors[point];
  const largestError = (...points: number[]): number =>
    points.reduce((most, point) => (errorAt(point) > most ? looErrors[point] : most), -Infinity);
  const stepBelow = (point: number): number => frequencies[point] - frequencies[point - 1] || 0;

  return (above) => {
    const error = largestError(above - 1, above);
    // With only two points, the change in Γ between them is all there is to go by.
    if (error === -Infinity) return distance(valueAt(trace, above - 1), valueAt(trace, above)) / 2 || 0;
    const around = largestError(above - 5, above - 4, above + 3, above + 4);
    const peak = around === -Infinity ? 1 : Math.min(HIDDEN_PEAK, Math.max(1, error / (SKIRT_RATIO * around) || 1));
    // The ends of a wide step between finer ones are predicted from their close neighbours, which understates the error
    // within the wide step.
    const beside = Math.max(stepBelow(above - 1), stepBelow(above + 1));
    const wider = beside > 0 ? Math.max(1, stepBelow(above) / beside) ** 2 : 1;
    return (error * peak * wider) / 2;
  };
}

/**
 * The distance from a point to the cubic through its neighbours, after removing the local phase slope. NaN if the point
 * has no valid neighbour on one side.
 */
export function leaveOneOutError(trace: AnyTrace, point: number): number {
  const { frequencies } = trace;
  const [below, above] = [neighbour(trace, point, -1), neighbour(trace, point, 1)];
  if (below < 0 || above < 0 || !isValidPoint(trace, point)) return NaN;
  const hertz = frequencies[point];
  const points = [below, above];
  // As in resampling, an outer point that is very close to an inner one would amplify noise.
  for (const inner of [below, above]) {
    const outer = neighbour(trace, inner, Math.sign(inner - point));
    if (Math.abs(frequencies[outer] - frequencies[inner]) > Math.abs(frequencies[inner] - hertz) / 4)
      points.push(outer);
  }
  const phaseSlope = localPhaseStep(trace, below) / (frequencies[below + 1] - frequencies[below]);
  let predicted = ZERO;
  for (const i of points) {
    let weight = 1;
    for (const j of points) if (j !== i) weight *= (hertz - frequencies[j]) / (frequencies[i] - frequencies[j]);
    predicted = add(predicted, mul(valueAt(trace, i), polar(weight, phaseSlope * (hertz - frequencies[i]))));
  }
  return distance(predicted, valueAt(trace, point));
}

/**
 * The next point in `direction` that has another frequency; −1 if it is invalid, lies across a gap, or does not exist.
 */
function neighbour(trace: AnyTrace, point: number, direction: number): number {
  let next = point + direction;
  while (isValidPoint(trace, next) && sameFrequency(trace.frequencies[next], trace.frequencies[point]))
    next += direction;
  return isValidPoint(trace, next) && !isGapBelow(trace.frequencies, direction > 0 ? next : next + 1) ? next : -1;
}

function spliced(values: Float64Array | Uint8Array, point: number, ...added: number[]): Float64Array {
  const longer = new Float64Array(values.length + added.length);
  const at = point * added.length;
  longer.set(values.subarray(0, at));
  longer.set(added, at);
  longer.set(values.subarray(at), at + added.length);
  return longer;
}
