// The standards at some of the nodes, made linear about a guess at the bench.
import { ignoreWarnings } from "../../errors.ts";
import { add, complex, scale } from "../../math/complex.ts";
import { median } from "../../math/statistics.ts";
import { nearestPoints } from "../../network/grid.ts";
import { type Trace, traceOf, valueAt } from "../../network/trace.ts";
import { Pattern, PATTERNS, type Reference } from "../../uncertainty/patterns.ts";
import type { Characterization, Forward } from "../characterization.ts";
import { levelFromLoad } from "../level.ts";
import { type ModelledStandard, modelStandard } from "../standard.ts";
import { type Causes, NO_CAUSES, type Repairer } from "./causes.ts";
import type { evidenceJoiner, Guessed } from "./evidence.ts";
import { traceRate } from "./frequency-rates.ts";
import { refinedModel, refinedPowers } from "./small-errors.ts";
import { ownSlot, type Unknown } from "./unknowns.ts";

export interface Problem {
  characterization: Characterization;
  standards: readonly ModelledStandard[];
  repairerOf(forward: Forward): Repairer;
  unknowns: readonly Unknown[];
  slots: number;
  join: ReturnType<typeof evidenceJoiner>;
  reference: Reference;
}

export interface Guess {
  causes: Causes;
  /** Each slot's smooth part at a node, without the causes. */
  valuesAt(node: number): Float64Array;
}

export class Sample {
  private readonly parts: { standard: ModelledStandard; repair: Repairer; rate: Trace }[];

  /** Each node takes a standard's nearest point, unless that is nearer to another node. */
  constructor(
    readonly problem: Problem,
    readonly nodes: readonly number[],
  ) {
    const grid = problem.standards[0].known.frequencies;
    this.parts = problem.standards.map((whole) => {
      const { frequencies, states, values } = whole.readings;
      const [there, back] = [nearestPoints(frequencies, grid), nearestPoints(grid, frequencies)];
      const rate = traceRate(whole.known);
      const points = nodes.map((node) => there[node]);
      const readings = {
        ...whole.readings,
        frequencies: Float64Array.from(points, (point) => frequencies[point]),
        values: new Float64Array(points.length * states).fill(NaN),
      };
      points.forEach((point, i) => {
        if (back[point] === nodes[i])
          readings.values.set(values.subarray(point * states, (point + 1) * states), i * states);
      });
      const same = points.length === frequencies.length && points.every((point, i) => point === i);
      const standard = same ? whole : modelStandard(problem.characterization, { ...whole, readings }, ignoreWarnings);
      const own = traceOf(readings.frequencies, (_, i) => valueAt(rate, points[i]));
      return { standard, repair: problem.repairerOf(standard), rate: own };
    });
  }

  /** With `detuned`, a frequency error can be solved for. */
  guessed({ causes, valuesAt }: Guess, detuned: boolean): Guessed[] {
    const { reference, unknowns } = this.problem;
    const values = this.nodes.map(valuesAt);
    const errors = this.errorsOf(values);
    // The detector's small errors are patterns by definition, and need no making linear.
    const held = errors.map((value, i) => (i % PATTERNS < Pattern.exponent ? value : 0));
    for (const { cause, pattern, terms } of unknowns) {
      if (!cause) continue;
      const size = causes[cause] - NO_CAUSES[cause];
      this.nodes.forEach((node, i) => (held[PATTERNS * i + pattern] += size * terms![0][node]));
    }

    let firstLevel: Float64Array | undefined;
    return this.parts.map(({ standard, repair, rate }, owner) => {
      const repaired = repair(causes);
      const plain = causes["detector-offset"] === 0 && causes["detector-slope"] === 1;
      const powers = plain ? standard.powers : repaired.linearize(standard.readings);
      const [own, turned] = [held.slice(), errors.slice()];
      const gamma = traceOf(standard.known.frequencies, (_, i) => {
        const [x, y, turn] = [Pattern.gamma, Pattern.gamma + 1, Pattern.rho + 1].map((pattern) => {
          const value = values[i][ownSlot(owner, pattern)];
          own[PATTERNS * i + pattern] += value;
          return value;
        });
        turned[PATTERNS * i + Pattern.rho + 1] += turn;
        const known = add(valueAt(standard.known, i), scale(valueAt(rate, i), causes["frequency-error"] * 1e-6));
        return add(known, complex(x, y));
      });
      const model = refinedModel(repaired.model, turned);
      // C may be anything, so each point is made linear about its own best one.
      const level = levelFromLoad(model, refinedPowers(powers, errors, reference), gamma).value;
      const common = (firstLevel ??= level);
      const drift = median(level.map((value, i) => value / common[i]).filter(Number.isFinite));
      const lawLevel = level.map((value, i) => common[i] * drift || value);
      level.forEach((value, i) => (own[PATTERNS * i + Pattern.level] = Math.log(value)));
      return {
        model,
        powers,
        gamma,
        level,
        lawLevel,
        reference,
        rates: detuned ? repair.rates() : undefined,
        held: own,
        rate,
      };
    });
  }

  /** Each standard with every smooth error of the guess taken out, the detector's too. */
  refined(guess: Guess): Guessed[] {
    const errors = this.errorsOf(this.nodes.map(guess.valuesAt));
    return this.guessed(guess, false).map((sweep) => ({
      ...sweep,
      powers: refinedPowers(sweep.powers, errors, this.problem.reference),
    }));
  }

  private errorsOf(values: readonly Float64Array[]): Float64Array {
    const errors = new Float64Array(PATTERNS * values.length);
    values.forEach((each, i) => errors.set(each.subarray(0, PATTERNS), PATTERNS * i));
    return errors;
  }
}
