// A linear Gaussian problem along a grid. At each node the data bear on a few values, its slots, and each slot is a sum
// of unknown curves. A smooth curve is a series of given terms with unit normal coefficients. A rough one is new at each
// node, so it is eliminated there, and what remains is one small system in the coefficients.
//
// A node's normal equations are a packed triangle, with the right-hand side as one more row.
import { cholesky, inner, invertFactored, type Matrix } from "./normal-equations.ts";
import { packedAt } from "./packed.ts";

export interface Curve {
  slot: number;
  /** Its standard deviation. */
  size: number;
  /** Indexed `[term][node]`. Absent for a rough curve. */
  terms?: readonly Float64Array[];
}

/**
 * One node's rough curves once they are eliminated. Given the slots z without it, curve i's value is mean − row·z, give
 * or take √variance, and `steps` holds `[row, mean, variance]` for each in turn.
 */
export class Elimination {
  readonly width: number;

  constructor(
    readonly slots: number,
    readonly curves: readonly Curve[],
  ) {
    this.width = slots + 2;
  }

  /** Takes them out of `equations`, in place and in their order. */
  eliminate(equations: Float64Array, steps = new Float64Array(this.width * this.curves.length)): Float64Array {
    const { slots, width, curves } = this;
    for (let k = 0, at = 0; k < curves.length; k++, at += width) {
      const { slot, size } = curves[k];
      const pivot = equations[packedAt(slot, slot)] + 1 / (size * size);
      for (let i = 0; i <= slots; i++) steps[at + i] = equations[packedAt(i, slot)] / pivot;
      steps[at + slots + 1] = 1 / pivot;
      for (let i = 0, line = 0; i <= slots; line += ++i) {
        const tie = steps[at + i] * pivot;
        if (tie !== 0) for (let j = 0; j <= i; j++) equations[line + j] -= tie * steps[at + j];
      }
    }
    return steps;
  }

  varianceOf(steps: Float64Array, curve: number): number {
    return steps[(curve + 1) * this.width - 1];
  }

  /** Adds the rough values to a node's smooth `values`, and returns them. `means` stand in for the data's own. */
  restoreValues(steps: Float64Array, values: Float64Array, means?: readonly number[]): number[] {
    const { slots, width, curves } = this;
    const rough = new Array<number>(curves.length);
    for (let k = curves.length - 1; k >= 0; k--) {
      let value = means ? means[k] : steps[k * width + slots];
      for (let i = 0; i < slots; i++) value -= steps[k * width + i] * values[i];
      values[curves[k].slot] += rough[k] = value;
    }
    return rough;
  }

  /** The same for their whole, symmetric covariance. Returns each rough value's variance. */
  restoreCovariance(steps: Float64Array, covariance: Matrix): number[] {
    const { slots, width, curves } = this;
    const rough = new Array<number>(curves.length);
    const ties = new Float64Array(slots);
    for (let k = curves.length - 1; k >= 0; k--) {
      const [{ slot }, row] = [curves[k], steps.subarray(k * width, k * width + slots)];
      for (let j = 0; j < slots; j++) ties[j] = -inner(row, covariance[j]);
      rough[k] = this.varianceOf(steps, k) - inner(row, ties);
      for (let j = 0; j < slots; j++) {
        covariance[slot][j] += ties[j];
        covariance[j][slot] += ties[j];
      }
      covariance[slot][slot] += rough[k];
    }
    return rough;
  }

  /** Turns `weights` on the slots into weights on their smooth parts. Returns those on each rough value's surprise. */
  fold(steps: Float64Array, weights: Float64Array): number[] {
    return this.curves.map(({ slot }, k) => {
      const pull = weights[slot];
      for (let i = 0; i < this.slots; i++) weights[i] -= pull * steps[k * this.width + i];
      return pull;
    });
  }
}

/** The smooth curves' coefficients, as the data and the prior have them. */
export class CurvePosterior {
  readonly mean: Float64Array;
  /** Whole and symmetric. */
  readonly covariance: Matrix;
  /** Per coefficient: ln of its prior variance over its variance given those before it. */
  readonly logGain: Float64Array;
  /** Each curve, with where its coefficients begin and end. */
  readonly series: (Required<Curve> & { first: number; end: number })[] = [];

  /** `equations` are those of `nodes`, with the rough curves eliminated. */
  constructor(
    readonly slots: number,
    curves: readonly Curve[],
    nodes: readonly number[],
    equations: readonly Float64Array[],
  ) {
    let count = 0;
    for (const { slot, size, terms = [] } of curves)
      this.series.push({ slot, size, terms, first: count, end: (count += terms.length) });
    const columns = this.series.flatMap(({ size, terms }) =>
      terms.map((term) => {
        const column = new Float64Array(nodes.length);
        for (let n = 0; n < column.length; n++) column[n] = size * term[nodes[n]];
        return column;
      }),
    );

    const matrix = columns.map(() => new Float64Array(count));
    const right = new Float64Array(count);
    const [tie, weighted] = [new Float64Array(nodes.length), new Float64Array(nodes.length)];
    const gather = (at: number): void => {
      for (let n = 0; n < tie.length; n++) tie[n] = equations[n][at];
    };
    for (const a of this.series) {
      gather(packedAt(slots, a.slot));
      for (let i = a.first; i < a.end; i++) right[i] = inner(columns[i], tie);
      for (const b of this.series) {
        if (b.first >= a.end) break;
        gather(packedAt(a.slot, b.slot));
        for (let i = a.first; i < a.end; i++) {
          const column = columns[i];
          for (let n = 0; n < tie.length; n++) weighted[n] = tie[n] * column[n];
          for (let j = b.first; j < b.end && j <= i; j++) matrix[i][j] = inner(weighted, columns[j]);
        }
      }
    }
    const lower = cholesky(matrix, new Float64Array(count).fill(1));
    this.logGain = right.map((_, i) => 2 * Math.log(lower[i][i]));
    this.covariance = invertFactored(lower);
    this.mean = right.map((_, i) => inner(this.covariance[i], right));
  }

  /** Takes one coefficient as known to be 0. */
  pin(index: number): void {
    const tie = this.covariance[index].slice();
    const [value, variance] = [this.mean[index], tie[index]];
    this.covariance.forEach((line, i) => {
      const share = tie[i] / variance;
      this.mean[i] -= share * value;
      for (let j = 0; j < line.length; j++) line[j] -= share * tie[j];
    });
  }

  /** The smooth part of each slot at a node. */
  valuesAt(node: number, coefficients = this.mean): Float64Array {
    const values = new Float64Array(this.slots);
    for (const { slot, size, terms, first } of this.series)
      for (let k = 0; k < terms.length; k++) values[slot] += size * terms[k][node] * coefficients[first + k];
    return values;
  }

  /** How Σ `weights`·slots at a node depends on each coefficient. Absent, the weights are 1. */
  loadingsAt(node: number, weights?: Float64Array): Float64Array {
    const loadings = new Float64Array(this.mean.length);
    for (const { slot, size, terms, first } of this.series)
      for (let k = 0; k < terms.length; k++)
        loadings[first + k] = size * terms[k][node] * (weights ? weights[slot] : 1);
    return loadings;
  }

  /** Writes the covariance of the slots' smooth parts at a node. */
  covarianceAt(node: number, into: Matrix): Matrix {
    const { series, covariance } = this;
    const loadings = this.loadingsAt(node);
    const mixed = new Float64Array(loadings.length);
    for (const line of into) line.fill(0);
    for (let m = 0; m < series.length; m++) {
      const { slot, first, end } = series[m];
      mixed.fill(0);
      for (let i = first; i < end; i++) {
        const line = covariance[i];
        const share = loadings[i];
        for (let j = 0; j < end; j++) mixed[j] += share * line[j];
      }
      for (let n = 0; n <= m; n++) {
        const other = series[n];
        let total = 0;
        for (let j = other.first; j < other.end; j++) total += mixed[j] * loadings[j];
        into[slot][other.slot] += total;
        if (n < m) into[other.slot][slot] += total;
      }
    }
    return into;
  }
}
