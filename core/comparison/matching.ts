// Two traces of one device, brought to the same frequencies.
import { covarianceAt, setCovariance } from "../math/covariance.ts";
import { intervalOf } from "../math/monotone-cubic.ts";
import { covers, nearestPoints, sameFrequency } from "../network/grid.ts";
import { setValue, valueAt } from "../network/trace.ts";
import { between, interpolationErrors } from "../traces/between.ts";
import type { AnyTrace } from "../traces/uncertainty.ts";

/** On one grid. */
export interface Pair {
  measured: AnyTrace;
  reference: AnyTrace;
}

/** Grids that have this many frequencies in common, and this share of the coarser one's, are compared there alone. */
const ENOUGH = { points: 10, share: 1 / 3 };

export function atPoints(trace: AnyTrace, points: ArrayLike<number>): AnyTrace {
  const pick = (values: ArrayLike<number>, width = 1): Float64Array =>
    new Float64Array(width * points.length).map((_, i) => values[width * points[Math.floor(i / width)] + (i % width)]);
  return {
    frequencies: pick(trace.frequencies),
    re: pick(trace.re),
    im: pick(trace.im),
    covariance: trace.covariance && pick(trace.covariance, 3),
    quality: trace.quality && Uint8Array.from(pick(trace.quality)),
    shared: trace.shared?.map((error) => pick(error, 2)),
  };
}

/** Those of a trace's points that lie within another's span. */
export function pointsWithin({ frequencies }: AnyTrace, other: AnyTrace): number[] {
  return [...frequencies.keys()].filter((point) => covers(other.frequencies, frequencies[point]));
}

export function matchGrids(measured: AnyTrace, reference: AnyTrace): Pair & { interpolated: boolean } {
  const points = pointsWithin(measured, reference);
  const nearest = nearestPoints(reference.frequencies, measured.frequencies);
  const common = points.filter((at) => sameFrequency(measured.frequencies[at], reference.frequencies[nearest[at]]));
  const coarser = Math.min(points.length, pointsWithin(reference, measured).length);
  if (common.length >= Math.min(points.length, Math.max(ENOUGH.points, ENOUGH.share * coarser))) {
    const theirs = common.map((point) => nearest[point]);
    return { measured: atPoints(measured, common), reference: atPoints(reference, theirs), interpolated: false };
  }
  const covered = atPoints(measured, points);
  return { measured: covered, reference: interpolated(reference, covered.frequencies), interpolated: true };
}

/** Its covariance, where it has one, includes the interpolation's error. NaN in a gap. */
function interpolated(trace: AnyTrace, frequencies: Float64Array): AnyTrace {
  const nearest = nearestPoints(trace.frequencies, frequencies);
  const result = { ...atPoints(trace, nearest), frequencies };
  const errorBelow = interpolationErrors(trace);
  frequencies.forEach((hertz, point) => {
    if (sameFrequency(hertz, trace.frequencies[nearest[point]])) return;
    const above = intervalOf(trace.frequencies, hertz) + 1;
    const found = between(trace, above, Float64Array.of(hertz), errorBelow(above));
    setValue(result, point, valueAt(found, 0));
    if (result.covariance) setCovariance(result.covariance, point, covarianceAt(found.covariance!, 0));
    if (result.quality) result.quality[point] = Math.max(trace.quality![above - 1], trace.quality![above]);
  });
  return result;
}

/** The measurement less the reference, with the sum of such covariances as they have. */
export function differenceOf({ measured, reference }: Pair): AnyTrace {
  const [own, theirs] = [measured.covariance, reference.covariance];
  return {
    frequencies: measured.frequencies,
    re: measured.re.map((value, point) => value - reference.re[point]),
    im: measured.im.map((value, point) => value - reference.im[point]),
    covariance: own && theirs ? own.map((value, i) => value + theirs[i]) : (own ?? theirs),
  };
}
