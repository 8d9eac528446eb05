// One sweep of a sample, with its fixture's model and its residuals.
import { add, type Complex, distance, scale, sub, ZERO } from "../math/complex.ts";
import type { Slab } from "../network/layers.ts";
import { valueAt } from "../network/trace.ts";
import { type SampleSweepErrors, varianceAt } from "./errors.ts";
import type { FixtureModel } from "./fixtures.ts";
import { airSlab, type Backing, type LayerState, slabOf } from "./stack.ts";

/**
 * The exact model's offset from the rough one is interpolated over frequency, wherever the error in Γ stays below this.
 */
const OFFSET_TOLERANCE = 3e-4;
const OFFSET_STRIDE = 12;

export class ModelledSweep {
  readonly topHz: number;
  /** Each point's standard uncertainty in Re Γ or Im Γ, as the rms of the two. */
  readonly uncertainties: number[];

  constructor(
    readonly errors: SampleSweepErrors,
    readonly backing: Backing,
    private readonly models: { exact: FixtureModel; rough: FixtureModel },
  ) {
    this.topHz = errors.points.frequencies.at(-1)!;
    this.uncertainties = errors.uncorrelated.map((_, point) => Math.sqrt(varianceAt(errors, point) / 2));
  }

  get count(): number {
    return this.uncertainties.length;
  }

  /** The slabs at each point. */
  slabsOf(values: readonly LayerState[], shim = this.backing.shim): (point: number) => Slab[] {
    const slabs = shim > 0 ? [...values.map(slabOf), airSlab(shim)] : values.map(slabOf);
    if (!values.some(({ slabAt }) => slabAt)) return () => slabs;
    const { frequencies } = this.errors.points;
    return (point) => slabs.map((slab, layer) => values.at(layer)?.slabAt?.(frequencies[point]) ?? slab);
  }

  rough(slabs: readonly Slab[], point: number): Complex {
    return this.models.rough(slabs, this.errors.points.frequencies[point], this.topHz);
  }

  /**
   * The exact model less the rough one, at each point. This changes slowly with the layers, so a descent holds it fixed
   * and evaluates only the rough model (output space mapping).
   */
  offsetsAt(values: readonly LayerState[]): Complex[] {
    const { exact, rough } = this.models;
    const offsets = Array<Complex>(this.count).fill(ZERO);
    if (exact === rough) return offsets;
    const [slabs, { frequencies }] = [this.slabsOf(values), this.errors.points];
    const compute = (point: number): Complex =>
      (offsets[point] = sub(exact(slabs(point), frequencies[point], this.topHz), this.rough(slabs(point), point)));
    const between = (low: number, high: number, point: number): Complex =>
      add(
        offsets[low],
        scale(
          sub(offsets[high], offsets[low]),
          (frequencies[point] - frequencies[low]) / (frequencies[high] - frequencies[low]) || 0,
        ),
      );
    const fill = (low: number, high: number, settled: boolean): void => {
      if (high - low < 2) return;
      const middle = (low + high) >> 1;
      const guess = between(low, high, middle);
      const close = distance(guess, settled ? (offsets[middle] = guess) : compute(middle)) < 4 * OFFSET_TOLERANCE;
      fill(low, middle, close);
      fill(middle, high, close);
    };
    compute(0);
    for (let low = 0; low < this.count - 1; low += OFFSET_STRIDE) {
      const high = Math.min(this.count - 1, low + OFFSET_STRIDE);
      compute(high);
      fill(low, high, false);
    }
    return offsets;
  }

  /** The measurement less the model, as `[point][re, im]`. */
  residualsAt(values: readonly LayerState[], offsets?: readonly Complex[]): Float64Array {
    const slabs = this.slabsOf(values);
    const residuals = new Float64Array(2 * this.count);
    for (let point = 0; point < this.count; point++) {
      const { re, im } = sub(
        valueAt(this.errors.points, point),
        add(this.rough(slabs(point), point), offsets?.[point] ?? ZERO),
      );
      residuals[2 * point] = re;
      residuals[2 * point + 1] = im;
    }
    return residuals;
  }
}
