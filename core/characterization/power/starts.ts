// Starting values for the fit of one state's five real constants. Taking a as real, the state's power P obeys
//
//   P·|1 − s·Γ|² = A + B·|Γ|² + 2·Re(D·Γ),   A = a²,  B = |b|²,  D = a·b
//
// which is linear in A, B, D and s but for a term in |s|². Loads on one circle give only A + B, and with A·B = |D|² that
// leaves two roots: the bench, and its mirror image in that circle.
import { abs, absSquared, complex, type Complex, scale, ZERO } from "../../math/complex.ts";
import { emptyEquations, observe, solve } from "../../math/normal-equations.ts";
import type { StateTerms } from "../../model/model.ts";
import { modelPower } from "../../model/reading.ts";

export const CONSTANTS = 5;

interface LoadPower {
  gamma: Complex;
  /** Of order 1. */
  power: number;
}

/** A load whose |Γ| is below this lies far enough inside the shorts' circle to choose between the two roots. */
export const OFF_THE_CIRCLE = 0.9;
/** A root whose returning wave is much stronger than its direct wave is unlikely, so its cost is multiplied by this. */
const MIRROR_HANDICAP = 2;
/** Ridge weights, which keep B and s near 0 where the loads do not determine them. */
const RIDGE = { square: 1e-4, match: 1e-3 };

export function startingConstants(loads: readonly LoadPower[]): StateTerms {
  let s = ZERO;
  let x: Float64Array = new Float64Array(6);
  for (let pass = 0; pass < 3 && (pass === 0 || absSquared(s) > 0.02); pass++) {
    const equations = emptyEquations(6);
    for (const { gamma, power } of loads) {
      const { re, im } = gamma;
      const row = [1, absSquared(gamma), 2 * re, -2 * im, 2 * power * re, -2 * power * im];
      observe(equations, row, power * (1 + absSquared(s) * absSquared(gamma)));
    }
    [RIDGE.square, 0, 0, RIDGE.match, RIDGE.match].forEach((weight, k) => (equations.matrix[k + 1][k + 1] += weight));
    x = solve(equations, 1e-9);
    s = complex(x[4] || 0, x[5] || 0);
    if (abs(s) > 0.8) s = scale(s, 0.8 / abs(s));
  }
  const cross = complex(x[2] || 1e-9, x[3] || 0);
  const half = Math.max(abs(cross), (x[0] + x[1]) / 2 || 0);
  const larger = half + Math.sqrt(Math.max(0, half * half - absSquared(cross)));
  const candidate = (direct: number): StateTerms => ({
    a: complex(Math.sqrt(direct)),
    b: scale(cross, direct ** -0.5),
    s,
  });
  if (loads.every(({ gamma }) => abs(gamma) > OFF_THE_CIRCLE)) return candidate(larger);
  const rank = (terms: StateTerms): number =>
    (abs(terms.b) > 1.4 * abs(terms.a) ? MIRROR_HANDICAP : 1) *
    loads.reduce((cost, { gamma, power }) => cost + (power - modelPower(terms, gamma)) ** 2, 1e-5);
  return [larger, absSquared(cross) / larger, x[0]]
    .map(candidate)
    .reduce((best, each) => (rank(each) < rank(best) ? each : best));
}
