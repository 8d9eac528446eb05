// Two traces of one device, brought to the same frequencies.
import { covarianceAt, setCovariance } from "../math/covariance.ts";
import { intervalOf } from "../math/monotone-cubic.ts";
import { covers, nearestPoints, sameFrequency } from "../network/grid.ts";
import { setValue, valueAt } from "../network/trace.ts";
import { between, interpolationErrors } from "../traces/between.ts";
import type { AnyTrace } from "../traces/uncertainty.ts";

/** A measurement and its reference. */
export interface TracePair {
  measured: AnyTrace;
  reference: AnyTrace;
}

/** If two grids share this many frequencies, and this fraction of the coarser grid, nothing is interpolated. */
const ENOUGH = { points: 10, fraction: 1 / 3 };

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

/** The indices of a trace's points that lie within the other trace's span. */
export function pointsWithin({ frequencies }: AnyTrace, other: AnyTrace): number[] {
  return [...frequencies.keys()].filter((point) => covers(other.frequencies, frequencies[point]));
}

export function matchGrids(measured: AnyTrace, reference: AnyTrace): TracePair & { interpolated: boolean } {
  const points = pointsWithin(measured, reference);
  const nearest = nearestPoints(reference.frequencies, measured.frequencies);
  const common = points.filter((at) => sameFrequency(measured.frequencies[at], reference.frequencies[nearest[at]]));
  const coarser = Math.min(points.length, pointsWithin(reference, measured).length);
  if (common.length >= Math.min(points.length, Math.max(ENOUGH.points, ENOUGH.fraction * coarser))) {
    const theirs = common.map((point) => nearest[point]);
    return { measured: atPoints(measured, common), reference: atPoints(reference, theirs), interpolated: false };
  }
  const covered = atPoints(measured, points);
  return { measured: covered, reference: interpolated(reference, covered.frequencies), interpolated: true };
}

/**
 * The trace at other frequencies. Any covariance includes the interpolation error. A value in a gap between segments is
 * NaN.
 */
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

/** The measurement minus the reference, on one grid. Its covariance is the sum of those that the two state. */
export function differenceOf({ measured, reference }: TracePair): AnyTrace {
  const [own, theirs] = [measured.covariance, reference.covariance];
  return {
    frequencies: measured.frequencies,
    re: measured.re.map((value, point) => value - reference.re[point]),
    im: measured.im.map((value, point) => value - reference.im[point]),
    covariance: own && theirs ? own.map((value, i) => value + theirs[i]) : (own ?? theirs),
  };
}
