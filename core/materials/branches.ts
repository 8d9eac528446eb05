// Fits each branch to every point, weighted by the sweeps' whole covariance.
import type { Complex } from "../math/complex.ts";
import { inner, type Matrix, solveUpper, unitVector, varianceOf } from "../math/normal-equations.ts";
import { sum } from "../math/statistics.ts";
import { minimize, type Minimum } from "../solver/least-squares.ts";
import { type Whiten, whitenerOf } from "./errors.ts";
import type { ModelledSweep } from "./problem.ts";
import type { Hypothesis, Unknowns } from "./unknowns.ts";

export interface Branch extends Minimum {
  /** Each unknown's standard uncertainty. */
  spreads: Float64Array;
  /** Independent errors of the unknowns, of one standard uncertainty each. */
  modes: Float64Array[];
  /** Of each sweep's exact model. */
  offsets: Complex[][];
}

/** A branch whose χ² is within this of the best fits alike. */
const ALIKE = 10;
const DESCENT = { steps: 40, tolerance: 5e-4 };
/** In the unknowns: past this the offsets are worked out again. */
const SETTLED = 0.01;
const MOST_PASSES = 4;
/** In the unknowns: beyond such a spread, the slopes at the best fit may not tell how far it can go. */
const LINEAR = 0.02;
/** In the unknowns: a profile is walked in these steps, and no further than this. */
const PROFILE = { step: 0.2, reach: 8, descent: { steps: 12, tolerance: 5e-3 } };

/** The share of the error that a fit is taken to leave. The rest has gone into its values. */
const LEFT = 0.9;

const rms = (parts: readonly ArrayLike<number>[]): number =>
  Math.sqrt(sum(parts.map((part) => inner(part, part))) / sum(parts.map(({ length }) => length)));

const modesOf = (lower: Matrix): Float64Array[] => lower.map((_, k) => solveUpper(lower, unitVector(lower.length, k)));

export class Fitter {
  /** In Γ, rms: how far the uncertainty lets the measurement lie from the truth. */
  readonly allowed: number;
  /** The factor on every error, where the best fit leaves more than they allow. */
  widening = 1;

  constructor(
    readonly sweeps: readonly ModelledSweep[],
    readonly unknowns: Unknowns,
    // Sweeps from one bench share much of their error. This holds whatever the share.
    private readonly whiteners: Whiten[] = sweeps.map(({ errors }) => whitenerOf(errors, Math.sqrt(sweeps.length))),
  ) {
    this.allowed = Math.SQRT2 * rms(sweeps.map(({ sizes }) => sizes));
  }

  under(hypothesis: Hypothesis): Fitter {
    return new Fitter(this.sweeps, this.unknowns.under(hypothesis), this.whiteners);
  }

  /** The best first, and after it those that fit alike and are other answers. */
  fit(starts: readonly Float64Array[]): Branch[] {
    this.widening = 1;
    const descended = starts.map((start) => this.descend(start, this.offsetsAt(start)));
    let branches = this.rivals(descended, 4, 4 * ALIKE).map((branch) => this.settle(branch));
    branches.sort((a, b) => a.cost - b.cost);
    // Where the best fit leaves more than it should, every error is widened to match.
    this.widening = Math.max(1, this.misfitOf(branches[0]) / (LEFT * this.allowed));
    if (this.widening > 1)
      branches = branches
        .map((branch) => this.settle(this.descend(branch.at, branch.offsets)))
        .sort((a, b) => a.cost - b.cost);
    return this.rivals(branches, 1, ALIKE);
  }

  /** With the spreads that their profiles show. Some may then be one answer. */
  answersOf(branches: readonly Branch[]): Branch[] {
    return this.rivals(
      branches.map((branch) => this.profiled(branch)),
      1,
      ALIKE,
    );
  }

  /** Of the sweeps, with their errors widened so, and of what was given: what hypotheses are compared by. */
  chiSquareOf({ at, offsets }: Branch, widening: number): number {
    const { list } = this.unknowns;
    const all = this.residualsAt(at, offsets);
    const priors = this.unknowns.priorsAt(at);
    const given = priors.filter((_, i) => i % 2 === 1 || (list.at(i >> 1)?.how ?? "fit") !== "fit");
    return inner(all, all, all.length - priors.length) * (this.widening / widening) ** 2 + inner(given, given);
  }

  /** The best fit near `from` with one unknown held at `value`, and the errors of the rest. */
  heldAt(branch: Branch, k: number, value: number, from: Float64Array): Pick<Branch, "at" | "cost" | "modes"> {
    const whole = (others: Float64Array, held: number): Float64Array =>
      Float64Array.from([...others].toSpliced(k, 0, held));
    const { at, cost } = this.holding(branch, k, value, Float64Array.from([...from].toSpliced(k, 1)), PROFILE.descent);
    const { lower } = minimize((others) => this.residualsAt(whole(others, value), branch.offsets, false), at, {
      steps: 0,
    });
    return { at: whole(at, value), cost, modes: modesOf(lower).map((mode) => whole(mode, 0)) };
  }

  /** In Γ, rms: how far the measurement lies from this branch's model. */
  misfitOf({ at, offsets }: Branch): number {
    return Math.SQRT2 * rms(this.sweeps.map((sweep, i) => sweep.residualsAt(this.unknowns.valuesAt(at), offsets[i])));
  }

  /** Whether they differ by more than their uncertainty in what is sought. */
  private differ(a: Pick<Branch, "at" | "spreads">, b: Pick<Branch, "at">): boolean {
    return this.unknowns.list.some(({ how }, k) => how !== "known" && Math.abs(a.at[k] - b.at[k]) > 2 * a.spreads[k]);
  }

  /** How far an unknown can be held from its best value, each way, while the rest are fitted and it still fits alike. */
  boundsOf(branch: Branch, k: number): [number, number] {
    const [low, high] = [-1, 1].map((side) => {
      let others: Float64Array = Float64Array.from([...branch.at].toSpliced(k, 1));
      for (let off = PROFILE.step; off < PROFILE.reach; off += PROFILE.step) {
        const held = this.holding(branch, k, branch.at[k] + side * off, others, PROFILE.descent);
        if (held.cost - branch.cost > ALIKE) return branch.at[k] + side * off;
        others = held.at;
      }
      return side * Infinity;
    });
    return [low, high];
  }

  /** The best fit of the `others`, with one unknown held at `value`. */
  private holding(
    { offsets }: Branch,
    k: number,
    value: number,
    others: Float64Array,
    descent: typeof DESCENT,
  ): Minimum {
    return minimize(
      (at) => this.residualsAt(Float64Array.from([...at].toSpliced(k, 0, value)), offsets),
      others,
      descent,
    );
  }

  private rivals(branches: Branch[], factor: number, margin: number): Branch[] {
    const kept: Branch[] = [];
    for (const branch of branches.toSorted((a, b) => (a.cost || Infinity) - (b.cost || Infinity))) {
      const close = kept.length === 0 || branch.cost < factor * kept[0].cost + margin;
      if (close && kept.every((other) => this.differ(other, branch))) kept.push(branch);
    }
    return kept;
  }

  private offsetsAt(at: Float64Array): Complex[][] {
    return this.sweeps.map((sweep) => sweep.offsetsAt(this.unknowns.valuesAt(at)));
  }

  private residualsAt(at: Float64Array, offsets: Complex[][], passive = true): Float64Array {
    const values = this.unknowns.valuesAt(at);
    const parts = [
      ...this.sweeps.map((sweep, i) =>
        this.whiteners[i](sweep.residualsAt(values, offsets[i]).map((each) => each / this.widening)),
      ),
      this.unknowns.priorsAt(at, passive),
    ];
    const all = new Float64Array(sum(parts.map(({ length }) => length)));
    parts.reduce((from, part) => (all.set(part, from), from + part.length), 0);
    return all;
  }

  private descend(start: Float64Array, offsets: Complex[][]): Branch & { from: Float64Array } {
    const minimum = minimize((at) => this.residualsAt(at, offsets), start, DESCENT);
    // A fit that rests against the bound of passivity is no better known for that.
    const held = this.unknowns.priorsAt(minimum.at).some((value, i) => i % 2 === 1 && value > 0);
    const { lower } = held ? minimize((at) => this.residualsAt(at, offsets, false), minimum.at, { steps: 0 }) : minimum;
    const spreads = start.map((_, k) => Math.sqrt(varianceOf(lower, unitVector(start.length, k))));
    return { ...minimum, spreads, modes: modesOf(lower), offsets, from: start };
  }

  private settle(branch: Branch & { from?: Float64Array }): Branch {
    const exact = branch.offsets.every((offsets) => offsets.every(({ re, im }) => re === 0 && im === 0));
    for (let pass = 0; pass < MOST_PASSES && !exact; pass++) {
      const { at, from = at } = branch;
      // A law's shape may slide far and change nothing, so it has one more pass and is then not asked.
      const still = this.unknowns.list.every((_, k) => Math.abs(at[k] - from[k]) < SETTLED);
      if (still && (pass > 0 || this.unknowns.shapes.length === 0)) break;
      branch = this.descend(at, this.offsetsAt(at));
    }
    return branch;
  }

  /** Holds each loose unknown two spreads off, and fits the rest. Where χ² then rises too little, its spread is wider. */
  private profiled(branch: Branch): Branch {
    const { at, cost } = branch;
    const stretches = branch.spreads.map((spread, k) => {
      const { how = "known", quantity } = this.unknowns.list.at(k) ?? {};
      if (how === "known" || quantity === "lossTangent" || !(spread > LINEAR && spread < 1)) return 1;
      const others = Float64Array.from([...at].toSpliced(k, 1));
      const rises = [-2, 2].map(
        (side) => this.holding(branch, k, at[k] + side * spread, others, { steps: 6, tolerance: 5e-3 }).cost - cost,
      );
      return Math.sqrt(4 / Math.max(0.25, Math.min(4, ...rises)));
    });
    return { ...branch, spreads: branch.spreads.map((spread, k) => spread * stretches[k]) };
  }
}
