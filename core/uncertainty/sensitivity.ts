// How the least-squares fit of Γ moves when a column of the Jacobian is added to its readings.
import { LinearFit } from "../estimation/linear-fit.ts";
import type { Complex } from "../math/complex.ts";
import { inner } from "../math/normal-equations.ts";
import { type Column, Jacobian } from "../model/jacobian.ts";
import { Site, SITES, type Sweep } from "../model/reading.ts";
import type { Trace } from "../network/trace.ts";

export interface Sensitivity {
  frequencies: Float64Array;
  columns: readonly Column[];
  /** dΓ, as `[point][real or imaginary][column]`. */
  gamma: Float64Array;
}

/** A sweep whose Γ is the device's times `rotation`, as behind a shim. */
export interface RotatedSweep extends Sweep {
  rotation?: Trace;
}

/** One Γ and one C, fitted to some sweeps at one point, with the Jacobian of each. */
export class ColumnFit extends LinearFit {
  readonly jacobians: Jacobian[];

  constructor(
    private readonly sweeps: readonly RotatedSweep[],
    readonly columns: readonly Column[],
  ) {
    super(sweeps[0].model.states * sweeps.length);
    this.jacobians = sweeps.map(({ model }) => new Jacobian(columns, model.states));
  }

  /** Returns whether the readings fix Γ. */
  // prettier-ignore
  evaluate(point: number): boolean {
    const { sweeps, jacobians, byLevel, byX, byY } = this;
    for (let sweep = 0, i = 0; sweep < sweeps.length; sweep++) {
      jacobians[sweep].evaluate(sweeps[sweep], point);
      const d = jacobians[sweep].reading.sensitivities, { rotation } = sweeps[sweep];
      const cos = rotation ? rotation.re[point] : 1, sin = rotation ? rotation.im[point] : 0;
      for (let at = 0; at < d.length; at += SITES, i++) {
        byLevel[i] = d[at + Site.level];
        byX[i] = d[at + Site.gamma] * cos + d[at + Site.gamma + 1] * sin;
        byY[i] = d[at + Site.gamma + 1] * cos - d[at + Site.gamma] * sin;
      }
    }
    return this.solve();
  }

  /** d(ln C) by column: with Γ fitted too, or else `known`. */
  levelAt(point: number, gamma: "fitted" | "known"): Float64Array {
    const [into, isFixed] = [new Float64Array(2 * this.columns.length), this.evaluate(point)];
    const squares = inner(this.byLevel, this.byLevel);
    const gains = gamma === "known" ? this.byLevel.map((each) => each / squares || 0) : isFixed && this.level;
    if (gains) this.jacobians[0].project(gains, gains, 0, into, 0);
    return into.subarray(0, this.columns.length);
  }
}

/** How far C is fitted too, from 0 (held) to 1 (free), given the readings' information on ln C for unit noise. */
export type LevelFreedom = (point: number, information: number) => number;

/** For one Γ fitted to all of `sweeps`. */
export function sensitivityOf(
  sweeps: readonly RotatedSweep[],
  columns: readonly Column[],
  freedom: LevelFreedom,
): Sensitivity {
  const { frequencies, states } = sweeps[0].model;
  const [gamma, fit] = [new Float64Array(2 * columns.length * frequencies.length), new ColumnFit(sweeps, columns)];
  const { x, y, level, jacobians } = fit;
  for (let point = 0; point < frequencies.length; point++) {
    if (!fit.evaluate(point)) continue;
    const share = fit.information && freedom(point, fit.information);
    for (let i = 0; i < x.length; i++) {
      x[i] += share * fit.slopeX * level[i];
      y[i] += share * fit.slopeY * level[i];
    }
    for (let k = 0; k < jacobians.length; k++)
      jacobians[k].project(x, y, k * states, gamma, 2 * columns.length * point);
  }
  return { frequencies, columns, gamma };
}

export function emptyLike({ frequencies, columns, gamma }: Sensitivity): Sensitivity {
  return { frequencies, columns, gamma: new Float64Array(gamma.length) };
}

/** Adds a complex gain times `values` to the sensitivities of `point`: those of Γ at point `from`, or else those of ln C. */
export function addSensitivity(
  { columns: { length: width }, gamma }: Sensitivity,
  point: number,
  { re, im }: Complex,
  values: Float64Array,
  from?: number,
): void {
  if (!Number.isFinite(re + im)) return;
  const isComplex = from === undefined ? 0 : 1;
  for (let k = 0, at = 2 * width * point, i = 2 * width * (from ?? 0); k < width; k++, at++, i++) {
    const imaginary = isComplex * values[i + isComplex * width];
    gamma[at] += re * values[i] - im * imaginary;
    gamma[at + width] += re * imaginary + im * values[i];
  }
}

export function sumOfSensitivities([first, ...others]: readonly Sensitivity[]): Sensitivity {
  const gamma = first.gamma.slice();
  for (const more of others) for (let i = 0; i < gamma.length; i++) gamma[i] += more.gamma[i];
  return { ...first, gamma };
}
