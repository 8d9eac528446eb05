// The best fit to the standards with one set of causes left free, by Gauss-Newton with a line search.
import { type BenchErrors, type Cause, SOUND_BENCH } from "../calibration/bench-errors.ts";
import { InputError } from "../errors.ts";
import {
  cholesky,
  emptyEquations,
  inner,
  type Matrix,
  solveFactored,
  solveLower,
  solveUpper,
  unitVector,
} from "../math/normal-equations.ts";
import { sum } from "../math/statistics.ts";
import { type StandardFit, TERMS } from "./band-fit.ts";

export interface Problem {
  standards: StandardFit[];
  /** How large each error could plausibly be: a weak prior, which only keeps an error that cannot be seen in bounds. */
  scales: BenchErrors;
}

/** The unknowns: the bench's errors, and the terms of each standard's error of definition. */
export interface Guess {
  errors: BenchErrors;
  definitions: Float64Array[];
}

export interface Hypothesis extends Guess {
  causes: readonly Cause[];
  /** Of one reading of each standard. */
  variances: number[];
  /** −2·ln(likelihood), less a constant: of the readings alone, and with the priors. */
  misfit: number;
  cost: number;
}

const MOST_STEPS = 30;
/** In χ². */
const SETTLED = 0.02;

export function soundGuess({ standards }: Problem): Guess {
  return { errors: SOUND_BENCH, definitions: standards.map(() => new Float64Array(2 * TERMS)) };
}

export function evaluate({ standards, scales }: Problem, causes: readonly Cause[], guess: Guess): Hypothesis {
  const { errors, definitions } = guess;
  const variances = standards.map((standard, i) => {
    try {
      return errors["detector-slope"] > 0.1 ? standard.variance(errors, definitions[i]) : Infinity;
    } catch (error) {
      // A trial offset can take every reading through zero.
      if (error instanceof InputError) return Infinity;
      throw error;
    }
  });
  const misfit = sum(standards.map(({ degrees }, i) => degrees * Math.log(variances[i])));
  const priors =
    sum(causes.map((cause) => ((errors[cause] - SOUND_BENCH[cause]) / scales[cause]) ** 2)) +
    sum(standards.map(({ prior }, i) => sum(prior.map((weight, k) => weight * definitions[i][k] ** 2))));
  return { errors, definitions, causes, variances, misfit, cost: misfit + priors };
}

/** The problem made linear about a guess. The standards share only the causes, so each is eliminated by itself. */
export class Linearized {
  /** The factor of the causes' normal equations, in their scales. */
  readonly lower: Matrix;
  /** How much the cost would fall in one step. */
  readonly gain: number;
  /** Per standard: the factor for its definition's terms, and what ties them to the residuals and to each cause. */
  readonly blocks: { lower: Matrix; pull: Float64Array; ties: Float64Array[] }[];
  private readonly step: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly causes: readonly Cause[],
    private readonly guess: Guess,
  ) {
    const { standards, scales } = problem;
    const shared = emptyEquations(causes.length);
    causes.forEach((cause, i) => {
      shared.matrix[i][i] = 1;
      shared.right[i] = (SOUND_BENCH[cause] - guess.errors[cause]) / scales[cause];
    });
    this.blocks = standards.map((standard, index) => {
      const { prior } = standard;
      const definition = guess.definitions[index];
      const { matrix, right } = standard.linearize(guess.errors, definition, causes, scales);
      const own = prior.length;
      const lower = cholesky(matrix.slice(0, own), prior);
      const pull = solveLower(
        lower,
        prior.map((weight, k) => right[k] - weight * definition[k]),
      );
      const ties = matrix.slice(own).map((row) => solveLower(lower, row));
      ties.forEach((tie, i) => {
        shared.right[i] += right[own + i] - inner(tie, pull);
        for (let j = 0; j <= i; j++) shared.matrix[i][j] += matrix[own + i][own + j] - inner(tie, ties[j]);
      });
      return { lower, pull, ties };
    });
    this.lower = cholesky(shared.matrix);
    this.step = solveFactored(this.lower, shared.right);
    this.gain = inner(this.step, shared.right) + sum(this.blocks.map(({ pull }) => inner(pull, pull)));
  }

  /** This share of the way to the linear problem's minimum. */
  stepped(share: number): Guess {
    return this.moved(
      this.step.map((step) => share * step),
      share,
    );
  }

  /** The guess, one standard uncertainty off in each of the causes' independent directions. */
  variations(): Guess[] {
    return this.causes.map((_, i) => this.moved(solveUpper(this.lower, unitVector(this.causes.length, i)), 0));
  }

  /** The causes take `step`, and the definitions follow. */
  private moved(step: Float64Array, share: number): Guess {
    const errors = { ...this.guess.errors };
    this.causes.forEach((cause, i) => (errors[cause] += step[i] * this.problem.scales[cause]));
    const definitions = this.blocks.map(({ lower, pull, ties }, index) => {
      const right = pull.map((value, k) => ties.reduce((rest, tie, i) => rest - tie[k] * step[i], share * value));
      return solveUpper(lower, right).map((change, k) => this.guess.definitions[index][k] + change);
    });
    return { errors, definitions };
  }
}

/** Errors outside `causes` stay as `start` has them. It gives up on a fit that is plainly not going to reach `hopeless`. */
export function descend(problem: Problem, causes: readonly Cause[], start: Guess, hopeless = Infinity): Hypothesis {
  let best = evaluate(problem, causes, start);
  for (let step = 0; step < MOST_STEPS && best.cost < Infinity; step++) {
    const linear = new Linearized(problem, causes, best);
    let next = evaluate(problem, causes, linear.stepped(1));
    for (let share = 0.3; !(next.cost <= best.cost) && linear.gain > SETTLED && share > 1e-3; share *= 0.3) {
      next = evaluate(problem, causes, linear.stepped(share));
    }
    if (!(next.cost <= best.cost)) break;
    const gain = best.cost - next.cost;
    best = next;
    if (gain < SETTLED || best.cost - 30 * gain > hopeless) break;
  }
  return best;
}
