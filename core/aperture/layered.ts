// The admittance of a flanged aperture that faces infinitely wide layers, by the spectral-domain method:
//
//   Yᵢⱼ = 1/4π² ∬ [Y_TM·eᵢ·eⱼ + (Y_TE − Y_TM)/κ²·curl eᵢ·curl eⱼ] d²κ
//
// Lengths are in units of the guide's broad wall.
import { abs, type Complex, ONE } from "../math/complex.ts";
import { propagateFields, type Slab, startAtMetal, startInAir } from "../network/layers.ts";
import { apertureAdmittance, type Mode, modesOf, type Orders, type Reactions } from "./modes.ts";
import { productOf, type RadialRule, radialRules } from "./spectrum.ts";

/**
 * On WR-90, 56 modes put air's Γ within 0.0006 of its converged value. Layers need more across the narrow wall: 90 come
 * within 0.002, and 14 within 0.015, which serves for a search.
 */
export const ORDERS = { air: { broad: 8, narrow: 4 }, layers: { broad: 6, narrow: 8 }, rough: { broad: 2, narrow: 4 } };

/**
 * Gives the aperture's admittance. The slabs are backed by metal, or else by air. `k` is the free-space wavenumber, and
 * `topK` the largest that will be asked for, so that one quadrature rule serves a whole sweep.
 */
type Aperture = (slabs: readonly Slab[], metal: boolean, k: number, topK?: number) => Complex;

const known = new Map<string, Aperture>();

/** The aperture of a guide whose narrow wall is `height` times its broad wall. */
export function apertureOf(height: number, orders: Orders): Aperture {
  const key = `${height} ${orders.broad} ${orders.narrow}`;
  if (!known.has(key)) known.set(key, newAperture(height, orders));
  return known.get(key)!;
}

/**
 * Each reaction Yᵢⱼ combines four of the integrals of spectrum.ts. For each packed pair of modes, this gives their
 * indices, and their coefficients with each of the two kernels.
 */
export function pairsOf(height: number, orders: Orders): { places: Int32Array; factors: Float64Array } {
  const modes = modesOf(height, orders);
  const [places, factors]: number[][] = [[], []];
  const curl = ({ x, y, kx, ky }: Mode): number => y * kx - x * ky;
  modes.forEach((a, last) => {
    for (const b of modes.slice(0, last + 1)) {
      const [x, y] = [productOf(a.m, b.m), productOf(a.n, b.n)];
      for (let corner = 0; corner < 4; corner++) {
        const [i, j] = [corner >> 1, corner & 1];
        places.push(x.places[i] * 2 * orders.narrow + y.places[j]);
        factors.push(
          a.x * b.x * x.cosines[i] * y.sines[j] + a.y * b.y * x.sines[i] * y.cosines[j],
          curl(a) * curl(b) * x.cosines[i] * y.cosines[j],
        );
      }
    }
  });
  return { places: Int32Array.from(places), factors: Float64Array.from(factors) };
}

function newAperture(height: number, orders: Orders): Aperture {
  const [admittance, ruleFor, pairs] = [
    apertureAdmittance(modesOf(height, orders)),
    radialRules(height, orders),
    pairsOf(height, orders),
  ];
  const sums = new Float64Array(16 * orders.broad * orders.narrow);
  const reactions = new Float64Array(pairs.places.length / 2);
  return (slabs, metal, k, topK = k) => {
    const densest = slabs.reduce(
      (most, { permittivity, permeability = ONE }) => Math.max(most, abs(permittivity) * abs(permeability)),
      1,
    );
    const rule = ruleFor(topK * Math.sqrt(densest));
    integrate(rule, kernels(rule, slabs, metal, k), sums);
    assemble(pairs, sums, reactions);
    return admittance(reactions, k);
  };
}

// prettier-ignore
function assemble({ places, factors }: ReturnType<typeof pairsOf>, sums: Float64Array, reactions: Reactions): void {
  for (let to = 0, term = 0; to < reactions.length; to += 2) {
    let re = 0, im = 0;
    for (const end = term + 4; term < end; term++) {
      const at = 4 * places[term], field = factors[2 * term], curl = factors[2 * term + 1];
      re += field * sums[at] + curl * sums[at + 2];
      im += field * sums[at + 1] + curl * sums[at + 3];
    }
    reactions[to] = re;
    reactions[to + 1] = im;
  }
}

const fields = new Float64Array(8);
let atNodes = new Float64Array(0);

/** Y_TM and (Y_TE − Y_TM)/κ² at each node, as real and imaginary parts. */
// prettier-ignore
function kernels({ nodes }: RadialRule, slabs: readonly Slab[], metal: boolean, k: number): Float64Array {
  if (atNodes.length < 4 * nodes.length) atNodes = new Float64Array(4 * nodes.length);
  const f = fields, out = atNodes;
  for (let node = 0; node < nodes.length; node++) {
    const { re, im } = nodes[node];
    const sr = re * re - im * im, si = 2 * re * im;
    if (metal) startAtMetal(f);
    else startInAir(f, k, sr, si);
    propagateFields(f, slabs, k, sr, si, true);
    const te = 1 / (f[0] * f[0] + f[1] * f[1]), tm = 1 / (f[4] * f[4] + f[5] * f[5]), over = 1 / (sr * sr + si * si);
    const mr = (f[6] * f[4] + f[7] * f[5]) * tm, mi = (f[7] * f[4] - f[6] * f[5]) * tm;
    const dr = (f[2] * f[0] + f[3] * f[1]) * te - mr, di = (f[3] * f[0] - f[2] * f[1]) * te - mi;
    out[4 * node] = mr;
    out[4 * node + 1] = mi;
    out[4 * node + 2] = (dr * sr + di * si) * over;
    out[4 * node + 3] = (di * sr - dr * si) * over;
  }
  return out;
}

/**
 * Integrates each angular sum against both kernels. Two sums go together, so that each kernel value is fetched once.
 */
// prettier-ignore
function integrate({ nodes: { length }, lifted, re, im }: RadialRule, g: Float64Array, sums: Float64Array): void {
  for (let sum = 0; 4 * sum < sums.length; sum += 2) {
    let a0 = 0, a1 = 0, a2 = 0, a3 = 0, b0 = 0, b1 = 0, b2 = 0, b3 = 0;
    for (let n = 0, at = sum * length; n < 4 * length; n += 4, at++) {
      const a = re[at], b = re[at + length], g0 = g[n], g1 = g[n + 1], g2 = g[n + 2], g3 = g[n + 3];
      a0 += a * g0; a1 += a * g1; a2 += a * g2; a3 += a * g3; b0 += b * g0; b1 += b * g1; b2 += b * g2; b3 += b * g3;
    }
    for (let n = 0, at = sum * lifted; n < 4 * lifted; n += 4, at++) {
      const a = im[at], b = im[at + lifted], g0 = g[n], g1 = g[n + 1], g2 = g[n + 2], g3 = g[n + 3];
      a0 -= a * g1; a1 += a * g0; a2 -= a * g3; a3 += a * g2; b0 -= b * g1; b1 += b * g0; b2 -= b * g3; b3 += b * g2;
    }
    const to = 4 * sum;
    sums[to] = a0; sums[to + 1] = a1; sums[to + 2] = a2; sums[to + 3] = a3;
    sums[to + 4] = b0; sums[to + 5] = b1; sums[to + 6] = b2; sums[to + 7] = b3;
  }
}
