// One block's normal equations, from which its white terms are eliminated one by one (a Schur complement).
//
// The equations are a packed triangle. Index 0 is the residual, so that its column is the right-hand side and its corner
// the cost. The columns that have shared terms follow, and then those that have only white ones.
import { packedAt, rowStart } from "../math/packed.ts";
import type { Observer, Problem, FittedTerm } from "./problem.ts";
import type { SparseRows } from "./sparse-rows.ts";

export class Elimination {
  readonly smooth: FittedTerm[];
  readonly white: FittedTerm[];
  readonly noise: FittedTerm[];
  /** By the problem's column: its index in the equations. */
  readonly indexOf: Int32Array;
  /** The number of indices before the elimination. */
  readonly size: number;
  readonly observe: Observer;
  readonly equations: Float64Array;
  /** By index: the variance that a unit derivative adds to an observation. */
  private readonly noiseVariances: Float64Array;
  /** By white term: whether it is the last of a column that has no shared term. */
  private readonly closes: boolean[] = [];

  constructor(problem: Problem, unknowns: readonly FittedTerm[], present: ReadonlySet<number>) {
    this.smooth = unknowns.filter(({ term }) => typeof term.basis !== "string");
    this.white = unknowns.filter(({ term }) => term.basis === "white");
    this.noise = unknowns.filter(({ term }) => term.basis === "noise");
    this.indexOf = new Int32Array(problem.columns);
    const columns: number[] = [];
    const place = ({ term: { column } }: FittedTerm): boolean => {
      const isNew = this.indexOf[column] === 0;
      if (isNew) this.indexOf[column] = columns.push(column);
      return isNew;
    };
    this.smooth.forEach(place);
    for (let k = this.white.length - 1; k >= 0; k--) this.closes[k] = place(this.white[k]);
    this.size = columns.length + 1;
    this.noise.forEach(place);
    this.observe = problem.observer(columns, present);
    this.equations = new Float64Array(rowStart(this.size));
    this.noiseVariances = new Float64Array(columns.length + 1);
  }

  /** Gives each observation the variance that the noise terms add up to. */
  weigh({ count, starts, indices, values, variances }: SparseRows): void {
    const noise = this.noiseVariances.fill(0);
    for (const { term, sigma } of this.noise) noise[this.indexOf[term.column]] += sigma * sigma;
    for (let row = 0; row < count; row++) {
      let variance = 0;
      for (let at = starts[row] + 1; at < starts[row + 1]; at++)
        variance += noise[indices[at]] * values[at] * values[at];
      variances[row] = variance;
    }
  }

  /**
   * Leaves in `equations` what rows `first` to `end` say of the shared columns, and adds a row to `steps` for each white
   * term. Given the steps z of the columns without it, with z₀ = −1, that term's step is −row·z, give or take the row's
   * variance. Returns ln det of the eliminated part, over that of its prior.
   */
  eliminate(observations: SparseRows, first: number, end: number, block: number, steps: SparseRows): number {
    const { equations, white } = this;
    equations.fill(0);
    for (let row = first; row < end; row++)
      observations.addOuter(row, 1 / observations.variances[row], equations, this.size);

    let logDeterminant = 0;
    for (let k = 0, size = this.size; k < white.length; k++) {
      const index = this.indexOf[white[k].term.column];
      const value = white[k].values[block];
      const prior = 1 / (white[k].sigma * white[k].sigma);
      const pivot = equations[packedAt(index, index)] + prior;
      if (this.closes[k]) size--;
      steps.begin(size);
      steps.add(0, (equations[rowStart(index)] - prior * value) / pivot);
      for (let other = 1; other < size; other++) {
        const entry = equations[packedAt(index, other)];
        if (entry !== 0) steps.add(other, entry / pivot);
      }
      steps.variances[steps.count] = 1 / pivot;
      steps.end();
      equations[0] += prior * value * value;
      steps.addOuter(steps.count - 1, -pivot, equations, size);
      logDeterminant += Math.log(pivot / prior);
    }
    return logDeterminant;
  }

  /** Sets the white terms' steps in one block, whose rows of `steps` begin at `first`, and adds them to `change`. */
  substitute(steps: SparseRows, first: number, block: number, change: Float64Array): void {
    change[0] = -1;
    for (let k = this.white.length - 1; k >= 0; k--) {
      const { term, step } = this.white[k];
      change[this.indexOf[term.column]] += step[block] = -steps.dot(first + k, change);
    }
  }

  /**
   * Splits the error of Σ `weights`·columns. What is left in `weights` acts on the shared terms. The rest is returned as a
   * variance, and goes into `loadings` as one independent error for each white term from `from` on.
   */
  split(steps: SparseRows, first: number, weights: Float64Array, from = 0, loadings?: Float64Array): number {
    let variance = 0;
    for (let k = from; k < this.white.length; k++) {
      const weight = weights[this.indexOf[this.white[k].term.column]];
      if (weight === 0) continue;
      steps.addTo(first + k, -weight, weights);
      variance += weight * weight * steps.variances[first + k];
      if (loadings) loadings[k] = weight * Math.sqrt(steps.variances[first + k]);
    }
    return variance;
  }
}
