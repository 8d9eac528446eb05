import type { Residuals } from "../calibration/residuals.ts";
import { cholesky, emptyEquations, observe, solveFactored, varianceOf } from "../math/normal-equations.ts";
import { DEGREE } from "../units.ts";

/** The standard deviation of the shifter's one-way phase from one setting to the next, in radians. */
export interface Repeatability {
  value: number;
  uncertainty: number;
}

const SIGNIFICANT = 5;
/** Of the residuals' variance. Below this the shifter is not what limits the bench. */
const LEAST_SHARE = 0.3;
/** Ordinary shifters repeat to a few tenths of a degree, which is noise and no fault. */
const LEAST_JITTER = 0.6 * DEGREE;

/**
 * A shifter that does not repeat scatters the readings most on the standing wave's flanks. So each squared residual is
 * regressed on a constant, on the squared reading (a noisy source) and on the squared slope with phase.
 */
export function findRepeatability(sweeps: readonly Residuals[]): Repeatability | undefined {
  const equations = emptyEquations(3);
  let [squares, count] = [0, 0];
  for (const { states, signal, value, freedom, fitted, turn } of sweeps) {
    for (let first = 0; first < value.length; first += states) {
      let flanks = 0;
      for (let i = first; i < first + states; i++) flanks += (turn[i] / signal) ** 2 / states;
      for (let i = first; i < first + states; i++) {
        if (freedom[i] < 0.2) continue;
        // A residual is partly its own reading's error, and for the rest that of the others at its frequency.
        const slope = freedom[i] * (turn[i] / signal) ** 2 + (1 - freedom[i]) * flanks;
        const square = (value[i] / signal) ** 2 / freedom[i];
        observe(equations, [1, (fitted[i] / signal) ** 2, slope], square);
        squares += square * square;
        count++;
      }
    }
  }
  if (count < 50) return undefined;
  const { matrix, right } = equations;
  // Readings that are even in dB all have one size, and then the second column repeats the first.
  const lower = cholesky(matrix, [0, 1e-6 * count, 0]);
  const variance = solveFactored(lower, right)[2];
  const deviation = Math.sqrt((varianceOf(lower, [0, 0, 1]) * squares) / count);
  if (!(variance > SIGNIFICANT * deviation && variance * matrix[2][0] > LEAST_SHARE * right[0])) return undefined;
  // The wave passes the shifter twice.
  const value = Math.sqrt(variance) / 2;
  return value < LEAST_JITTER ? undefined : { value, uncertainty: deviation / (8 * value) };
}
