// Layers as transmission lines, for a wave of one transverse wavenumber κ. In each, kz² = k²εμ − κ². Admittances are
// multiplied by ω·μ₀, so that a TE wave's is kz / μ and a TM wave's k²ε / kz.
import type { Complex } from "../math/complex.ts";

export interface Slab {
  thickness: number;
  /** ε′ − jε″. */
  permittivity: Complex;
  /** μ′ − jμ″, where it is not 1. */
  permeability?: Complex;
}

/** The voltage and current of the TE wave, then of the TM wave, each as real and imaginary parts. */
type Fields = Float64Array;

/** The result of `takeRoot`. These loops run millions of times in a fit, so they allocate nothing. */
const root = new Float64Array(2);

/** Takes kz from kz², on the branch that decays or travels along +z. */
function takeRoot(re: number, im: number): void {
  const larger = Math.sqrt((Math.sqrt(re * re + im * im) + Math.abs(re)) / 2) || 1e-100;
  const smaller = Math.abs(im) / (2 * larger);
  root[0] = (im > 0 ? -1 : 1) * (re > 0 ? larger : smaller);
  root[1] = -(re > 0 ? smaller : larger);
}

export function startAtMetal(fields: Fields): void {
  fields.fill(0);
  fields[2] = fields[6] = 1;
}

/** A wave that leaves into air. κ² is `re` + j·`im`, and `im` is not negative. */
export function startInAir(fields: Fields, k: number, re: number, im: number): void {
  takeRoot(k * k - re, -im);
  fields[0] = 1;
  fields[1] = fields[7] = 0;
  fields[2] = fields[4] = root[0];
  fields[3] = fields[5] = root[1];
  fields[6] = k * k;
}

/** V and I become (1 + q)·V + (1 − q)·Z·I and (1 + q)·I + (1 − q)·Y·V, with q = exp(−2j·kz·d): only their ratio matters. */
// prettier-ignore
function step(f: Fields, at: number, cr: number, ci: number, zr: number, zi: number, yr: number, yi: number): void {
  const vr = f[at], vi = f[at + 1], ir = f[at + 2], ii = f[at + 3];
  f[at] = cr * vr - ci * vi + zr * ir - zi * ii;
  f[at + 1] = cr * vi + ci * vr + zr * ii + zi * ir;
  f[at + 2] = cr * ir - ci * ii + yr * vr - yi * vi;
  f[at + 3] = cr * ii + ci * ir + yr * vi + yi * vr;
}

/** Propagates the fields from behind the last slab to the front of the first. κ² is `re` + j·`im`. */
// prettier-ignore
export function propagateFields(fields: Fields, slabs: readonly Slab[], k: number, re: number, im: number, withTm: boolean): void {
  for (let i = slabs.length - 1; i >= 0; i--) {
    const { thickness, permittivity, permeability: mu } = slabs[i];
    const er = k * k * permittivity.re, ei = k * k * permittivity.im;
    if (mu) takeRoot(er * mu.re - ei * mu.im - re, er * mu.im + ei * mu.re - im);
    else takeRoot(er - re, ei - im);
    const kr = root[0], ki = root[1];
    const magnitude = Math.exp(2 * ki * thickness);
    const qr = magnitude * Math.cos(2 * kr * thickness), qi = -magnitude * Math.sin(2 * kr * thickness);
    // a = (1 − q) / kz and b = (1 − q)·kz.
    const over = 1 / (kr * kr + ki * ki);
    const ar = ((1 - qr) * kr - qi * ki) * over, ai = (-qi * kr - (1 - qr) * ki) * over;
    const br = (1 - qr) * kr + qi * ki, bi = (1 - qr) * ki - qi * kr;
    if (mu) {
      const per = 1 / (mu.re * mu.re + mu.im * mu.im);
      step(fields, 0, 1 + qr, qi, ar * mu.re - ai * mu.im, ar * mu.im + ai * mu.re, (br * mu.re + bi * mu.im) * per, (bi * mu.re - br * mu.im) * per);
    } else step(fields, 0, 1 + qr, qi, ar, ai, br, bi);
    if (!withTm) continue;
    const by = 1 / (er * er + ei * ei);
    step(fields, 4, 1 + qr, qi, (br * er + bi * ei) * by, (bi * er - br * ei) * by, ar * er - ai * ei, ar * ei + ai * er);
  }
}
