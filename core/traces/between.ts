// A trace at frequencies that were not measured, so that a marker stands exactly where it was typed.
import { ignoreWarnings } from "../errors.ts";
import { abs, absSquared, complex, type Complex, conj, mul, ONE, scale, sub } from "../math/complex.ts";
import { addCovariances, covarianceAt, propagate } from "../math/covariance.ts";
import { covers, sameFrequency } from "../network/grid.ts";
import { resampler } from "../network/resample.ts";
import { type Trace, traceOf, valueAt } from "../network/trace.ts";
import type { AnyTrace } from "./uncertainty.ts";

/** Points on either side that the interpolation looks at. */
const REACH = 6;

/** The trace with a point added at each of `wanted` that lies between two of its own. */
export function withFrequencies(trace: AnyTrace, wanted: readonly number[]): AnyTrace {
  return wanted.reduce((grown, hertz) => {
    const above = grown.frequencies.findIndex((each) => each > hertz || sameFrequency(each, hertz));
    return above > 0 && !sameFrequency(grown.frequencies[above], hertz) ? insert(grown, trace, hertz, above) : grown;
  }, trace);
}

/** The new point has its nearer neighbour's errors, turned as Γ has turned, and the graver of its neighbours' flags. */
function insert(grown: AnyTrace, measured: AnyTrace, hertz: number, at: number): AnyTrace {
  const { frequencies, covariance, quality } = measured;
  const above = frequencies.findIndex((each) => each > hertz);
  const share = (hertz - frequencies[above - 1]) / (frequencies[above] - frequencies[above - 1]);
  const nearer = share < 0.5 ? above - 1 : above;
  const gamma = interpolate(measured, hertz, above);
  const moved = mul(gamma, conj(valueAt(measured, nearer)));
  const turn = abs(moved) > 0 ? scale(moved, 1 / abs(moved)) : ONE;
  const doubt = (2 * share * (1 - share)) ** 2 * squaredMiss(measured, above);
  const own = covariance && propagate(covarianceAt(covariance, nearer), turn);
  const { xx, xy, yy } = addCovariances(own ?? { xx: 0, xy: 0, yy: 0 }, { xx: doubt, xy: 0, yy: doubt });
  return {
    frequencies: spliced(grown.frequencies, at, hertz),
    re: spliced(grown.re, at, gamma.re),
    im: spliced(grown.im, at, gamma.im),
    covariance: grown.covariance && spliced(grown.covariance, at, xx, xy, yy),
    quality: quality && Uint8Array.from(spliced(grown.quality!, at, Math.max(quality[above - 1], quality[above]))),
    shared: measured.shared?.map((error, i) => {
      const { re, im } = mul(complex(error[2 * nearer], error[2 * nearer + 1]), turn);
      return spliced(grown.shared![i], at, re, im);
    }),
  };
}

/** From the points around `near`, less the point `without`. NaN where they do not reach `hertz`. */
function interpolate(trace: Trace, hertz: number, near: number, without?: number): Complex {
  const points = Array.from({ length: 2 * REACH }, (_, i) => near - REACH + i).filter(
    (point) => point !== without && Number.isFinite(trace.re[point]),
  );
  const local = traceOf(
    Float64Array.from(points, (point) => trace.frequencies[point]),
    (_, i) => valueAt(trace, points[i]),
  );
  const neighbours = without !== undefined || (points.includes(near - 1) && points.includes(near));
  if (!neighbours || !covers(local.frequencies, hertz)) return complex(NaN, NaN);
  return valueAt(resampler("", local.frequencies, Float64Array.of(hertz), ignoreWarnings).trace(local), 0);
}

/** How badly the interval's two ends are foretold by their own neighbours. It is large where the sweep is too coarse. */
function squaredMiss(trace: Trace, above: number): number {
  const misses = [above - 1, above].map((point) =>
    absSquared(sub(interpolate(trace, trace.frequencies[point], point, point), valueAt(trace, point))),
  );
  return Math.max(0, ...misses.filter(Number.isFinite));
}

function spliced(values: Float64Array | Uint8Array, point: number, ...added: number[]): Float64Array {
  const longer = new Float64Array(values.length + added.length);
  const at = point * added.length;
  longer.set(values.subarray(0, at));
  longer.set(added, at);
  longer.set(values.subarray(at), at + added.length);
  return longer;
}
