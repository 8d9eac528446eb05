// A rectangular guide that opens through an infinite flange. The field in its aperture is a sum of the guide's modes of
// TE10's symmetry, and matching the magnetic field by Galerkin's method gives
//
//   Σⱼ (Yᵢⱼ + δᵢⱼ·Yᵢ)·Vⱼ = 2·δᵢ₁·Y₁,   V₁ = 1 + Γ
//
// where Yᵢ is a mode's wave admittance and Yᵢⱼ the reaction of two modes through the medium outside. Lengths are in units
// of the broad wall, and admittances are multiplied by ω·μ₀, so that a TE wave's admittance is its β.
import { add, complex, type Complex, div, sub } from "../math/complex.ts";
import { rowStart } from "../math/packed.ts";
import { factorSymmetric } from "../math/symmetric-factor.ts";

/**
 * A mode of unit power, with Ex = x·cos(kx·X)·sin(ky·Y) and Ey = y·sin(kx·X)·cos(ky·Y). X runs along the broad wall.
 */
export interface Mode {
  m: number;
  n: number;
  /** True for TE, and false for TM. */
  electric: boolean;
  x: number;
  y: number;
  kx: number;
  ky: number;
}

/** How many values of m and of n are used. Both are even, so that they can be halved for the extrapolation. */
export interface Orders {
  broad: number;
  narrow: number;
}

/** TE10 comes first, and the modes of half the orders before the rest. */
export function modesOf(height: number, { broad, narrow }: Orders): Mode[] {
  const modes: Mode[] = [];
  for (let m = 1; m < 2 * broad; m += 2) {
    for (let n = 0; n < 2 * narrow; n += 2) {
      const [kx, ky] = [m * Math.PI, (n * Math.PI) / height];
      const normalization = Math.sqrt((n > 0 ? 4 : 2) / height) / Math.hypot(kx, ky);
      modes.push({ m, n, electric: true, x: -ky * normalization, y: kx * normalization, kx, ky });
      if (n > 0) modes.push({ m, n, electric: false, x: kx * normalization, y: ky * normalization, kx, ky });
    }
  }
  const rank = ({ m, n }: Mode): number => Math.max(m / broad, n / narrow);
  return modes.sort((a, b) => rank(a) - rank(b));
}

export function ordersOf(modes: readonly Mode[]): Orders {
  return {
    broad: (Math.max(...modes.map(({ m }) => m)) + 1) / 2,
    narrow: Math.max(...modes.map(({ n }) => n)) / 2 + 1,
  };
}

/** Yᵢⱼ as a packed triangle, each as its real and imaginary parts. */
export type Reactions = Float64Array;

/**
 * Gives the aperture's admittance at the free-space wavenumber `k`. The field is singular at the edges, so the error
 * falls only as the −4/3 power of the order. Richardson extrapolation removes that term, from the solutions with all of
 * `modes` and with those of half the order.
 */
export function apertureAdmittance(modes: readonly Mode[]): (reactions: Reactions, k: number) => Complex {
  const { broad, narrow } = ordersOf(modes);
  const fewer = modes.filter(({ m, n }) => m < broad && n < narrow).length;
  const richardson = 1 / (((2 * narrow - 1) / (narrow - 1)) ** (4 / 3) - 1);
  const size = modes.length;
  const [matrix, lower] = [0, 1].map(() => new Float64Array(2 * rowStart(size)));
  const last = 2 * rowStart(size - 1);

  return (reactions, k) => {
    // The higher modes come first and TE10 last. The factor's last row then holds each mode's term of the Schur
    // complement, so one factorization gives both solutions.
    for (let i = 1; i < size; i++) {
      const [from, to] = [2 * rowStart(i), 2 * rowStart(i - 1)];
      matrix.set(reactions.subarray(from + 2, from + 2 + 2 * i), to);
      matrix[last + 2 * i - 2] = reactions[from];
      matrix[last + 2 * i - 1] = reactions[from + 1];
      const { kx, ky, electric } = modes[i];
      const square = k * k - kx * kx - ky * ky;
      const beta = Math.sqrt(Math.abs(square)) || 1e-12;
      const modeAdmittance = electric ? beta : (k * k) / beta;
      matrix[to + 2 * i - (square > 0 ? 2 : 1)] += square > 0 || !electric ? modeAdmittance : -modeAdmittance;
    }
    factorSymmetric(matrix, lower, size);
    let [re, im] = reactions;
    for (let i = 1, at = last; i < size; i++, at += 2) {
      const weight = i < fewer ? 1 : 1 + richardson;
      re -= weight * (matrix[at] * lower[at] - matrix[at + 1] * lower[at + 1]);
      im -= weight * (matrix[at] * lower[at + 1] + matrix[at + 1] * lower[at]);
    }
    return complex(re, im);
  };
}

/** `k` is above the cutoff, π. */
export function reflectionOf(admittance: Complex, k: number): Complex {
  const beta = complex(Math.sqrt(k * k - Math.PI * Math.PI));
  return div(sub(beta, admittance), add(beta, admittance));
}
