// The problem made linear about its present values, and solved. Each block's white terms are eliminated, which leaves one
// dense system in the shared coefficients. Those are counted in their prior's standard deviations.
import {
  cholesky,
  gram,
  inner,
  type Matrix,
  solveFactored,
  solveLower,
  solveUpper,
  unitVector,
  varianceOf,
} from "../math/normal-equations.ts";
import { packedAt, rowStart } from "../math/packed.ts";
import type { Elimination } from "./elimination.ts";
import { basisOf, type Term, type FittedTerm } from "./problem.ts";
import { SparseRows } from "./sparse-rows.ts";

/** A quantity's error, as loadings on independent errors of unit size: those of its own block, and those that blocks share. */
export interface Loadings {
  own: Float64Array;
  shared: Float64Array;
}

/** The precision that holds a coefficient at 0. */
const HELD = 1e10;

export class Posterior {
  readonly steps = new SparseRows();
  /** The Cholesky factor of the shared system. */
  lower!: Matrix;
  /** After the step: each observation's residual, and χ² with the priors. */
  readonly residuals: Float64Array;
  cost = NaN;
  /** ln det of the whole system, over that of the prior. */
  logDeterminant = NaN;
  /** Where each shared term's coefficients begin. */
  readonly offsets = new Map<FittedTerm, number>();
  /** The shared coefficients after the step. */
  private readonly means: Float64Array;
  private readonly matrix: Matrix;
  private readonly right: Float64Array;
  private readonly eliminated = { cost: 0, logDeterminant: 0 };

  /** Block b is at `points[b]`, and has the observations from `bounds[b]` on. */
  constructor(
    readonly elimination: Elimination,
    readonly points: readonly number[],
    readonly observations: SparseRows,
    readonly bounds: Int32Array,
  ) {
    const { smooth, equations, indexOf } = elimination;
    const indices = Int32Array.from(smooth.flatMap((each) => basisOf(each).map(() => indexOf[each.term.column])));
    smooth.reduce((offset, each) => (this.offsets.set(each, offset), offset + each.values.length), 0);
    const matrix = (this.matrix = Array.from(indices, (_, i) => new Float64Array(i + 1)));
    const right = (this.right = new Float64Array(indices.length));
    this.means = new Float64Array(indices.length);
    this.residuals = new Float64Array(observations.count);

    const [basis, products] = [new Float64Array(right.length), new Float64Array(right.length)];
    points.forEach((point, block) => {
      const [first, end] = [bounds[block], bounds[block + 1]];
      this.eliminated.logDeterminant += elimination.eliminate(observations, first, end, block, this.steps);
      this.eliminated.cost += equations[0];
      this.basisAt(point, basis);
      for (let i = 0, ready = 0; i < indices.length; i++) {
        const index = indices[i];
        if (index !== indices[i - 1]) ready = 0;
        for (; ready <= i; ready++) products[ready] = equations[packedAt(index, indices[ready])] * basis[ready];
        const line = matrix[i];
        const value = basis[i];
        for (let j = 0; j <= i; j++) line[j] += value * products[j];
        right[i] += value * equations[rowStart(index)];
      }
    });
    this.solve();
  }

  /** Each shared coefficient's function at a point, at its prior size. */
  private basisAt(point: number, into: Float64Array): Float64Array {
    let at = 0;
    for (const each of this.elimination.smooth)
      for (const values of basisOf(each)) into[at++] = each.sigma * values[point];
    return into;
  }

  /** Sets every unknown's step. The `held` terms go to 0, as if they were not there. */
  solve(held: readonly Term[] = []): void {
    const { elimination, observations, bounds } = this;
    const [right, prior] = [this.right.slice(), this.right.map(() => 1)];
    ({ cost: this.cost, logDeterminant: this.logDeterminant } = this.eliminated);
    for (const [{ term, values, sigma }, offset] of this.offsets) {
      const precision = held.includes(term) ? HELD : 1;
      values.forEach((value, k) => {
        prior[offset + k] = precision;
        right[offset + k] -= (precision * value) / sigma;
        this.cost += precision * (value / sigma) ** 2;
      });
    }
    this.lower = cholesky(this.matrix, (i) => prior[i]);
    const solution = solveFactored(this.lower, right);
    this.cost -= inner(solution, right);
    this.lower.forEach((line, i) => (this.logDeterminant += Math.log(line[i] ** 2 / prior[i])));
    for (const [{ values, step, sigma }, offset] of this.offsets) {
      values.forEach((value, k) => {
        step[k] = sigma * solution[offset + k];
        this.means[offset + k] = (value + step[k]) / sigma;
      });
    }

    const change = new Float64Array(elimination.size);
    this.points.forEach((point, block) => {
      change.fill(0);
      for (const each of elimination.smooth)
        change[elimination.indexOf[each.term.column]] += termAt(each, each.step, point);
      elimination.substitute(this.steps, this.firstStep(block), block, change);
      for (let row = bounds[block]; row < bounds[block + 1]; row++)
        this.residuals[row] = -observations.dot(row, change);
    });
  }

  firstStep(block: number): number {
    return block * this.elimination.white.length;
  }

  /** The mean and covariance of terms that have one coefficient each, in their priors' standard deviations. */
  marginal(terms: readonly Term[]): { mean: number[]; covariance: Matrix; sizes: number[] } {
    const unknowns = terms.map((term) => this.elimination.smooth.find((each) => each.term === term)!);
    const errors = unknowns.map((each) =>
      solveLower(this.lower, unitVector(this.right.length, this.offsets.get(each)!)),
    );
    return {
      mean: unknowns.map((each) => this.means[this.offsets.get(each)!]),
      sizes: unknowns.map(({ sigma }) => sigma),
      covariance: gram(errors),
    };
  }

  /** Of a column's shared terms, at any point. */
  sharedVariance(point: number, column: number): number {
    const basis = this.basisAt(point, new Float64Array(this.right.length));
    for (const [{ term, values }, offset] of this.offsets)
      if (term.column !== column) basis.fill(0, offset, offset + values.length);
    return varianceOf(this.lower, basis);
  }

  /** Of Σ `weights`·columns in a block. The weights are by the problem's column. */
  loadingsOf(block: number, weights: ArrayLike<number>): Loadings {
    const { elimination } = this;
    const [left, own] = [new Float64Array(elimination.size), new Float64Array(elimination.white.length)];
    elimination.indexOf.forEach((index, column) => (left[index] = weights[column]));
    elimination.split(this.steps, this.firstStep(block), left, 0, own);
    const shared = this.basisAt(this.points[block], new Float64Array(this.right.length));
    for (const [{ term, values }, offset] of this.offsets)
      for (let k = 0; k < values.length; k++) shared[offset + k] *= left[elimination.indexOf[term.column]];
    return { own, shared: solveLower(this.lower, shared) };
  }

  /**
   * The variance that each term's prior brings to that sum. A term of prior variance σ², whose covariance with the sum
   * is c, accounts for c²/σ². The rest comes from the observations' noise.
   */
  variancesOf(block: number, weights: ArrayLike<number>): Map<Term, number> {
    const { elimination, steps } = this;
    const { own, shared } = this.loadingsOf(block, weights);
    const covariances = solveUpper(this.lower, shared);
    const variances = new Map<Term, number>();
    const change = new Float64Array(elimination.size);
    for (const [each, offset] of this.offsets) {
      const part = covariances.subarray(offset, offset + each.values.length);
      variances.set(each.term, inner(part, part));
      change[elimination.indexOf[each.term.column]] += each.sigma * termAt(each, part, this.points[block]);
    }
    for (let k = own.length - 1, row = this.firstStep(block) + k; k >= 0; k--, row--) {
      const { term, sigma } = elimination.white[k];
      const covariance = own[k] * Math.sqrt(steps.variances[row]) - steps.dot(row, change);
      change[elimination.indexOf[term.column]] += covariance;
      variances.set(term, (covariance / sigma) ** 2);
    }
    return variances;
  }
}

/** A shared term at a point, for these coefficients. */
export function termAt(unknown: FittedTerm, coefficients: Float64Array, point: number): number {
  const basis = basisOf(unknown);
  let value = 0;
  for (let k = 0; k < basis.length; k++) value += basis[k][point] * coefficients[k];
  return value;
}
