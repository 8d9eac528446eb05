// A rectangular guide that opens through an infinite flange. The field in its aperture is a sum of the guide's modes of
// TE10's symmetry, and matching the magnetic field by Galerkin's method gives
//
//   Σⱼ (Yᵢⱼ + δᵢⱼ·Yᵢ)·Vⱼ = 2·δᵢ₁·Y₁,   V₁ = 1 + Γ
//
// where Yᵢ is a mode's own admittance and Yᵢⱼ the reaction of two modes through what lies outside. Lengths are in broad
// walls, and admittances are times ω·μ₀, so that a TE wave's is its β.
import { add, complex, type Complex, div, scale, sub } from "../math/complex.ts";
import { packedAt, rowStart } from "../math/packed.ts";

/** Its field is x·cos(kx·X)·sin(ky·Y) across the broad wall and y·sin(kx·X)·cos(ky·Y) across the narrow, of unit power. */
export interface Mode {
  m: number;
  n: number;
  electric: boolean;
  x: number;
  y: number;
  kx: number;
  ky: number;
}

/** How many values of m and of n there are. Both are even, so that there is a set of half the orders. */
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
      const size = Math.sqrt((n > 0 ? 4 : 2) / height) / Math.hypot(kx, ky);
      modes.push({ m, n, electric: true, x: -ky * size, y: kx * size, kx, ky });
      if (n > 0) modes.push({ m, n, electric: false, x: kx * size, y: ky * size, kx, ky });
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

/** Yᵢⱼ, as packed triangles. */
export interface Reactions {
  re: Float64Array;
  im: Float64Array;
}

/** What TE10 sees with the first `count` modes: the higher ones are eliminated, the last first. `k` is 2π over the wavelength. */
function admittanceWith(modes: readonly Mode[], count: number, reactions: Reactions, k: number): Complex {
  const [re, im] = [reactions.re.slice(0, rowStart(count)), reactions.im.slice(0, rowStart(count))];
  for (let last = count - 1; last > 0; last--) {
    const { kx, ky, electric } = modes[last];
    const square = k * k - kx * kx - ky * ky;
    const beta = square > 0 ? complex(Math.sqrt(square)) : complex(0, -Math.sqrt(-square) || -1e-12);
    const own = electric ? beta : div(complex(k * k), beta);
    const row = rowStart(last);
    const pivot = add(own, complex(re[packedAt(last, last)], im[packedAt(last, last)]));
    for (let i = 0, line = 0; i < last; line += ++i) {
      const { re: x, im: y } = div(complex(re[row + i], im[row + i]), pivot);
      for (let j = 0; j <= i; j++) {
        re[line + j] -= x * re[row + j] - y * im[row + j];
        im[line + j] -= x * im[row + j] + y * re[row + j];
      }
    }
  }
  return complex(re[0], im[0]);
}

/**
 * The aperture's admittance. The field is singular at the edges, so the error falls only as the −4/3 power of the order.
 * It is therefore extrapolated from all of `modes` and from those of half their order.
 */
export function apertureAdmittance(modes: readonly Mode[], reactions: Reactions, k: number): Complex {
  const { broad, narrow } = ordersOf(modes);
  const fewer = modes.filter(({ m, n }) => m < broad && n < narrow).length;
  const [fine, coarse] = [modes.length, fewer].map((count) => admittanceWith(modes, count, reactions, k));
  return add(fine, scale(sub(fine, coarse), 1 / (((2 * narrow - 1) / (narrow - 1)) ** (4 / 3) - 1)));
}

/** `k` is above the cutoff, π. */
export function reflectionOf(admittance: Complex, k: number): Complex {
  const beta = complex(Math.sqrt(k * k - Math.PI * Math.PI));
  return div(sub(beta, admittance), add(beta, admittance));
}
