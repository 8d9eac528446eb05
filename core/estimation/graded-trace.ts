import { sliceTrace, type Trace } from "../network/trace.ts";

/** Γ with each point's uncertainty and quality flag. A point that has not been measured is NaN. */
export interface GradedTrace extends Trace {
  /** `xx, xy, yy` per point. */
  covariance: Float64Array;
  /** Each point's rms residual per degree of freedom, in the readings' noise unit. */
  residual: Float64Array;
  /** Codes of `Quality`. */
  quality: Uint8Array;
}

export function unmeasuredTrace(frequencies: Float64Array): GradedTrace {
  const unmeasured = (perPoint = 1): Float64Array => new Float64Array(perPoint * frequencies.length).fill(NaN);
  const quality = new Uint8Array(frequencies.length);
  return {
    frequencies,
    re: unmeasured(),
    im: unmeasured(),
    covariance: unmeasured(3),
    residual: unmeasured(),
    quality,
  };
}

/** Copies `points` into `trace`, from its point `first` on. */
export function overwrite(trace: GradedTrace, first: number, points: GradedTrace): GradedTrace {
  trace.re.set(points.re, first);
  trace.im.set(points.im, first);
  trace.covariance.set(points.covariance, 3 * first);
  trace.residual.set(points.residual, first);
  trace.quality.set(points.quality, first);
  return trace;
}

/** Points `first` up to but not including `end`, sharing the trace's memory. */
export function sliceGraded(trace: GradedTrace, first: number, end: number): GradedTrace {
  return {
    ...sliceTrace(trace, first, end),
    covariance: trace.covariance.subarray(3 * first, 3 * end),
    residual: trace.residual.subarray(first, end),
    quality: trace.quality.subarray(first, end),
  };
}

/** Only the graded trace's own fields, in memory of their own. */
export function copyGraded(trace: GradedTrace): GradedTrace {
  return overwrite(unmeasuredTrace(trace.frequencies.slice()), 0, trace);
}
