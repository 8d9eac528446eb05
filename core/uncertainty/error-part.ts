// A sweep's error beyond its noise is a sum of independent parts. Most of each is shared by neighbouring points.
import { lowRank } from "../math/low-rank.ts";
import { type Band, type Course, type Effect, kernel } from "./effects.ts";
import { PATTERNS } from "./patterns.ts";
import type { Slopes } from "./slopes.ts";
import type { Source, Variances } from "./sources.ts";

/** A covariance over a whole sweep. Index 2·p is point p's real part, and 2·p + 1 its imaginary part. */
export interface SweepCovariance {
  variances: Float64Array;
  columnAt(index: number): Float64Array;
}

export interface ErrorPart {
  /** To each point's `xx, xy, yy`. */
  addTo(covariance: Float64Array): void;
  variancesAt(point: number): Variances;
  /** What points share. The rest of it is new at each point. */
  shared(): SweepCovariance;
}

/** Adds to each point's `xx, xy, yy`. `between` takes two indices of a `SweepCovariance`. */
export function addPointBlocks(covariance: Float64Array, between: (i: number, j: number) => number): void {
  for (let point = 0; 3 * point < covariance.length; point++) {
    covariance[3 * point] += between(2 * point, 2 * point);
    covariance[3 * point + 1] += between(2 * point, 2 * point + 1);
    covariance[3 * point + 2] += between(2 * point + 1, 2 * point + 1);
  }
}

export function addVariance(variances: Variances, source: Source, variance: number): void {
  variances[source] = (variances[source] ?? 0) + variance;
}

/** Each pattern's variance at the band's centre. */
export function patternVariances(effects: readonly Effect[]): Float64Array {
  const variances = new Float64Array(PATTERNS);
  for (const { pattern, size } of effects) variances[pattern] += size * size;
  return variances;
}

/** Effects that no standard has shown. `share` scales their variance at each point. */
export function priorPart(
  band: Band,
  frequencies: Float64Array,
  slopes: Slopes,
  effects: readonly Effect[],
  share?: Float64Array,
): ErrorPart {
  const along = (course: Course): Float64Array => patternVariances(effects.filter((each) => each.course === course));
  const steady = patternVariances(effects.filter(({ course }) => course !== "rising"));
  const rising = along("rising");
  const used = [...steady.keys()].filter((k) => steady[k] + rising[k] > 0);
  return {
    addTo(covariance) {
      for (let point = 0; point < frequencies.length; point++) {
        const rise = kernel(band, "rising", frequencies[point], frequencies[point]);
        // prettier-ignore
        let xx = 0, xy = 0, yy = 0;
        for (let i = 0; i < used.length; i++) {
          const k = used[i];
          const x = slopes[2 * PATTERNS * point + k];
          const y = slopes[2 * PATTERNS * point + PATTERNS + k];
          const variance = steady[k] + rise * rising[k];
          xx += variance * x * x;
          xy += variance * x * y;
          yy += variance * y * y;
        }
        const scale = share ? share[point] : 1;
        covariance[3 * point] += scale * xx;
        covariance[3 * point + 1] += scale * xy;
        covariance[3 * point + 2] += scale * yy;
      }
    },
    variancesAt(point) {
      const variances: Variances = {};
      for (const { pattern, size, course, source } of effects) {
        const at = 2 * PATTERNS * point + pattern;
        const own = size * size * kernel(band, course, frequencies[point], frequencies[point]) * (share?.[point] ?? 1);
        addVariance(variances, source, own * (slopes[at] ** 2 + slopes[at + PATTERNS] ** 2));
      }
      return variances;
    },
    shared() {
      const courses = [...new Set(effects.map(({ course }) => course))]
        .filter((course) => course !== "fast")
        .map((course) => ({ course, variances: along(course) }))
        .map((each) => ({ ...each, patterns: used.filter((k) => each.variances[k] > 0) }));
      const between = (i: number, j: number): number => {
        let total = 0;
        for (const { course, variances, patterns } of courses) {
          let product = 0;
          for (const k of patterns) product += variances[k] * slopes[PATTERNS * i + k] * slopes[PATTERNS * j + k];
          total += product * kernel(band, course, frequencies[i >> 1], frequencies[j >> 1]);
        }
        return share ? total * Math.sqrt(share[i >> 1] * share[j >> 1]) : total;
      };
      const variances = new Float64Array(2 * frequencies.length).map((_, i) => between(i, i));
      return { variances, columnAt: (index) => variances.map((_, i) => between(i, index)) };
    },
  };
}

/** What is left of the shared variance, at any point, as a share of the mean. */
const LEFT_OUT = 0.002;
const MOST_MODES = 96;

/**
 * The shared error as independent traces of one standard uncertainty each, laid out as `[point][re, im]`. What they
 * leave of a point's covariance is that point's own.
 */
export function sharedErrors(parts: readonly ErrorPart[]): Float64Array[] {
  const shared = parts.map((part) => part.shared());
  if (shared.length === 0) return [];
  const total = (each: Float64Array[]): Float64Array => each.reduce((a, b) => a.map((value, i) => value + b[i]));
  const variances = total(shared.map((each) => each.variances));
  const typical = variances.toSorted()[variances.length >> 1];
  const columnAt = (index: number): Float64Array => total(shared.map((each) => each.columnAt(index)));
  return lowRank(variances, columnAt, Math.max(LEFT_OUT * typical, 1e-14), MOST_MODES);
}
