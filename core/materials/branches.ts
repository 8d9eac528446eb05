// Γ is periodic in a layer's electrical length, so χ² has several local minima, called branches. This fits each branch
// to every point by generalized least squares, with the sweeps' full covariance.
import type { Complex } from "../math/complex.ts";
import { inner, type Matrix, solveUpper, unitVector, varianceOf } from "../math/normal-equations.ts";
import { sum } from "../math/statistics.ts";
import { minimize, type Minimum } from "../solver/least-squares.ts";
import { type Whiten, whitenerOf } from "./errors.ts";
import type { ModelledSweep } from "./modelled-sweep.ts";
import type { MaterialHypothesis, Unknowns } from "./unknowns.ts";

export interface Branch extends Minimum {
  /** Each unknown's standard uncertainty. */
  uncertainties: Float64Array;
  /** A square root of the unknowns' covariance: independent error vectors, each of one standard uncertainty. */
  modes: Float64Array[];
  /** For each sweep and point, the exact model less the rough one. See `ModelledSweep.offsetsAt`. */
  offsets: Complex[][];
}

/** A branch whose χ² is within this of the best one's fits equally well. */
const EQUAL_FIT = 10;
const DESCENT = { steps: 40, tolerance: 5e-4 };
/** The offsets are computed again if a descent has moved an unknown by more than this. */
const SETTLED = 0.01;
const MOST_PASSES = 4;
/** Above this standard uncertainty of an unknown, linear propagation is checked against the profile of χ². */
const LINEAR = 0.02;
/** How the profile of χ² is traced: the step in the unknown, the furthest distance, and each point's descent. */
const PROFILE = { step: 0.2, reach: 8, descent: { steps: 12, tolerance: 5e-3 } };

/** The fraction of the rmsOfAll error that is expected in the residuals. The fitted values absorb the rest. */
const RESIDUAL_FRACTION = 0.9;

const rmsOfAll = (parts: readonly ArrayLike<number>[]): number =>
  Math.sqrt(sum(parts.map((part) => inner(part, part))) / sum(parts.map(({ length }) => length)));

const modesOf = (lower: Matrix): Float64Array[] => lower.map((_, k) => solveUpper(lower, unitVector(lower.length, k)));

/** A value with its standard uncertainty. */
export interface UncertainValue {
  value: number;
  uncertainty: number;
}

/** The finite-difference step, as a fraction of an error mode. */
const STEP = 1e-4;

/** A function's values at the fit, with their uncertainties by the GUM's law of propagation. */
export function propagate(
  { at, modes }: Pick<Branch, "at" | "modes">,
  valuesAt: (at: Float64Array) => number[],
): UncertainValue[] {
  const moved = modes.map((mode) => valuesAt(at.map((value, k) => value + STEP * mode[k])));
  return valuesAt(at).map((value, i) => ({
    value,
    uncertainty: Math.hypot(...moved.map((each) => each[i] - value)) / STEP,
  }));
}

export class Fitter {
  /** The rmsOfAll error in Γ that the sweeps' uncertainty allows. */
  readonly allowed: number;
  /** The factor by which every error is scaled up, where the residuals are larger than expected (a Birge ratio). */
  inflation = 1;

  constructor(
    readonly sweeps: readonly ModelledSweep[],
    readonly unknowns: Unknowns,
    // Sweeps from one bench are correlated. Scaling their shared errors by √N is safe for any correlation.
    private readonly whiteners: Whiten[] = sweeps.map(({ errors }) => whitenerOf(errors, Math.sqrt(sweeps.length))),
  ) {
    this.allowed = Math.SQRT2 * rmsOfAll(sweeps.map(({ uncertainties }) => uncertainties));
  }

  under(hypothesis: MaterialHypothesis): Fitter {
    return new Fitter(this.sweeps, this.unknowns.under(hypothesis), this.whiteners);
  }

  /** The best branch, followed by the distinct ones that fit equally well. */
  fit(starts: readonly Float64Array[]): Branch[] {
    this.inflation = 1;
    const descended = starts.map((start) => this.descend(start, this.offsetsAt(start)));
    let branches = this.rivals(descended, 4, 4 * EQUAL_FIT).map((branch) => this.settle(branch));
    branches.sort((a, b) => a.cost - b.cost);
    this.inflation = Math.max(1, this.misfitOf(branches[0]) / (RESIDUAL_FRACTION * this.allowed));
    if (this.inflation > 1)
      branches = branches
        .map((branch) => this.settle(this.descend(branch.at, branch.offsets)))
        .sort((a, b) => a.cost - b.cost);
    return this.rivals(branches, 1, EQUAL_FIT);
  }

  /** The branches with uncertainties widened by their profiles. Branches that then overlap are merged. */
  answersOf(branches: readonly Branch[]): Branch[] {
    return this.rivals(
      branches.map((branch) => this.profiled(branch)),
      1,
      EQUAL_FIT,
    );
  }

  /**
   * The χ² by which hypotheses are compared: that of the sweeps, with their errors scaled by `inflation`, plus the
   * priors of the given values and the passivity penalties. The weak priors of fitted values are left out.
   */
  chiSquareOf({ at, offsets }: Branch, inflation: number): number {
    const { list } = this.unknowns;
    const all = this.residualsAt(at, offsets);
    const priors = this.unknowns.priorsAt(at);
    const given = priors.filter((_, i) => i % 2 === 1 || (list.at(i >> 1)?.how ?? "fit") !== "fit");
    return inner(all, all, all.length - priors.length) * (this.inflation / inflation) ** 2 + inner(given, given);
  }

  /** The best fit near `from` with unknown `k` held at `value`, and the error modes of the other unknowns. */
  heldAt(branch: Branch, k: number, value: number, from: Float64Array): Pick<Branch, "at" | "cost" | "modes"> {
    const whole = (others: Float64Array, held: number): Float64Array =>
      Float64Array.from([...others].toSpliced(k, 0, held));
    const { at, cost } = this.holding(branch, k, value, Float64Array.from([...from].toSpliced(k, 1)), PROFILE.descent);
    const { lower } = minimize((others) => this.residualsAt(whole(others, value), branch.offsets, false), at, {
      steps: 0,
    });
    return { at: whole(at, value), cost, modes: modesOf(lower).map((mode) => whole(mode, 0)) };
  }

  /** The rmsOfAll distance in Γ between the measurement and this branch's model. */
  misfitOf({ at, offsets }: Branch): number {
    return (
      Math.SQRT2 * rmsOfAll(this.sweeps.map((sweep, i) => sweep.residualsAt(this.unknowns.valuesAt(at), offsets[i])))
    );
  }

  /** Whether two branches differ by more than two standard uncertainties in any quantity that is sought. */
  private differ(a: Pick<Branch, "at" | "uncertainties">, b: Pick<Branch, "at">): boolean {
    return this.unknowns.list.some(
      ({ how }, k) => how !== "known" && Math.abs(a.at[k] - b.at[k]) > 2 * a.uncertainties[k],
    );
  }

  /** The profile-likelihood bounds of unknown `k`: where χ², with the rest fitted again, has risen by `EQUAL_FIT`. */
  boundsOf(branch: Branch, k: number): [number, number] {
    const [low, high] = [-1, 1].map((side) => {
      let others: Float64Array = Float64Array.from([...branch.at].toSpliced(k, 1));
      for (let off = PROFILE.step; off < PROFILE.reach; off += PROFILE.step) {
        const held = this.holding(branch, k, branch.at[k] + side * off, others, PROFILE.descent);
        if (held.cost - branch.cost > EQUAL_FIT) return branch.at[k] + side * off;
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

  /** The distinct branches, best first, whose χ² is below `factor` times the best one's plus `margin`. */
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
        this.whiteners[i](sweep.residualsAt(values, offsets[i]).map((each) => each / this.inflation)),
      ),
      this.unknowns.priorsAt(at, passive),
    ];
    const all = new Float64Array(sum(parts.map(({ length }) => length)));
    parts.reduce((from, part) => (all.set(part, from), from + part.length), 0);
    return all;
  }

  private descend(start: Float64Array, offsets: Complex[][]): Branch & { from: Float64Array } {
    const minimum = minimize((at) => this.residualsAt(at, offsets), start, DESCENT);
    // The passivity penalty must not shrink the uncertainty, so the covariance is taken without it.
    const held = this.unknowns.priorsAt(minimum.at).some((value, i) => i % 2 === 1 && value > 0);
    const { lower } = held ? minimize((at) => this.residualsAt(at, offsets, false), minimum.at, { steps: 0 }) : minimum;
    const uncertainties = start.map((_, k) => Math.sqrt(varianceOf(lower, unitVector(start.length, k))));
    return { ...minimum, uncertainties, modes: modesOf(lower), offsets, from: start };
  }

  /** Computes the offsets again and descends again, until the unknowns stop moving. */
  private settle(branch: Branch & { from?: Float64Array }): Branch {
    const exact = branch.offsets.every((offsets) => offsets.every(({ re, im }) => re === 0 && im === 0));
    for (let pass = 0; pass < MOST_PASSES && !exact; pass++) {
      const { at, from = at } = branch;
      // A law's shape parameters can move far without changing Γ. They get one extra pass, and no convergence test.
      const still = this.unknowns.list.every((_, k) => Math.abs(at[k] - from[k]) < SETTLED);
      if (still && (pass > 0 || this.unknowns.shapes.length === 0)) break;
      branch = this.descend(at, this.offsetsAt(at));
    }
    return branch;
  }

  /**
   * Holds each poorly known unknown two standard uncertainties from its best value, and fits the rest. If χ² rises by
   * less than 4, the uncertainty is widened to match.
   */
  private profiled(branch: Branch): Branch {
    const { at, cost } = branch;
    const factors = branch.uncertainties.map((sigma, k) => {
      const { how = "known", quantity } = this.unknowns.list.at(k) ?? {};
      if (how === "known" || quantity === "lossTangent" || !(sigma > LINEAR && sigma < 1)) return 1;
      const others = Float64Array.from([...at].toSpliced(k, 1));
      const rises = [-2, 2].map(
        (side) => this.holding(branch, k, at[k] + side * sigma, others, { steps: 6, tolerance: 5e-3 }).cost - cost,
      );
      return Math.sqrt(4 / Math.max(0.25, Math.min(4, ...rises)));
    });
    return { ...branch, uncertainties: branch.uncertainties.map((sigma, k) => sigma * factors[k]) };
  }
}
