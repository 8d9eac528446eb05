// Damped Gauss-Newton over blocks and the terms that they share. Each pass also moves each group's scale towards the
// greatest marginal likelihood, and brings in an optional group where a score test on the residuals shows it.
import { sum } from "../math/statistics.ts";
import { Elimination } from "./elimination.ts";
import { Posterior, termAt } from "./posterior.ts";
import type { Hyperprior, Problem, Term, FittedTerm } from "./problem.ts";
import { likeliestScale, scoreTest, tally, type Tally } from "./scales.ts";
import { SparseRows } from "./sparse-rows.ts";

/** Where an earlier fit ended: the shared terms' coefficients by name, and the scales of the groups that were in it. */
export interface Start {
  coefficients?: ReadonlyMap<string, Float64Array>;
  scales?: Record<string, number>;
}

export interface Iteration {
  passes?: number;
  /** It ends at a pass that would gain less than this in χ². */
  tolerance?: number;
  /** In place of some groups' own bounds. */
  bounds?: Record<string, Partial<Hyperprior>>;
  /** The terms to hold at 0, given the solution with all of them free. */
  hold?(posterior: Posterior): readonly Term[];
}

/** An optional group must gain this much in χ², and this share of the degrees of freedom. */
const LEAST_GAIN = { chiSquare: 12, share: 0.02 };
const MOST_BLOCK_STEPS = 25;
/** In χ² for each observation. */
const SMALL_STEP = 0.03;
/** The passes that it may take to settle, once an optional group has come in. */
const SETTLING = 5;
const MOMENTUM = 0.6;

const bounded = (scale: number, { least, most }: Hyperprior): number => Math.min(most, Math.max(least, scale));

export class BlockFit {
  /** Of the groups that are in the fit. */
  readonly scales: Record<string, number> = {};
  posterior!: Posterior;
  tally!: Tally;
  private readonly unknowns: FittedTerm[];
  private elimination!: Elimination;
  /** For one block by itself, with the shared terms held. */
  private local?: Elimination;
  private held: readonly Term[] = [];
  private readonly observations = new SparseRows();
  private readonly scratch = { observations: new SparseRows(), steps: new SparseRows() };
  private readonly bounds: Int32Array;
  private readonly values: Float64Array;

  constructor(
    private readonly problem: Problem,
    readonly points: readonly number[],
    start: Start = {},
  ) {
    for (const [group, { optional }] of Object.entries(problem.groups))
      if (!optional || start.scales?.[group]) this.scales[group] = start.scales?.[group] ?? 1;
    this.unknowns = problem.terms.map((term) => {
      const length = term.basis === "white" ? points.length : term.basis === "noise" ? 0 : term.basis.length;
      const values = start.coefficients?.get(term.name)?.slice() ?? new Float64Array(length);
      return { term, sigma: term.sigma * (this.scales[term.group] ?? 1), values, step: new Float64Array(length) };
    });
    this.bounds = new Int32Array(points.length + 1);
    this.values = new Float64Array(problem.columns);
    this.arrange();
  }

  /** The terms that are in the fit, each with its present size and values. */
  get active(): FittedTerm[] {
    return this.unknowns.filter(({ term }) => term.group in this.scales);
  }

  get start(): Required<Start> {
    return {
      coefficients: new Map(this.elimination.smooth.map(({ term, values }) => [term.name, values])),
      scales: this.scales,
    };
  }

  /** −2·ln of the marginal likelihood, less a constant. The overall noise level is at its maximum-likelihood value. */
  get score(): number {
    const { count, variances } = this.observations;
    const { squares, degrees } = this.tally.residuals;
    const priors = Object.entries(this.scales).map(
      ([group, scale]) => Math.log(scale) / this.problem.groups[group].deviation,
    );
    const noise = sum(variances.subarray(0, count).map(Math.log));
    const rescaled = degrees * (Math.log(Math.max(0.5, squares / degrees)) + 1 - Math.max(0.5, squares / degrees)) || 0;
    return (
      this.posterior.cost + this.posterior.logDeterminant + noise + rescaled + sum(priors.map((each) => each ** 2))
    );
  }

  iterate({ passes = 30, tolerance = 3, bounds = {}, hold }: Iteration = {}): this {
    const priorOf = (group: string): Hyperprior => ({ ...this.problem.groups[group], ...bounds[group] });
    for (const [group, scale] of Object.entries(this.scales)) this.scales[group] = bounded(scale, priorOf(group));
    const strides: Record<string, number> = {};
    for (let pass = 1; ; pass++) {
      for (const each of this.unknowns) each.sigma = each.term.sigma * (this.scales[each.term.group] ?? 1);
      this.elimination.weigh(this.observations);
      const cost = this.cost();
      this.posterior = new Posterior(this.elimination, this.points, this.observations, this.bounds);
      const held = hold?.(this.posterior) ?? [];
      if (held.length > 0) this.posterior.solve(held);
      // Newly holding a term at 0 may raise the cost, so that step is taken without a line search.
      const drops = this.unknowns.some(
        ({ term, values }) => held.includes(term) && !this.held.includes(term) && values[0] !== 0,
      );
      this.held = held;
      if (drops && pass <= passes) {
        for (const { values, step } of this.moving) values.forEach((_, k) => (values[k] += step[k]));
        this.observeAll();
        continue;
      }
      if (!Number.isFinite(this.posterior.cost)) break;
      this.tally = tally(this.posterior, (group) => priorOf(group).least < priorOf(group).most);

      const scales = Object.entries(this.tally.groups).map(([group, evidence]) => {
        const scale = likeliestScale(this.scales[group], evidence, priorOf(group));
        const curvature = 2 * Math.max(evidence.degrees, evidence.squares) + 1 / priorOf(group).deviation ** 2;
        return { group, scale, gain: curvature * Math.log(scale / this.scales[group]) ** 2 };
      });
      const expected = cost - this.posterior.cost;
      const stepped = this.descend(cost, expected);
      const gain = (stepped ? Math.abs(expected) : 0) + sum(scales.map((each) => each.gain));
      if (pass >= passes) break;
      const nearly = gain < Math.max(tolerance, 0.1 * this.tally.residuals.degrees);
      if (nearly && this.admitOptional()) passes = Math.max(passes, pass + SETTLING);
      else if (gain < tolerance) break;
      // Groups that compete for the same residuals converge slowly, so a scale that keeps its direction gains momentum.
      for (const { group, scale } of scales) {
        const step = Math.log(scale / this.scales[group]);
        const stride =
          (strides[group] ?? 0) * step > 0
            ? Math.sign(step) * Math.min(2 * Math.abs(step), MOMENTUM * Math.abs(strides[group]), 0.5)
            : 0;
        this.scales[group] = bounded(this.scales[group] * Math.exp((strides[group] = step + stride)), priorOf(group));
      }
    }
    return this;
  }

  /** Each column's value in a block, from the terms that are `counted`. */
  valuesIn(block: number, counted?: (term: Term) => boolean): Float64Array {
    return this.fill(this.points[block], block, this.elimination.white, counted).slice();
  }

  /** Each column's value at any point, from the shared terms alone. */
  sharedAt(point: number): Float64Array {
    return this.fill(point, 0, []).slice();
  }

  /** Fits the white terms at any point, with the shared ones held. The residuals are in standard deviations. */
  solveAt(point: number): { values: Float64Array; residuals: Float64Array } {
    this.settle(point);
    const { observations } = this.scratch;
    const residuals = new Float64Array(observations.count);
    for (let row = 0; row < residuals.length; row++)
      residuals[row] = observations.leading(row) / Math.sqrt(observations.variances[row]);
    return { values: this.values.slice(), residuals };
  }

  private arrange(): void {
    this.elimination = new Elimination(this.problem, this.active, this.present);
    this.local = undefined;
    this.observeAll();
  }

  private fill(
    point: number,
    block: number,
    white: readonly FittedTerm[],
    counted?: (term: Term) => boolean,
  ): Float64Array {
    const values = this.values.fill(0);
    for (const each of this.elimination.smooth)
      if (counted?.(each.term) ?? true) values[each.term.column] += termAt(each, each.values, point);
    for (const each of white) if (counted?.(each.term) ?? true) values[each.term.column] += each.values[block];
    return values;
  }

  private observeAll(observe = this.elimination.observe, into = this.observations): void {
    into.clear();
    this.points.forEach((point, block) => {
      observe(point, this.fill(point, block, this.elimination.white), into);
      this.bounds[block + 1] = into.count;
    });
  }

  private get present(): Set<number> {
    return new Set(this.active.map(({ term }) => term.column));
  }

  private get moving(): FittedTerm[] {
    return [...this.elimination.smooth, ...this.elimination.white];
  }

  private cost(): number {
    return costOf(this.observations, this.moving);
  }

  /** Takes as much of the step as lowers the cost, and returns whether any did. */
  private descend(cost: number, expected: number): boolean {
    const { moving } = this;
    const from = moving.map(({ values }) => values.slice());
    const move = (share: number): number => {
      moving.forEach(({ values, step }, i) => values.forEach((_, k) => (values[k] = from[i][k] + share * step[k])));
      this.observeAll();
      return cost - this.cost();
    };
    for (let share = 1; share > 0.01; share /= 3) {
      let gain = move(share);
      // A problem may leave small terms out of its derivatives, so a small step is not held to the cost exactly.
      if (Math.max(expected, -gain) < SMALL_STEP * this.observations.count) return true;
      // Along a curved valley, each block's own best values are a better step than the linear one.
      if (!(gain > (share * expected) / 2)) {
        this.points.forEach((point, block) => this.settle(point, block));
        this.observeAll();
        gain = cost - this.cost();
      }
      if (gain > 0) return true;
    }
    move(0);
    return false;
  }

  /** Gauss-Newton on the white terms at one point: from their values in `block`, which it replaces, or else from 0. */
  private settle(point: number, block?: number): void {
    const { white, noise } = this.elimination;
    const single = (each: FittedTerm): FittedTerm => ({
      ...each,
      values: new Float64Array(1),
      step: new Float64Array(1),
    });
    const local = (this.local ??= new Elimination(this.problem, [...white.map(single), ...noise], this.present));
    const { observations, steps } = this.scratch;
    local.white.forEach((each, k) => {
      each.sigma = white[k].sigma;
      each.values[0] = block === undefined ? 0 : white[k].values[block];
    });
    const move = (share: number): number => {
      for (const { values, step } of share === 0 ? [] : local.white) values[0] += share * step[0];
      observations.clear();
      local.observe(point, this.fill(point, 0, local.white), observations);
      if (share === 0) local.weigh(observations);
      return costOf(observations, local.white);
    };
    for (let pass = 0, cost = move(0); pass < MOST_BLOCK_STEPS; pass++) {
      steps.clear();
      local.eliminate(observations, 0, observations.count, 0, steps);
      const least = local.equations[0];
      if (!(cost - least > 0.1 + 1e-3 * cost)) break;
      local.substitute(steps, 0, 0, new Float64Array(local.size));
      let next = move(1);
      for (let share = 1; !(next < cost) && share > 0.01; share /= 3) next = move((-2 * share) / 3);
      // If the step lowered the cost as predicted, the problem is linear here and has converged.
      if (Math.abs(next - least) < 0.01 || !(next < cost)) break;
      cost = next;
    }
    if (block !== undefined) white.forEach(({ values }, k) => (values[block] = local.white[k].values[0]));
  }

  /** Adds the optional group with the highest score test, and returns whether there is one. */
  private admitOptional(): boolean {
    const waiting = this.unknowns.filter(({ term }) => !(term.group in this.scales));
    if (waiting.length === 0) return false;
    const columns = [...new Set(waiting.map(({ term }) => term.column))];
    const [rows, { variances, count }] = [this.scratch.observations, this.observations];
    this.observeAll(this.problem.observer(columns, this.present), rows);
    const sums = columns.map(() => ({
      score: new Float64Array(this.points.length),
      information: new Float64Array(this.points.length),
    }));
    this.points.forEach((_, block) => {
      for (let row = this.bounds[block]; row < this.bounds[block + 1]; row++) {
        for (let at = rows.starts[row] + 1; at < rows.starts[row + 1]; at++) {
          const { score, information } = sums[rows.indices[at] - 1];
          score[block] += (rows.values[at] * rows.leading(row)) / variances[row];
          information[block] += (rows.values[at] * rows.values[at]) / variances[row];
        }
      }
    });
    const { degrees } = this.tally.residuals;
    const called = [...new Set(waiting.map(({ term }) => term.group))]
      .map((group) => {
        const own = waiting.filter(({ term }) => term.group === group);
        const test = scoreTest(own, (column) => sums[columns.indexOf(column)], this.points, degrees / count);
        return { group, values: sum(own.map(({ values }) => values.length)), ...test };
      })
      .filter(({ gain }) => gain > Math.max(LEAST_GAIN.chiSquare, LEAST_GAIN.share * degrees));
    if (called.length === 0) return false;
    // A group of many values can mimic one of few. So the one that gains most for each value comes in as well.
    for (const power of [0, 1]) {
      const [best] = called.sort((a, b) => b.gain / b.values ** power - a.gain / a.values ** power);
      this.scales[best.group] = bounded(best.scale, this.problem.groups[best.group]);
    }
    this.arrange();
    return true;
  }
}

/** χ² of the observations and of the priors. */
function costOf(observations: SparseRows, unknowns: readonly FittedTerm[]): number {
  let cost = 0;
  for (let row = 0; row < observations.count; row++)
    cost += observations.leading(row) ** 2 / observations.variances[row];
  for (const { values, sigma } of unknowns) for (let k = 0; k < values.length; k++) cost += (values[k] / sigma) ** 2;
  return cost;
}
