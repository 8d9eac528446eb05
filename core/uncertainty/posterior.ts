// What the standards leave unknown of the bench, and what that does to a sweep.
import type { CurvePosterior, Elimination } from "../math/curve-posterior.ts";
import { inner } from "../math/normal-equations.ts";
import { rowStart } from "../math/packed.ts";
import { sum } from "../math/statistics.ts";
import { addPointBlocks, addVariance, type ErrorPart } from "./error-part.ts";
import { PATTERNS } from "./patterns.ts";
import type { Slopes } from "./slopes.ts";
import type { Source, Variances } from "./sources.ts";

export interface BenchPosterior {
  /** Its first slots are the bench's patterns; the rest are the standards' own. */
  smooth: CurvePosterior;
  /** The bench's rough curves, and how each node eliminated them. */
  rough: Elimination;
  steps: Float64Array[];
  /** Of each curve, in its order. */
  smoothSources: Source[];
  roughSources: Source[];
  /** Of the bench's patterns: each node's lower triangle, row by row. */
  covariances: Float64Array;
}

export const TRIANGLE = rowStart(PATTERNS);

/** aᵀ·Σ·b at a node, where a and b are the patterns' weights from `i` and from `j` on. */
export function covarianceOf(
  { covariances }: BenchPosterior,
  node: number,
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
): number {
  let total = 0;
  for (let row = 0, at = TRIANGLE * node; row < PATTERNS; row++) {
    // prettier-ignore
    let left = 0, right = 0;
    for (let column = 0; column < row; column++, at++) {
      left += covariances[at] * a[i + column];
      right += covariances[at] * b[j + column];
    }
    total += left * b[j + row] + (right + covariances[at++] * b[j + row]) * a[i + row];
  }
  return total;
}

/** `nodes` holds each point's nearest. */
export function posteriorPart(posterior: BenchPosterior, nodes: Int32Array, slopes: Slopes): ErrorPart {
  const { smooth, smoothSources, rough, roughSources, steps } = posterior;
  const between = (i: number, j: number): number =>
    covarianceOf(posterior, nodes[i >> 1], slopes, PATTERNS * i, slopes, PATTERNS * j);

  /** One part of one point's error, by the smooth coefficients, and by each rough value's own surprise. */
  const loadingsOf = (index: number): { loadings: Float64Array; pulls: number[] } => {
    const weights = new Float64Array(smooth.slots);
    weights.set(slopes.subarray(PATTERNS * index, PATTERNS * (index + 1)));
    const pulls = rough.fold(steps[nodes[index >> 1]], weights);
    return { loadings: smooth.loadingsAt(nodes[index >> 1], weights), pulls };
  };
  const spread = (loadings: Float64Array): Float64Array =>
    loadings.map((_, i) => inner(smooth.covariance[i], loadings));

  return {
    addTo: (covariance) => addPointBlocks(covariance, between),

    // An unknown with prior variance σ², whose covariance with the error is v, accounts for v²/σ² of it.
    variancesAt(point) {
      const variances: Variances = {};
      for (const index of [2 * point, 2 * point + 1]) {
        const { loadings, pulls } = loadingsOf(index);
        const ties = spread(loadings);
        smooth.series.forEach(({ first, end }, i) => {
          const own = ties.subarray(first, end);
          addVariance(variances, smoothSources[i], inner(own, own));
        });
        const own = steps[nodes[point]];
        const means = pulls.map((pull, i) => pull * rough.varianceOf(own, i));
        rough
          .restoreValues(own, smooth.valuesAt(nodes[point], ties), means)
          .forEach((tie, i) => addVariance(variances, roughSources[i], (tie / rough.curves[i].size) ** 2));
      }
      const whole = between(2 * point, 2 * point) + between(2 * point + 1, 2 * point + 1);
      addVariance(variances, "standards", Math.max(0, whole - sum(Object.values(variances))));
      return variances;
    },

    shared() {
      const loadings = Array.from({ length: 2 * nodes.length }, (_, index) => loadingsOf(index));
      const variances = Float64Array.from(loadings, ({ pulls }, index) => {
        const own = sum(pulls.map((pull, i) => pull * pull * rough.varianceOf(steps[nodes[index >> 1]], i)));
        return between(index, index) - own;
      });
      return {
        variances,
        columnAt(index) {
          const ties = spread(loadings[index].loadings);
          return Float64Array.from(loadings, (each) => inner(each.loadings, ties));
        },
      };
    },
  };
}
