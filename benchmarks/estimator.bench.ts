// The whole estimator (start, fit, noise, covariance and flags) beside Python's solvers, which give only Γ.
import { estimateSweep } from "../core/estimation/estimator.ts";
import { worstError } from "../testing/forward.ts";
import { estimationProblem, POINTS, solveInPython } from "./scipy.ts";
import { target } from "./target.ts";
import { bestSeconds, milliseconds } from "./timing.ts";

/** The noise in Γ is about 0.003 here. */
const AGREEMENT = 2e-5;

export function run() {
  const { model, powers, level } = estimationProblem();
  const ours = estimateSweep(model, powers, { level });
  const seconds = bestSeconds(1000, () => estimateSweep(model, powers, { level }));
  const freeSeconds = bestSeconds(300, () => estimateSweep(model, powers));
  const { scipy, numpy } = solveInPython();

  const row = (theirs) => {
    const difference = worstError(theirs, ours);
    if (!(difference < AGREEMENT)) throw new Error(`The answers differ by ${difference}.`);
    return {
      time: milliseconds(theirs.seconds),
      "times ours": Math.round(theirs.seconds / seconds),
      "largest difference": difference.toExponential(1),
    };
  };
  console.log(`${POINTS} points by ${model.states} states`);
  console.table({
    Standwave: { time: milliseconds(seconds) },
    "Standwave, C fitted too": { time: milliseconds(freeSeconds) },
    'SciPy least_squares(method="lm")': row(scipy),
    "NumPy Gauss-Newton": row(numpy),
  });
  const figures = { estimatorVsScipy: scipy.seconds / seconds, estimatorVsNumpy: numpy.seconds / seconds };
  target("the speed over SciPy's", figures.estimatorVsScipy, { least: 500 });
  return figures;
}
