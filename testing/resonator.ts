// A resonator as a circuit: a series R, L and C behind a lossy line. It shares no algebra with the fit.
import { add, complex, div, mul, ONE, polar, sub } from "../core/math/complex.ts";
import { traceOf } from "../core/network/trace.ts";

/** Impedances are normalized to the line's. `delay` is the round trip, in seconds. */
export function resonatorGamma(hertz, { frequency, unloadedQ, coupling, delay = 0, size = 1, phase = 0 }) {
  const [omega, resistance] = [2 * Math.PI * hertz, 1 / coupling];
  const inductance = (unloadedQ * resistance) / (2 * Math.PI * frequency);
  const capacitance = 1 / ((2 * Math.PI * frequency) ** 2 * inductance);
  const impedance = complex(resistance, omega * inductance - 1 / (omega * capacitance));
  return mul(div(sub(impedance, ONE), add(impedance, ONE)), polar(size, phase - omega * delay));
}

/** With `noise` in each part of Γ. */
export function resonatorTrace(frequencies, resonator, noise = 0, random) {
  const jitter = () => (noise ? noise * random.normal() : 0);
  return traceOf(frequencies, (hertz) => add(resonatorGamma(hertz, resonator), complex(jitter(), jitter())));
}

export const truthOf = ({ frequency, unloadedQ, coupling }) => ({
  frequency,
  loadedQ: unloadedQ / (1 + coupling),
  unloadedQ,
  coupling,
});

/**
 * A coupling from 0.05 to 20, swept off centre over 2 to 30 linewidths, behind a line whose phase changes by up to 2π.
 */
export function drawResonator(random) {
  const between = (least, most) => least * (most / least) ** random.uniform();
  const own = { frequency: between(1e9, 100e9), unloadedQ: between(2000, 50_000), coupling: between(0.05, 20) };
  const span = (between(2, 30) * own.frequency) / truthOf(own).loadedQ;
  const start = own.frequency - span * (0.35 + 0.3 * random.uniform());
  const line = { delay: random.uniform() / span, size: between(0.6, 1), phase: 2 * Math.PI * random.uniform() };
  const points = Math.round(between(101, 401));
  const frequencies = Float64Array.from({ length: points }, (_, i) => start + (span * i) / (points - 1));
  return { resonator: { ...own, ...line }, frequencies, noise: between(0.0005, 0.005) };
}
