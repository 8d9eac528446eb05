// The plane-wave spectra of the aperture's modes, integrated over angle at each transverse wavenumber κ. These angular sums
// depend on neither the frequency nor the medium outside. So they are computed once for a guide, and become the weights
// of a quadrature rule for the radial integral.
//
// Along a side, with t the wavenumber times its length and a = (pπ)², the transforms of cos(pπx) and sin(pπx) are t and √a
// times E / (a − t²), where E is 2·cos(t/2) for odd p and 2·sin(t/2) for even. By partial fractions, any product of two is
// made of E² / (a − t²) and E² / (a − t²)², so only those are summed.
import { abs, add, complex, type Complex, div, mul, scale, sub } from "../math/complex.ts";
import { gaussLegendre } from "../math/quadrature.ts";
import type { Orders } from "./modes.ts";

/** ∫ g(κ)·sum(κ)·κ·dκ / 4π² ≈ Σ g(nodes[n])·weights[sum][n]. The first `lifted` nodes and their weights are complex. */
export interface RadialRule {
  nodes: Complex[];
  lifted: number;
  re: Float64Array;
  im: Float64Array;
}

/** The integration path runs this far above the real axis, to avoid the branch point and the surface-wave poles. */
const LIFT = 2;
/** The width in κ of one Gauss–Legendre panel. */
const PANEL = 4;
/**
 * Beyond the lifted path the admittances are smooth in ln κ. They are interpolated on intervals whose ends have these
 * ratios.
 */
const INTERVAL_RATIOS = [1.6, 3, 4, 6, 10];
const INTERVAL_NODES = 5;
/** Beyond this multiple of the highest mode's wavenumber, the sums follow their asymptote, 1/κ³. */
const ASYMPTOTIC = 3.5;

/** Writes the two partial fractions of each order in turn, as real and imaginary parts. */
function fractions(wavenumber: Complex, side: number, first: number, [re, im]: Float64Array[]): void {
  const t = scale(wavenumber, side);
  const [cos, sin, cosh, sinh] = [Math.cos(t.re / 2), Math.sin(t.re / 2), Math.cosh(t.im / 2), Math.sinh(t.im / 2)];
  const ends = scale(first === 1 ? complex(cos * cosh, -sin * sinh) : complex(sin * cosh, cos * sinh), 2 * side);
  const square = mul(t, t);
  for (let at = 0; at < re.length; at += 2) {
    const over = div(ends, complex(((first + at) * Math.PI) ** 2 - square.re, -square.im));
    ({ re: re[at], im: im[at] } = mul(ends, over));
    // The second fraction of order 0 has a pole, and is never needed.
    if (first + at > 0) ({ re: re[at + 1], im: im[at + 1] } = mul(over, over));
  }
}

/**
 * The product of the transforms of orders p and q along one side, as a combination of two partial fractions: their
 * indices, and their coefficients for the cosines and for the sines.
 */
export function productOf(p: number, q: number): { places: number[]; cosines: number[]; sines: number[] } {
  const [a, b, both] = [(p * Math.PI) ** 2, (q * Math.PI) ** 2, p * q * Math.PI ** 2];
  if (p === q) return { places: [p & ~1, p | 1], cosines: [-1, a], sines: [0, a] };
  return { places: [p & ~1, q & ~1], cosines: [a / (b - a), -b / (b - a)], sines: [both / (b - a), -both / (b - a)] };
}

function addProducts(sums: Float64Array, a: Float64Array, b: Float64Array, share: number): void {
  for (let i = 0, at = 0; i < a.length; i++) {
    const factor = share * a[i];
    for (let j = 0; j < b.length; j++, at++) sums[at] += factor * b[j];
  }
}

/**
 * The midpoint rule is exact here: the integrand is periodic, with no harmonic beyond κ times the aperture's diagonal.
 */
function angularSums(
  kappa: Complex,
  height: number,
  { broad, narrow }: Orders,
): { re: Float64Array; im: Float64Array } {
  const [[re, im], x, y] = [4 * broad * narrow, 2 * broad, 2 * narrow].map((size) => [
    new Float64Array(size),
    new Float64Array(size),
  ]);
  const steps = Math.ceil((abs(kappa) * Math.hypot(1, height)) / 4) + 5;
  const share = 1 / (2 * Math.PI * steps);
  for (let step = 0; step < steps; step++) {
    const angle = ((step + 0.5) * Math.PI) / (2 * steps);
    fractions(scale(kappa, Math.cos(angle)), 1, 1, x);
    fractions(scale(kappa, Math.sin(angle)), height, 0, y);
    addProducts(re, x[0], y[0], share);
    if (kappa.im === 0) continue;
    addProducts(re, x[1], y[1], -share);
    addProducts(im, x[0], y[1], share);
    addProducts(im, x[1], y[0], share);
  }
  return { re, im };
}

/** Gauss points on the straight pieces between `corners`, each with its κ·dκ. */
function along(corners: readonly Complex[], order: number): { kappa: Complex; weight: Complex }[] {
  return corners.slice(1).flatMap((end, i) =>
    gaussLegendre(order).map(({ node, weight }) => {
      const span = sub(end, corners[i]);
      const kappa = add(corners[i], scale(span, node));
      return { kappa, weight: mul(kappa, scale(span, weight)) };
    }),
  );
}

const steps = (from: number, to: number, lift = 0): Complex[] =>
  Array.from({ length: (to - from) / PANEL + 1 }, (_, i) => complex(from + PANEL * i, lift));

/** Gives the rule for any stack whose largest wavenumber is at most `largest`. */
export function radialRules(height: number, orders: Orders): (largest: number) => RadialRule {
  const known = new Map<string, ReturnType<typeof angularSums>>();
  const sumsAt = (kappa: Complex): ReturnType<typeof angularSums> => {
    const key = `${kappa.re} ${kappa.im}`;
    if (!known.has(key)) known.set(key, angularSums(kappa, height, orders));
    return known.get(key)!;
  };
  const highest = Math.PI * Math.max(2 * orders.broad - 1, (2 * orders.narrow - 2) / height);

  function ruleTo(pathEnd: number): RadialRule {
    const rising = [0, 0.15, 0.6, LIFT].map((part) => complex(part, part));
    const path = [...along(rising, 4), ...along([...steps(LIFT, pathEnd - LIFT, LIFT), complex(pathEnd)], 6)];
    const edges = INTERVAL_RATIOS.reduce((all, ratio) => [...all, all.at(-1)! + Math.log(ratio)], [Math.log(pathEnd)]);
    const logs = INTERVAL_RATIOS.flatMap((_, i) =>
      gaussLegendre(INTERVAL_NODES).map(({ node }) => edges[i] + node * (edges[i + 1] - edges[i])),
    );
    const nodes = [...path.map(({ kappa }) => kappa), ...logs.map((log) => complex(Math.exp(log)))];
    const count = sumsAt(nodes[0]).re.length;
    const [re, im] = [new Float64Array(count * nodes.length), new Float64Array(count * path.length)];
    path.forEach(({ kappa, weight }, node) => {
      const sums = sumsAt(kappa);
      for (let sum = 0; sum < count; sum++) {
        re[sum * nodes.length + node] = sums.re[sum] * weight.re - sums.im[sum] * weight.im;
        im[sum * path.length + node] = sums.re[sum] * weight.im + sums.im[sum] * weight.re;
      }
    });

    /** Distributes a point of the real axis over its interval's nodes, by Lagrange interpolation. */
    const distribute = (kappa: number, weight: number, sums: Float64Array): void => {
      const log = Math.log(kappa);
      const first =
        INTERVAL_NODES *
        Math.max(
          0,
          edges.slice(0, -1).findLastIndex((edge) => edge <= log),
        );
      const abscissas = logs.slice(first, first + INTERVAL_NODES);
      abscissas.forEach((at, i) => {
        const share = abscissas.reduce(
          (all, other, j) => (j === i ? all : (all * (log - other)) / (at - other)),
          weight,
        );
        for (let sum = 0; sum < count; sum++) re[sum * nodes.length + path.length + first + i] += share * sums[sum];
      });
    };
    const asymptotic = PANEL * Math.ceil(Math.max(ASYMPTOTIC * highest, 2 * pathEnd) / PANEL);
    const asymptote = new Float64Array(count);
    for (const { kappa, weight } of along(steps(pathEnd, asymptotic), 4)) {
      const sums = sumsAt(kappa).re;
      distribute(kappa.re, weight.re, sums);
      // The asymptote's coefficient is the mean of sum·κ³ over the last quarter. A Hann window removes the ripple.
      const late = Math.max(0, 4 * (kappa.re / asymptotic) - 3);
      const share = (8 / asymptotic) * Math.sin(Math.PI * late) ** 2 * kappa.re ** 2 * weight.re;
      for (let sum = 0; sum < count; sum++) asymptote[sum] += share * sums[sum];
    }
    const far = [Math.log(asymptotic), ...edges.filter((edge) => edge > Math.log(asymptotic))].map((log) =>
      complex(log),
    );
    for (const { kappa: log, weight } of along(far, 6))
      distribute(Math.exp(log.re), weight.re / log.re / Math.exp(log.re), asymptote);
    return { nodes, lifted: path.length, re, im };
  }

  const rules = new Map<number, RadialRule>();
  return (largest) => {
    let pathEnd = 3 * PANEL;
    while (pathEnd < 1.3 * largest + LIFT) pathEnd = PANEL * Math.ceil((1.3 * pathEnd) / PANEL);
    if (!rules.has(pathEnd)) rules.set(pathEnd, ruleTo(pathEnd));
    return rules.get(pathEnd)!;
  };
}
