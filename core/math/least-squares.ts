// Small nonlinear least squares, by Levenberg and Marquardt's method with derivatives from differences.
import {
  cholesky,
  dampedFactor,
  emptyEquations,
  inner,
  type Matrix,
  observe,
  solveFactored,
} from "./normal-equations.ts";

export interface Minimum {
  at: Float64Array;
  residuals: Float64Array;
  /** Their sum of squares. */
  cost: number;
  /** The factor of the normal equations there. */
  lower: Matrix;
}

const STEP = 1e-6;
const MOST_STEPS = 100;

/** The unknowns should be of order 1. */
export function minimize(residualsAt: (unknowns: Float64Array) => Float64Array, start: ArrayLike<number>): Minimum {
  let at = Float64Array.from(start);
  let residuals = residualsAt(at);
  const linearize = () => {
    const moved = Array.from(at, (value, k) => residualsAt(at.with(k, value + STEP)));
    const equations = emptyEquations(at.length);
    residuals.forEach((residual, i) =>
      observe(
        equations,
        moved.map((each) => (residual - each[i]) / STEP),
        residual,
      ),
    );
    return equations;
  };
  let equations = linearize();
  for (let [step, damping] = [0, 1e-3]; step < MOST_STEPS && damping < 1e8; step++) {
    const change = solveFactored(dampedFactor(equations, damping), equations.right);
    const next = at.map((value, k) => value + change[k]);
    const tried = residualsAt(next);
    const [before, after] = [inner(residuals, residuals), inner(tried, tried)];
    damping *= after < before ? 0.2 : 8;
    if (!(after < before)) continue;
    [at, residuals] = [next, tried];
    equations = linearize();
    if (before - after < 1e-8 * before) break;
  }
  return { at, residuals, cost: inner(residuals, residuals), lower: cholesky(equations.matrix) };
}
