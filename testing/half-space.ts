// The reactions of the aperture's modes through a half-space, by its Green's function in space, with no spectrum:
//
//   Yᵢⱼ = j/2π ∬∬ [k²·eᵢ·eⱼ − curl eᵢ·curl eⱼ]·exp(−jkr)/r
//
// The integrals over the aperture at a fixed offset (u, v) are correlations of sines and cosines, in closed form. What is
// left is one integral over the offset, and only its last factor depends on frequency.
import { complex, type Complex, mul } from "../core/math/complex.ts";
import { inner } from "../core/math/normal-equations.ts";
import { packedAt, rowStart } from "../core/math/packed.ts";
import { gaussLegendre } from "../core/math/quadrature.ts";
import { type Mode, ordersOf, type Reactions } from "../core/aperture/modes.ts";

/** Of cos(pπx)·cos(qπx′), and of the sines, along a side of length 1, at the offsets x′ − x = ±`u` together. */
function correlations(p: number, q: number, u: number): [cosines: number, sines: number] {
  const integral = (rate: number, phase: number): number =>
    rate === 0
      ? (1 - u) * Math.cos(phase)
      : (Math.sin(rate * Math.PI * (1 - u) + phase) - Math.sin(phase)) / (rate * Math.PI);
  // With p and q both odd or both even, the two offsets give the same.
  const [slow, fast] = [integral(p - q, -q * Math.PI * u), integral(p + q, q * Math.PI * u)];
  return [slow + fast, slow - fast];
}

/** Returns the reactions for the half-space's wavenumber, which is complex where it has loss. */
export function halfSpaceReactions(modes: readonly Mode[], height: number): (k: Complex) => Reactions {
  const orders = ordersOf(modes);
  const rule = gaussLegendre(5 + orders.broad + orders.narrow);
  // Two triangles that meet at the origin, each swept along rays: the ray's area element cancels 1/r.
  const samples = rule.flatMap((radial) =>
    rule.flatMap((across) =>
      [
        [radial.node, radial.node * across.node],
        [radial.node * across.node, radial.node],
      ].map(([u, v]) => {
        const r = Math.hypot(u, height * v);
        return { u, v, r, weight: (radial.weight * across.weight * radial.node * height * height) / (2 * Math.PI * r) };
      }),
    ),
  );
  /** By the packed pair of orders: the cosines' and the sines' correlation at each sample. */
  const tables = (order: number, first: number, offset: "u" | "v"): Float64Array[][] =>
    Array.from({ length: order }, (_, i) =>
      Array.from({ length: i + 1 }, (_, j) => {
        const both = samples.map((sample) => correlations(first + 2 * i, first + 2 * j, sample[offset]));
        return [0, 1].map((part) => Float64Array.from(both, (each) => each[part]));
      }),
    ).flat();
  const [broad, narrow] = [tables(orders.broad, 1, "u"), tables(orders.narrow, 0, "v")];

  return (k) => {
    const green = [Math.cos, (angle: number) => -Math.sin(angle)].map((part) =>
      Float64Array.from(samples, ({ r, weight }) => weight * Math.exp(k.im * r) * part(k.re * r)),
    );
    const integrals = broad.map((sides) => {
      const [cosines, sines] = sides.map((side) => green.map((part) => part.map((value, i) => value * side[i])));
      const against = ([re, im]: Float64Array[], other: Float64Array): Complex =>
        complex(inner(re, other), inner(im, other));
      return narrow.map(([c, s]) => ({ x: against(cosines, s), y: against(sines, c), curl: against(cosines, c) }));
    });
    const square = mul(k, k);
    const reactions = new Float64Array(2 * rowStart(modes.length));
    modes.forEach((a, i) => {
      for (let j = 0, b = modes[0]; j <= i; b = modes[++j]) {
        const { x, y, curl } = integrals[packedAt(a.m >> 1, b.m >> 1)][packedAt(a.n >> 1, b.n >> 1)];
        const field = mul(square, complex(a.x * b.x * x.re + a.y * b.y * y.re, a.x * b.x * x.im + a.y * b.y * y.im));
        const curls = (a.y * a.kx - a.x * a.ky) * (b.y * b.kx - b.x * b.ky);
        reactions[2 * packedAt(i, j)] = curls * curl.im - field.im;
        reactions[2 * packedAt(i, j) + 1] = field.re - curls * curl.re;
      }
    });
    return reactions;
  };
}
