// Each group's scale, by the marginal likelihood (MacKay, Neural Computation 4(3), 1992). Where it is greatest, the sum of
// a group's squared values, in its own standard deviations, equals the number of them that the observations determine.
import { inverseDiagonal } from "../math/normal-equations.ts";
import { evenIndices, sum } from "../math/statistics.ts";
import type { Posterior } from "./posterior.ts";
import { basisOf, type Hyperprior, type FittedTerm } from "./problem.ts";
import type { SparseRows } from "./sparse-rows.ts";

/** The sufficient statistics for one group's scale. */
export interface ScaleStatistics {
  squares: number;
  /** Its degrees of freedom: how many of its values they determine. */
  degrees: number;
}

export interface Tally {
  groups: Record<string, ScaleStatistics>;
  /** Of all the residuals. */
  residuals: ScaleStatistics;
}

/** What a block determines differs little from block to block, so it is worked out in this many. */
const SAMPLED_BLOCKS = 7;

/** Only the groups that `learns` are counted. */
export function tally(posterior: Posterior, learns: (group: string) => boolean): Tally {
  const { elimination, points, observations, bounds, steps } = posterior;
  const { count, variances } = observations;
  const groups: Tally["groups"] = {};
  const add = ({ term }: FittedTerm, squares: number, degrees: number): void => {
    const own = (groups[term.group] ??= { squares: 0, degrees: 0 });
    own.squares += squares;
    own.degrees += degrees;
  };
  const squaresOf = ({ values, step, sigma }: FittedTerm): number =>
    sum(values.map((x, k) => ((x + step[k]) / sigma) ** 2));

  let sharedDegrees = 0;
  const left = inverseDiagonal(posterior.lower);
  for (const [each, offset] of posterior.offsets) {
    const degrees = each.values.length - sum(left.subarray(offset, offset + each.values.length));
    sharedDegrees += degrees;
    if (learns(each.term.group)) add(each, squaresOf(each), degrees);
  }

  // In the sampled blocks, with the shared terms held: the share of each white term that is determined, and the share of
  // each observation's noise that stays in its residual.
  const sampled = evenIndices(points, SAMPLED_BLOCKS);
  const weights = new Float64Array(elimination.size);
  const varianceOf = (rows: SparseRows, row: number, block: number, from: number): number => {
    rows.addTo(row, 1, weights.fill(0));
    return elimination.split(steps, posterior.firstStep(block), weights, from);
  };
  const white = elimination.white.map(({ term, sigma }, k) => {
    const varianceIn = (block: number, row = posterior.firstStep(block) + k): number =>
      steps.variances[row] + varianceOf(steps, row, block, k + 1);
    return learns(term.group)
      ? points.length * (1 - sum(sampled.map((b) => varianceIn(b))) / sampled.length / sigma ** 2)
      : 0;
  });
  const freedom = new Float64Array(count).fill(NaN);
  let [free, known] = [0, 0];
  for (const block of sampled)
    for (let row = bounds[block]; row < bounds[block + 1]; row++, known++)
      free += freedom[row] = Math.max(0, 1 - varianceOf(observations, row, block, 0) / variances[row]);
  const residualDegrees = (count * free) / known || 0;
  // The shared terms' degrees of freedom are subtracted from all the others in proportion.
  const kept = Math.max(0.02, 1 - sharedDegrees / (residualDegrees + sum(white)) || 0);
  elimination.white.forEach((each, k) => learns(each.term.group) && add(each, squaresOf(each), kept * white[k]));

  const noise = noiseSums(posterior, freedom);
  for (const each of elimination.noise.filter(({ term }) => learns(term.group))) {
    const [squares, shares, sampledShares, sampledFree] = noise.byIndex.subarray(
      4 * elimination.indexOf[each.term.column],
    );
    add(each, each.sigma ** 2 * squares, (kept * each.sigma ** 2 * shares * sampledFree) / sampledShares || 0);
  }
  return { groups, residuals: { squares: noise.squares, degrees: kept * residualDegrees } };
}

/**
 * A noise term is a white term that acts on one observation. For each index, four sums of its share in the rows' variances:
 * times their squared residuals; over all rows; over those whose `freedom` is known; and times that.
 */
function noiseSums({ elimination, observations, residuals }: Posterior, freedom: Float64Array) {
  const { count, starts, indices, values, variances } = observations;
  const byIndex = new Float64Array(4 * (elimination.indexOf.length + 1));
  let squares = 0;
  for (let row = 0; row < count; row++) {
    const square = (residuals[row] * residuals[row]) / variances[row];
    squares += square;
    for (let at = starts[row] + 1; at < starts[row + 1]; at++) {
      const share = (values[at] * values[at]) / variances[row];
      byIndex[4 * indices[at]] += share * square;
      byIndex[4 * indices[at] + 1] += share;
      if (!(freedom[row] >= 0)) continue;
      byIndex[4 * indices[at] + 2] += share;
      byIndex[4 * indices[at] + 3] += share * freedom[row];
    }
  }
  return { byIndex, squares };
}

/** Solves squares·(now / h)² − degrees = ln h / deviation² for the scale h. */
export function likeliestScale(now: number, { squares, degrees }: ScaleStatistics, prior: Hyperprior): number {
  let [low, high] = [Math.log(prior.least), Math.log(prior.most)];
  while (high - low > 1e-3) {
    const middle = (low + high) / 2;
    if (squares * now * now * Math.exp(-2 * middle) - degrees > middle / prior.deviation ** 2) low = middle;
    else high = middle;
  }
  return Math.exp((low + high) / 2);
}

/**
 * The score test of a group that is not in the fit: what it would gain in −2·ln of the likelihood, and at what scale.
 * Each value has a score q = Σ derivative·residual / variance and an information s, and by chance alone q²/s is 1.
 * `freedom` is the share of the noise that stays in the residuals.
 */
export function scoreTest(
  unknowns: readonly FittedTerm[],
  scores: (column: number) => { score: Float64Array; information: Float64Array },
  points: readonly number[],
  freedom: number,
): { gain: number; scale: number } {
  let [count, total, variance] = [0, 0, 0];
  const add = (q: number, s: number, sigma: number): void => {
    if (!(freedom * s * sigma * sigma > 1e-3)) return;
    count++;
    total += (q * q) / (freedom * s);
    variance += freedom * s * sigma * sigma;
  };
  for (const each of unknowns) {
    const { score, information } = scores(each.term.column);
    if (each.term.basis === "white") score.forEach((q, block) => add(q, information[block], each.term.sigma));
    else {
      for (const values of basisOf(each)) {
        const q = sum(points.map((point, block) => values[point] * score[block]));
        add(q, sum(points.map((point, block) => values[point] ** 2 * information[block])), each.term.sigma);
      }
    }
  }
  const gain = total > count ? total - count * (1 + Math.log(total / count)) : 0;
  return { gain, scale: Math.sqrt((total - count) / variance) };
}
