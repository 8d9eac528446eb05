import type { Powers } from "../detector/law.ts";
import { absSquared, add, arg, type Complex, conj, div, mul, polar, scale, sub } from "../math/complex.ts";
import { mean } from "../math/statistics.ts";
import { type Model, roundTrip, type StateTerms, termsAt } from "../model/model.ts";
import { modelPower } from "../model/reading.ts";

export interface Circle {
  centre: Complex;
  radius: number;
}

/** The standing wave at one frequency. Power is relative to what a matched load would give, averaged over the states. */
export interface StandingWave {
  /** Per state; NaN where it was not read. */
  measured: number[];
  fitted: number[];
  /** The fitted wave between the states, against the state's number (from 1). A NaN parts the channels. */
  curve: { state: number[]; power: number[] };
  /** The Γ that the model was fitted with, and per state every Γ that would have given its reading. */
  gamma: Complex;
  loci: (Circle | undefined)[];
}

const STEPS_PER_STATE = 8;

/** `powers` holds this one point; `gamma` and `level` are what the estimator fitted to it. */
export function standingWave(model: Model, point: number, powers: Powers, gamma: Complex, level: number): StandingWave {
  const terms = Array.from({ length: model.states }, (_, state) => termsAt(model, point, state));
  const matched = mean(terms.map(({ a }) => absSquared(a)));
  const { channels = 1 } = powers;
  const settings = model.states / channels;
  const curve: StandingWave["curve"] = { state: [], power: [] };
  for (let channel = 0; channel < channels && settings > 1; channel++) {
    if (channel > 0) Object.values(curve).forEach((values) => values.push(NaN));
    for (let step = 0; step <= (settings - 1) * STEPS_PER_STATE; step++) {
      const position = step / STEPS_PER_STATE;
      const setting = Math.min(settings - 2, Math.floor(position));
      const [from, to] = [setting, setting + 1].map((each) => terms[each * channels + channel]);
      curve.state.push(position * channels + channel + 1);
      curve.power.push(modelPower(blend(from, to, position - setting), gamma) / matched);
    }
  }
  return {
    measured: terms.map((_, state) => (powers.weight[state] > 0 ? powers.power[state] / (level * matched) : NaN)),
    fitted: terms.map((each) => modelPower(each, gamma) / matched),
    gamma,
    loci: terms.map((each, state) => (powers.weight[state] > 0 ? locus(each, powers.power[state] / level) : undefined)),
    curve,
  };
}

/** |a + b·Γ|² = p·|1 − s·Γ|² is k·|Γ|² + 2·Re(m·Γ) + |a|² − p = 0, with k = |b|² − p·|s|² and m = a*·b + p·s. */
function locus({ a, b, s }: StateTerms, power: number): Circle | undefined {
  const k = absSquared(b) - power * absSquared(s);
  const centre = scale(conj(add(mul(conj(a), b), scale(s, power))), -1 / k);
  const radius = Math.sqrt(absSquared(centre) - (absSquared(a) - power) / k);
  return Number.isFinite(radius) ? { centre, radius } : undefined;
}

/** A shifter set part of the way between two states: ρ is interpolated in phase, and the rest linearly. */
export function blend(from: StateTerms, to: StateTerms, share: number): StateTerms {
  const straight = (p: Complex, q: Complex): Complex => add(p, scale(sub(q, p), share));
  // Only the phase against the direct wave matters, and an inferred system knows no other.
  const aligned = polar(1, arg(mul(from.a, conj(to.a))));
  const [start, end] = [roundTrip(from), mul(roundTrip(to), aligned)];
  const phase = arg(mul(end, conj(start)));
  const trip = mul(straight(start, div(end, polar(1, phase))), polar(1, phase * share));
  const [a, s] = [straight(from.a, mul(to.a, aligned)), straight(from.s, to.s)];
  return { a, b: sub(trip, mul(a, s)), s };
}
