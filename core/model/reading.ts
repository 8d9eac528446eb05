// What every bench reads, in each state at each frequency:
//
//   law(C·|a + b·Γ|² / |1 − s·Γ|²) = law(C·|a + ρ·G|²),   ρ = b + a·s,   G = Γ / (1 − s·Γ)
//
// An error acts at one of a few sites in it. This gives the reading for any errors, and its sensitivity at every site.
// Nothing is divided by a, since a six-port's detector may have no direct wave.
import { LAW_TERMS, LawBasis, levelAt, logPower, stepOf } from "../detector/channels.ts";
import type { Powers } from "../detector/law.ts";
import { absSquared, add, type Complex, mul, ONE, sub } from "../math/complex.ts";
import type { Trace } from "../network/trace.ts";
import { type Model, RATES, type StateTerms } from "./model.ts";

/** A complex site has two places: its real part here, and its imaginary part in the next. The build inlines an enum. */
export enum Site {
  /** Complex: added to Γ, ln Γ, ln ρ, ρ, a and s. */
  gamma = 0,
  logGamma = 2,
  logRoundTrip = 4,
  roundTrip = 6,
  direct = 8,
  match = 10,
  /** Complex, of which the real part is added to the power. */
  power = 12,
  /** ln C. */
  level = 14,
  /** The phase of the part of ρ that passes through S32. */
  line = 15,
  /** ln f. */
  frequency = 16,
  /** Added to the reading, as a share of a typical one. */
  reading = 17,
  /** The share of the last reading that is left in this one; and in the first state's. */
  lag = 18,
  firstLag = 19,
  /** The first of the terms of the detector's law. */
  law = 20,
}

export const SITES = Site.law + LAW_TERMS + 1;

/** A typical reading, about which the detector's errors are counted: as a power, and in the readings' noise unit. */
export interface TypicalReading {
  power: number;
  reading: number;
  /** The typical power at a reference detector. */
  sourceLevel?: number;
}

export function typicalReadingOf(sweeps: readonly Powers[]): TypicalReading {
  let [powers, readings, levels, count] = [0, 0, 0, 0];
  for (const { power, weight, sourceLevel } of sweeps) {
    for (let i = 0; i < power.length; i++) {
      if (!(weight[i] > 0 && power[i] > 0)) continue;
      powers += power[i];
      readings += weight[i] * power[i];
      if (sourceLevel) levels += sourceLevel[i];
      count++;
    }
  }
  return {
    power: powers / count || 1,
    reading: readings / count || 1,
    ...(levels > 0 && { sourceLevel: levels / count }),
  };
}

/** A sweep's readings, with the Γ and C at which the model is evaluated. */
export interface Sweep {
  model: Model;
  powers: Powers;
  gamma: Trace;
  level: Float64Array;
  reference: TypicalReading;
  /** dΓ / d(ln f), of a known load. */
  gammaRate?: Trace;
  /** The least |Γ| that the load is assumed to have at a harmonic. */
  outOfBand?: number;
}

/** The power at the detector for C = 1, with no errors. */
export function modelPower({ a, b, s }: StateTerms, gamma: Complex): number {
  return absSquared(add(a, mul(b, gamma))) / absSquared(sub(ONE, mul(s, gamma)));
}

/** Of each state: a, ρ and s; ln C; and d(ρ) by `roundTrip` and by `line`. */
export const TERMS = 11;

/** One point of a sweep. It is reused from point to point, so that nothing is allocated. */
export class Reading {
  /** As `[state][site]`: the errors, and the change in the weighted reading by each. */
  readonly errors: Float64Array;
  readonly sensitivities: Float64Array;
  /** By state: the weighted reading, or 0 where none was taken. */
  readonly value: Float64Array;
  /** As `[state][TERMS]`, with the errors in them. */
  readonly terms: Float64Array;
  private readonly law?: LawBasis;

  /** Leaving out the law's ripple, or the law, saves time. */
  constructor(
    readonly states: number,
    law: "none" | "smooth" | "ripple",
  ) {
    this.errors = new Float64Array(SITES * states);
    this.sensitivities = new Float64Array(SITES * states);
    this.value = new Float64Array(states);
    this.terms = new Float64Array(TERMS * states);
    if (law !== "none") this.law = new LawBasis(law === "ripple");
  }

  /** Puts the errors into the bench's own terms. */
  // prettier-ignore
  perturb({ coefficients: k, rates, bypass }: Model, point: number): void {
    const { errors: e, terms, states } = this;
    for (let state = 0, i = point * states, at = 0, t = 0; state < states; state++, i++, at += SITES, t += TERMS) {
      const ar = k[6 * i], ai = k[6 * i + 1], sr = k[6 * i + 4], si = k[6 * i + 5];
      let tr = k[6 * i + 2] + ar * sr - ai * si + e[at + Site.roundTrip];
      let ti = k[6 * i + 3] + ar * si + ai * sr + e[at + Site.roundTrip + 1];
      // The line rotates ρ, less what returns by way of a reflecting source.
      const br = bypass ? bypass[2 * i] : 0, bi = bypass ? bypass[2 * i + 1] : 0;
      const line = e[at + Site.line];
      const lc = line === 0 ? 1 : Math.cos(line), ls = line === 0 ? 0 : Math.sin(line);
      const pr = (tr - br) * lc - (ti - bi) * ls, pi = (tr - br) * ls + (ti - bi) * lc;
      tr = pr + br;
      ti = pi + bi;

      const detuning = rates ? e[at + Site.frequency] : 0, r = RATES * i;
      const loss = e[at + Site.logRoundTrip] + (detuning && detuning * rates![r + 1]);
      const phase = e[at + Site.logRoundTrip + 1] + (detuning && detuning * rates![r + 2]);
      const magnitude = loss === 0 ? 1 : Math.exp(loss);
      const cos = phase === 0 ? magnitude : magnitude * Math.cos(phase), sin = phase === 0 ? 0 : magnitude * Math.sin(phase);
      terms[t] = ar + e[at + Site.direct];
      terms[t + 1] = ai + e[at + Site.direct + 1];
      terms[t + 2] = tr * cos - ti * sin;
      terms[t + 3] = tr * sin + ti * cos;
      terms[t + 4] = sr + e[at + Site.match] + (detuning && detuning * rates![r + 3]);
      terms[t + 5] = si + e[at + Site.match + 1] + (detuning && detuning * rates![r + 4]);
      terms[t + 6] = e[at + Site.level] + (detuning && detuning * rates![r]);
      terms[t + 7] = cos * lc - sin * ls;
      terms[t + 8] = sin * lc + cos * ls;
      terms[t + 9] = -pr * sin - pi * cos;
      terms[t + 10] = pr * cos - pi * sin;
    }
  }

  // prettier-ignore
  evaluate({ model, powers, gamma, level, reference, gammaRate }: Sweep, point: number): void {
    this.perturb(model, point);
    const { errors: e, sensitivities: d, terms, value, states, law } = this;
    const { rates } = model;
    // Γ's errors are the same in every state.
    const magnitude = e[Site.logGamma] === 0 ? 1 : Math.exp(e[Site.logGamma]), angle = e[Site.logGamma + 1];
    const cos = angle === 0 ? magnitude : magnitude * Math.cos(angle), sin = angle === 0 ? 0 : magnitude * Math.sin(angle);
    const lx = gamma.re[point] * cos - gamma.im[point] * sin, ly = gamma.re[point] * sin + gamma.im[point] * cos;
    const fx = gammaRate ? gammaRate.re[point] : 0, fy = gammaRate ? gammaRate.im[point] : 0;
    const x = lx + e[Site.gamma] + fx * e[Site.frequency], y = ly + e[Site.gamma + 1] + fy * e[Site.frequency];
    let first = -1, firstPower = 0, lastPower = 0;

    for (let state = 0, i = point * states, at = 0, t = 0; state < states; state++, i++, at += SITES, t += TERMS) {
      const weight = powers.weight[i];
      if (!(weight * level[point] > 0)) {
        d.fill(0, at, at + SITES);
        value[state] = 0;
        continue;
      }
      // q = 1 / (1 − s·Γ), G = Γ·q, and the wave w = a + ρ·G
      const tr = terms[t + 2], ti = terms[t + 3];
      const dr = 1 - terms[t + 4] * x + terms[t + 5] * y, di = terms[t + 4] * y + terms[t + 5] * x;
      const inverse = 1 / (dr * dr + di * di), qr = dr * inverse, qi = di * inverse;
      const gr = x * qr - y * qi, gi = x * qi + y * qr;
      const wr = terms[t] + tr * gr - ti * gi, wi = terms[t + 1] + tr * gi + ti * gr;
      const c = terms[t + 6] === 0 ? level[point] : level[point] * Math.exp(terms[t + 6]);
      const clean = c * (wr * wr + wi * wi);
      let power = clean + e[at + Site.power];
      let slope = weight;
      if (law) {
        law.evaluate(logPower((power / reference.power) * levelAt(powers, i, reference.sourceLevel)), e, at + Site.law);
        const gain = law.logGain === 0 ? 1 : Math.exp(law.logGain);
        power *= gain;
        slope *= gain * (1 + law.slope);
        const read = (weight * power) / (powers.lawSlope ? powers.lawSlope[i] : 1);
        if (law.count > 2) d.fill(0, at + Site.law, at + SITES);
        for (let k = law.count - 1; k >= 0; k--) d[at + Site.law + law.terms[k]] = read * law.values[k];
      }

      // A change dw in the wave adds Re(m·dw), with m = 2·C·w*.
      const mr = 2 * slope * c * wr, mi = -2 * slope * c * wi;
      const ur = mr * gr - mi * gi, ui = mr * gi + mi * gr;
      const pr = ur * tr - ui * ti, pi = ur * ti + ui * tr;
      const hr = mr * tr - mi * ti, hi = mr * ti + mi * tr;
      const q2r = qr * qr - qi * qi, q2i = 2 * qr * qi;
      const vr = hr * q2r - hi * q2i, vi = hr * q2i + hi * q2r;
      const nr = pr * gr - pi * gi, ni = pr * gi + pi * gr;
      d[at + Site.gamma] = vr;
      d[at + Site.gamma + 1] = -vi;
      d[at + Site.logGamma] = vr * lx - vi * ly;
      d[at + Site.logGamma + 1] = -vr * ly - vi * lx;
      d[at + Site.logRoundTrip] = pr;
      d[at + Site.logRoundTrip + 1] = -pi;
      d[at + Site.roundTrip] = ur * terms[t + 7] - ui * terms[t + 8];
      d[at + Site.roundTrip + 1] = -ur * terms[t + 8] - ui * terms[t + 7];
      d[at + Site.direct] = mr;
      d[at + Site.direct + 1] = -mi;
      d[at + Site.match] = nr;
      d[at + Site.match + 1] = -ni;
      d[at + Site.power] = slope;
      d[at + Site.level] = slope * clean;
      d[at + Site.line] = ur * terms[t + 9] - ui * terms[t + 10];
      const r = RATES * i;
      d[at + Site.frequency] = rates
        ? slope * clean * rates[r] + pr * rates[r + 1] - pi * rates[r + 2] + nr * rates[r + 3] - ni * rates[r + 4] + vr * fx - vi * fy
        : 0;
      d[at + Site.reading] = reference.reading * (powers.precision ? powers.precision[i] : 1);
      d[at + Site.lag] = first < 0 ? 0 : weight * stepOf(lastPower, power, powers.evenInDb);
      d[at + Site.firstLag] = 0;
      value[state] = weight * power + d[at + Site.reading] * e[at + Site.reading] + d[at + Site.lag] * e[at + Site.lag];
      if (first < 0) {
        first = state;
        firstPower = power;
      }
      lastPower = power;
    }
    if (first < 0) return;
    // The reading before the first state's was the last state's at the frequency before, which is nearly this one's.
    const at = SITES * first + Site.firstLag;
    d[at] = powers.weight[point * states + first] * stepOf(lastPower, firstPower, powers.evenInDb);
    value[first] += d[at] * e[at];
  }
}
