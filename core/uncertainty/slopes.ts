// How a least-squares fit moves when a pattern is added to its readings.
import type { Complex } from "../math/complex.ts";
import { valueAt, type Trace } from "../network/trace.ts";
import { type Explained, fillPatterns, Pattern, PATTERNS } from "./patterns.ts";

/** dΓ by each pattern, laid out as `[point][real or imaginary][pattern]`. */
export type Slopes = Float64Array;

export interface FitSlopes {
  gamma: Slopes;
  /** d(ln C), as `[point][pattern]`, where C is fitted along with Γ. */
  level: Float64Array;
}

/** A sweep whose Γ is the device's times `turn`, as behind a shim. */
export interface Turned extends Explained {
  turn?: Trace;
}

/**
 * For one Γ fitted to all of `sweeps`. `freedom` says how far C is fitted too, from 0 (held) to 1 (free), given what the
 * readings know of ln C for unit noise. With a `stride`, the points in between are left at 0.
 */
export function slopesOf(
  sweeps: readonly Turned[],
  freedom: (point: number, information: number) => number,
  stride = 1,
): FitSlopes {
  const points = sweeps[0].level.length;
  const [gamma, level] = [new Float64Array(2 * PATTERNS * points), new Float64Array(PATTERNS * points)];
  const rows = new Float64Array(PATTERNS * sweeps[0].model.states);
  // Each pattern's product with those of ln C and of Γ's two parts.
  const [c, x, y] = [0, 0, 0].map(() => new Float64Array(PATTERNS));

  for (let point = 0; point < points; point += stride) {
    for (let k = 0; k < PATTERNS; k++) c[k] = x[k] = y[k] = 0;
    for (const sweep of sweeps) {
      fillPatterns(sweep, point, rows);
      if (sweep.turn) turnRows(rows, valueAt(sweep.turn, point));
      for (let r = 0; r < rows.length; r += PATTERNS) {
        const jc = rows[r];
        const jx = rows[r + 1];
        const jy = rows[r + 2];
        for (let k = 0; k < PATTERNS; k++) {
          const value = rows[r + k];
          c[k] += jc * value;
          x[k] += jx * value;
          y[k] += jy * value;
        }
      }
    }
    const inverse = 1 / (x[1] * y[2] - x[2] * x[2]);
    const levelX = (x[2] * y[0] - y[2] * x[0]) * inverse;
    const levelY = (x[2] * x[0] - x[1] * y[0]) * inverse;
    const information = c[0] + levelX * x[0] + levelY * y[0];
    if (!(inverse > 0 && inverse < Infinity)) continue;
    const seen = information > 1e-14 * c[0];
    const share = seen ? freedom(point, information) : 0;
    for (let k = 0, at = 2 * PATTERNS * point; k < PATTERNS; k++, at++) {
      const apparent = seen ? (c[k] + levelX * x[k] + levelY * y[k]) / information : 0;
      level[PATTERNS * point + k] = apparent;
      gamma[at] = (y[2] * x[k] - x[2] * y[k]) * inverse + share * levelX * apparent;
      gamma[at + PATTERNS] = (x[1] * y[k] - x[2] * x[k]) * inverse + share * levelY * apparent;
    }
  }
  return { gamma, level };
}

function turnRows(rows: Float64Array, { re, im }: Complex): void {
  for (let r = Pattern.gamma; r < rows.length; r += PATTERNS)
    [rows[r], rows[r + 1]] = [rows[r] * re + rows[r + 1] * im, rows[r + 1] * re - rows[r] * im];
}

/** d(ln C), as `[point][pattern]`, where C is taken from a load whose Γ is known. */
export function levelSlopesOf(sweep: Explained): Float64Array {
  const slopes = new Float64Array(PATTERNS * sweep.level.length);
  const rows = new Float64Array(PATTERNS * sweep.model.states);
  for (let point = 0, at = 0; point < sweep.level.length; point++, at += PATTERNS) {
    fillPatterns(sweep, point, rows);
    for (let r = 0; r < rows.length; r += PATTERNS)
      for (let k = 0; k < PATTERNS; k++) slopes[at + k] += rows[r] * rows[r + k];
    for (let k = PATTERNS - 1; k >= 0; k--) slopes[at + k] = slopes[at + k] / slopes[at] || 0;
  }
  return slopes;
}

/** Adds `gain` times the slopes of point `from` to those of `point`. */
export function addSlopes(slopes: Slopes, point: number, gain: Complex, more: Slopes, from: number): void {
  if (!Number.isFinite(gain.re + gain.im)) return;
  for (let k = 0, at = 2 * PATTERNS * point, i = 2 * PATTERNS * from; k < PATTERNS; k++, at++, i++) {
    slopes[at] += gain.re * more[i] - gain.im * more[i + PATTERNS];
    slopes[at + PATTERNS] += gain.re * more[i + PATTERNS] + gain.im * more[i];
  }
}

export function sumOfSlopes([first, ...others]: readonly Slopes[]): Slopes {
  const total = first.slice();
  for (const more of others) for (let i = 0; i < total.length; i++) total[i] += more[i];
  return total;
}

/** The same for slopes of ln C, which move Γ by `gain`. */
export function addLevelSlopes(slopes: Slopes, point: number, gain: Complex, level: Float64Array, from: number): void {
  if (!Number.isFinite(gain.re + gain.im)) return;
  for (let k = 0, at = 2 * PATTERNS * point; k < PATTERNS; k++, at++) {
    slopes[at] += gain.re * level[PATTERNS * from + k];
    slopes[at + PATTERNS] += gain.im * level[PATTERNS * from + k];
  }
}
