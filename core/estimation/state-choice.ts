// Which states to read when there is no time for all. The one whose loss costs least is dropped, again and again.
import { add, complex, type Complex, polar, ZERO } from "../math/complex.ts";
import { cholesky, emptyEquations, observe, unitVector, varianceOf } from "../math/normal-equations.ts";
import { argmin, evenIndices, mean } from "../math/statistics.ts";
import { type Model, termsAt } from "../model/model.ts";
import { modelPower } from "../model/reading.ts";

export interface StateChoice {
  /** From 0, rising. */
  states: number[];
  /** The rms error in Γ that noise leaves, over that with every state. */
  errorRatio: number;
}

/** Three states fix Γ and C, and a fourth checks them. */
const FEWEST_FAST_STATES = 4;
const DEVICES = [ZERO, ...Array.from({ length: 6 }, (_, i) => polar(i % 2 ? 0.5 : 0.95, (Math.PI * i) / 3))];
const POINTS_TRIED = 15;
const STEP = 1e-6;

/**
 * The variance that unit noise leaves in Γ, averaged over typical devices across the band. `weigh` adds a state's readings
 * or takes them away. The noise is a share of each reading if `evenInDb`, and else in power. `levelFree` says that C is fitted.
 */
export function noiseBudget(model: Model, evenInDb: boolean, levelFree: boolean) {
  const unknowns = levelFree ? 3 : 2;
  const all = Array.from({ length: model.states }, (_, state) => state);
  const jacobianAt = (point: number, gamma: Complex): number[][] =>
    all.map((state) => {
      const power = (step: Complex): number => modelPower(termsAt(model, point, state), add(gamma, step));
      const here = power(ZERO);
      const row = [(power(complex(STEP)) - here) / STEP, (power(complex(0, STEP)) - here) / STEP, here];
      return row.map((slope) => (evenInDb ? slope / here : slope));
    });
  const cases = evenIndices(model.frequencies, POINTS_TRIED).flatMap((point) =>
    DEVICES.map((gamma) => ({ rows: jacobianAt(point, gamma), equations: emptyEquations(unknowns) })),
  );
  const weigh = (state: number, weight: number): void =>
    cases.forEach(({ rows, equations }) => observe(equations, rows[state], 0, weight));
  const parts = [0, 1].map((part) => unitVector(unknowns, part));
  const variance = (): number =>
    mean(
      cases.map(({ equations }) => {
        const lower = cholesky(equations.matrix);
        return varianceOf(lower, parts[0]) + varianceOf(lower, parts[1]);
      }),
    ) || Infinity;

  all.forEach((state) => weigh(state, 1));
  return { all, weigh, variance };
}

/** One choice for each count, from all the states down. */
export function chooseStates(model: Model, evenInDb: boolean, levelFree: boolean): StateChoice[] {
  const { all, weigh, variance } = noiseBudget(model, evenInDb, levelFree);
  const least = variance();
  const choices = [{ states: all, errorRatio: 1 }];
  for (let kept = all; kept.length > FEWEST_FAST_STATES;) {
    const without = kept.map((state) => {
      weigh(state, -1);
      const left = variance();
      weigh(state, 1);
      return left;
    });
    const dropped = argmin(without);
    weigh(kept[dropped], -1);
    kept = kept.toSpliced(dropped, 1);
    choices.push({ states: kept, errorRatio: Math.sqrt(without[dropped] / least) });
  }
  return choices;
}
