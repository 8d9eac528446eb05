// A least-squares problem in blocks, one block for each point of a grid. An observation depends on a few values at its
// own point, the columns of the Jacobian. Each column is a sum of terms, and each term is a Gaussian process along the grid.
import type { SparseRows } from "./sparse-rows.ts";

export interface Term {
  /** A later fit starts from an earlier fit's term of the same name. */
  name: string;
  column: number;
  /** Its prior standard deviation, before its group's scale is applied. */
  sigma: number;
  group: string;
  /**
   * Functions along the grid, as `[function][point]`, whose coefficients all blocks share. Or else the term is new in
   * each block (`white`), or in each observation (`noise`). White terms are eliminated in their order.
   */
  basis: readonly Float64Array[] | "white" | "noise";
}

/** The terms of one group share a scale, which the marginal likelihood sets. Its prior is log-normal about 1. */
export interface Hyperprior {
  /** The standard deviation of ln(scale). */
  deviation: number;
  least: number;
  most: number;
  /** The group stays out of the fit, and costs nothing, unless a score test on the residuals shows it. */
  optional?: boolean;
}

export const FIXED: Hyperprior = { deviation: 1, least: 1, most: 1 };

/**
 * Adds one row for each observation at a point, given every column's value there. A row has its residual at index 0, then
 * the model's derivative by the i-th of the columns asked for at index i + 1, in rising order. The rows are the same for any values.
 */
export type Observer = (point: number, values: Float64Array, into: SparseRows) => void;

export interface Problem {
  columns: number;
  terms: readonly Term[];
  groups: Record<string, Hyperprior>;
  /** `present` are the only columns whose values may be other than 0. */
  observer(columns: readonly number[], present: ReadonlySet<number>): Observer;
}

/** A term in the course of a fit. */
export interface FittedTerm {
  term: Term;
  /** With its group's scale. */
  sigma: number;
  /** One value for each basis function, or for each block; and their last Gauss-Newton step. */
  values: Float64Array;
  step: Float64Array;
}

export const basisOf = ({ term }: FittedTerm): readonly Float64Array[] => term.basis as readonly Float64Array[];
