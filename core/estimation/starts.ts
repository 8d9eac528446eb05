// Where the iteration starts. With every state's s replaced by their mean, and G = Γ / (1 − s·Γ), the model is
//
//   P = u·|a|² + 2·Re(a*·t·v) + q·|t|²,   t = b + a·s,  u = C,  v = C·G,  q = C·|G|²
//
// which is linear. For a given q, least squares gives u and v as straight lines in q, and |v|² = u·q is then a
// quadratic. Its two roots are the true Γ and its mirror.
import { type Complex, complex, polar } from "../math/complex.ts";
import type { PointFit } from "./point-fit.ts";

/** Tried as well where the problem is poorly conditioned. */
export const FURTHER_STARTS: readonly Complex[] = [
  complex(0),
  ...Array.from({ length: 8 }, (_, i) => polar(0.9, (i * Math.PI) / 4)),
];

/**
 * Writes the two roots into `roots` as `x, y, x, y`, the smaller first; they are NaN where the states tell nothing.
 * Returns the mean ρ² = |t/a|².
 */
export function closedFormStarts(fit: PointFit, roots: Float64Array): number {
  const { coefficients: k, power, weight, states } = fit;
  // Sums of products of the columns a (for u), x and y (for v), t (for q) and the readings p.
  // prettier-ignore
  let xx = 0, xy = 0, yy = 0, xa = 0, ya = 0, xt = 0, yt = 0, xp = 0, yp = 0, aa = 0, at = 0, ap = 0, sr = 0, si = 0;
  for (let i = fit.first, end = i + states, j = 6 * i; i < end; i++, j += 6) {
    const ar = k[j];
    const ai = k[j + 1];
    const tr = k[j + 2] + ar * k[j + 4] - ai * k[j + 5];
    const ti = k[j + 3] + ar * k[j + 5] + ai * k[j + 4];
    const w = weight[i];
    const a = w * (ar * ar + ai * ai);
    const x = 2 * w * (ar * tr + ai * ti);
    const y = 2 * w * (ai * tr - ar * ti);
    const t = w * (tr * tr + ti * ti);
    const p = w * power[i];
    xx += x * x;
    xy += x * y;
    yy += y * y;
    xa += x * a;
    ya += y * a;
    xt += x * t;
    yt += y * t;
    xp += x * p;
    yp += y * p;
    aa += a * a;
    at += a * t;
    ap += a * p;
    sr += k[j + 4];
    si += k[j + 5];
  }
  sr /= states;
  si /= states;

  // Each of the columns p, a and t, regressed on x and y.
  const inverse = 1 / (xx * yy - xy * xy);
  const px = (yy * xp - xy * yp) * inverse;
  const py = (xx * yp - xy * xp) * inverse;
  const ax = (yy * xa - xy * ya) * inverse;
  const ay = (xx * ya - xy * xa) * inverse;
  const tx = (yy * xt - xy * yt) * inverse;
  const ty = (xx * yt - xy * xt) * inverse;

  // u = u0 − q·u1 and v = v0 − q·v1
  const free = fit.levelWeight === 0;
  const unexplained = aa - xa * ax - ya * ay;
  const u0 = free ? (ap - xa * px - ya * py) / unexplained : fit.knownLevel;
  const u1 = free ? (at - xa * tx - ya * ty) / unexplained : 0;
  const x0 = px - u0 * ax;
  const y0 = py - u0 * ay;
  const x1 = tx - u1 * ax;
  const y1 = ty - u1 * ay;

  const square = x1 * x1 + y1 * y1 + u1;
  const half = x0 * x1 + y0 * y1 + u0 / 2;
  const constant = x0 * x0 + y0 * y0;
  // Noise can push the roots off the real axis where they nearly meet; their real part is then the closest approach.
  const discriminant = half * half - square * constant;
  const larger = half + Math.sqrt(Math.max(0, discriminant));

  for (let root = 0; root < 4; root += 2) {
    const q = root === 0 && discriminant > 0 ? constant / larger : larger / square;
    // Γ = v / (u + s·v)
    const vx = x0 - q * x1;
    const vy = y0 - q * y1;
    const dr = u0 - q * u1 + sr * vx - si * vy;
    const di = sr * vy + si * vx;
    const inverseSquare = 1 / (dr * dr + di * di);
    roots[root] = (vx * dr + vy * di) * inverseSquare;
    roots[root + 1] = (vy * dr - vx * di) * inverseSquare;
  }
  return at / aa;
}
