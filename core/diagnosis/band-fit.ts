// Fits the band-wide errors to the standards. C is projected out at every frequency of every standard, so drift between
// them does no harm. Each standard's Γ may leave its definition by a smooth curve, under a prior of its tolerance.
// The noise is unknown, so what is minimised is  Σ n·ln(Σ r²) + the priors' χ²,  which is −2·ln(likelihood).
import { type BenchErrors, type Cause, type Repairer, SOUND_BENCH, withoutSlope } from "../calibration/bench-errors.ts";
import { traceRate } from "../calibration/frequency-rates.ts";
import { MISFIT_FLOOR, signalOf } from "../calibration/residuals.ts";
import type { ModelledStandard } from "../calibration/standard.ts";
import type { Powers } from "../detector/law.ts";
import type { Model } from "../estimation/model.ts";
import { legendreRows, smoothPrior } from "../math/legendre.ts";
import { emptyEquations, inner, type NormalEquations, observe } from "../math/normal-equations.ts";
import type { Trace } from "../network/trace.ts";

/** Terms in the real part of a definition's error, and as many in the imaginary. */
export const TERMS = 9;
const DECAY = 0.65;
/** Derivatives are differences over this share of an unknown's scale. */
const STEP = 1e-6;

/** One standard's part of the problem. */
export class StandardFit {
  /** Readings, less one at each frequency for C. */
  readonly degrees: number;
  /** The inverse variance of each term of the definition's error. */
  readonly prior: Float64Array;
  /** The rms of the weighted readings. */
  readonly signal: number;
  private readonly rows: Float64Array[];
  private readonly rate: Trace;
  private readonly floor: number;
  private zeroed: { offset: number; powers: Powers };

  /** A standard that is off by the whole of `tolerance` is taken as ordinary. */
  constructor(
    readonly standard: ModelledStandard,
    private readonly repair: Repairer,
    readonly tolerance: number,
  ) {
    const { known, powers } = standard;
    const prior = smoothPrior(TERMS, Math.max(tolerance, 1e-7) / Math.SQRT2, DECAY);
    this.prior = Float64Array.of(...prior, ...prior);
    this.rows = legendreRows(known.frequencies, TERMS);
    this.rate = traceRate(known);
    this.degrees = Math.max(1, powers.weight.filter((weight) => weight > 0).length - known.frequencies.length);
    this.signal = signalOf(powers);
    this.floor = this.degrees * (MISFIT_FLOOR * this.signal) ** 2;
    this.zeroed = { offset: 0, powers };
  }

  model(errors: BenchErrors): Model {
    return this.repair(errors).model;
  }

  powers(errors: BenchErrors): Powers {
    const offset = errors["detector-offset"];
    if (offset !== 0 && offset !== this.zeroed.offset) {
      const { linearize } = this.repair({ ...SOUND_BENCH, "detector-offset": offset });
      this.zeroed = { offset, powers: linearize(this.standard.readings) };
    }
    return withoutSlope(offset === 0 ? this.standard.powers : this.zeroed.powers, errors["detector-slope"]);
  }

  /** The load's Γ at the source's true frequency, with this error in its definition. */
  gamma(errors: BenchErrors, definition: Float64Array = new Float64Array(2 * TERMS)): Trace {
    const { known } = this.standard;
    const share = errors["frequency-error"] * 1e-6;
    const part = (key: "re" | "im", terms: Float64Array): Float64Array =>
      known[key].map((value, point) => value + share * this.rate[key][point] + inner(this.rows[point], terms));
    return { ...known, re: part("re", definition), im: part("im", definition.subarray(TERMS)) };
  }

  /** The variance of one reading, were these the errors. */
  variance(errors: BenchErrors, definition: Float64Array): number {
    const residuals = misfit(this.model(errors), this.powers(errors), this.gamma(errors, definition));
    return (inner(residuals, residuals) + this.floor) / this.degrees;
  }

  /** For a step in the definition's terms and then in each of `causes`, counted in its `scales`. Without the priors. */
  linearize(
    errors: BenchErrors,
    definition: Float64Array,
    causes: readonly Cause[],
    scales: BenchErrors,
  ): NormalEquations {
    const [model, powers, gamma] = [this.model(errors), this.powers(errors), this.gamma(errors, definition)];
    const residuals = misfit(model, powers, gamma);
    const columns = [
      misfit(model, powers, gamma, STEP, 0),
      misfit(model, powers, gamma, 0, STEP),
      ...causes.map((cause) => {
        const moved = { ...errors, [cause]: errors[cause] + STEP * scales[cause] };
        return cause.startsWith("detector")
          ? misfit(model, this.powers(moved), gamma)
          : misfit(this.model(moved), powers, this.gamma(moved, definition));
      }),
    ];

    // Each point's own equations, in Γ's two parts and the causes, are spread over the terms of the curve.
    const weight = this.degrees / (inner(residuals, residuals) + this.floor);
    const size = 2 * TERMS + causes.length;
    const source = Array.from({ length: size }, (_, i) => (i < 2 * TERMS ? Math.floor(i / TERMS) : i - 2 * TERMS + 2));
    const [all, own] = [emptyEquations(size), emptyEquations(columns.length)];
    const [row, share] = [new Float64Array(columns.length), new Float64Array(size).fill(1)];
    for (let point = 0; point < this.rows.length; point++) {
      own.right.fill(0);
      for (const line of own.matrix) line.fill(0);
      for (let i = point * model.states; i < (point + 1) * model.states; i++) {
        for (let c = 0; c < row.length; c++) row[c] = (residuals[i] - columns[c][i]) / STEP;
        observe(own, row, residuals[i], weight);
      }
      share.set(this.rows[point]);
      share.set(this.rows[point], TERMS);
      for (let i = 0; i < size; i++) {
        const from = own.matrix[source[i]];
        const to = all.matrix[i];
        all.right[i] += share[i] * own.right[source[i]];
        for (let j = 0; j <= i; j++) to[j] += share[i] * share[j] * from[source[j]];
      }
    }
    return all;
  }
}

/** Each reading less the model at Γ + dx + j·dy, with the best C at each frequency. */
function misfit(
  { states, coefficients: k }: Model,
  { power, weight }: Powers,
  gamma: Trace,
  dx = 0,
  dy = 0,
): Float64Array {
  const residuals = new Float64Array(power.length);
  for (let point = 0; point < gamma.re.length; point++) {
    const x = gamma.re[point] + dx;
    const y = gamma.im[point] + dy;
    const end = (point + 1) * states;
    let cross = 0;
    let square = 0;
    for (let i = end - states, at = 6 * i; i < end; i++, at += 6) {
      const nr = k[at] + k[at + 2] * x - k[at + 3] * y;
      const ni = k[at + 1] + k[at + 2] * y + k[at + 3] * x;
      const dr = 1 - k[at + 4] * x + k[at + 5] * y;
      const di = k[at + 4] * y + k[at + 5] * x;
      const shape = (residuals[i] = (weight[i] * (nr * nr + ni * ni)) / (dr * dr + di * di));
      cross += shape * weight[i] * power[i];
      square += shape * shape;
    }
    const level = cross / square || 0;
    for (let i = end - states; i < end; i++) residuals[i] = weight[i] * power[i] - level * residuals[i];
  }
  return residuals;
}
