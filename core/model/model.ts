// A system as the constants a, b and s of each state's reading, whatever the source and the detector reflect.
import { InputError, type Warn } from "../errors.ts";
import { add, arg, complex, type Complex, conj, div, mul, ONE, sub, ZERO } from "../math/complex.ts";
import { sum } from "../math/statistics.ts";
import { sameFrequency, sameGrid } from "../network/grid.ts";
import { type Network, parameterAt } from "../network/network.ts";
import { resampleNetwork } from "../network/resample.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import type { System } from "./system.ts";

export interface Model {
  frequencies: Float64Array;
  states: number;
  /** Laid out as `[point][state][a.re, a.im, b.re, b.im, s.re, s.im]`. */
  coefficients: Float64Array;
  /** Where each state lies along the shifter's phase, from −1 to 1. */
  places: Float64Array;
  /** Where errors have been put in: the coefficients before that. */
  characterized?: Float64Array;
  /** Derivatives by ln f, as `[point][state][ln |a|², ln |ρ/a|, arg(ρ/a), s.re, s.im]`. */
  rates?: Float64Array;
  /** The part of ρ that does not pass through S32, as `[point][state][re, im]`. */
  bypass?: Float64Array;
}

export const RATES = 5;

/** One state at one frequency. */
export interface StateTerms {
  a: Complex;
  b: Complex;
  s: Complex;
}

/** The reflections that the system sees at ports 1 and 3, on the model's grid. Absent behind an isolator. */
export interface Terminations {
  source?: Trace;
  detector?: Trace;
}

export function termsAt({ states, coefficients: c }: Model, point: number, state: number): StateTerms {
  const at = 6 * (point * states + state);
  return { a: complex(c[at], c[at + 1]), b: complex(c[at + 2], c[at + 3]), s: complex(c[at + 4], c[at + 5]) };
}

export function modelOf(
  frequencies: Float64Array,
  states: number,
  terms: (point: number, state: number) => StateTerms,
): Model {
  const coefficients = new Float64Array(6 * states * frequencies.length);
  const middle: StateTerms[] = [];
  for (let state = 0; state < states; state++) {
    for (let point = 0; point < frequencies.length; point++) {
      const { a, b, s } = terms(point, state);
      coefficients.set([a.re, a.im, b.re, b.im, s.re, s.im], 6 * (point * states + state));
    }
    middle.push(terms(frequencies.length >> 1, state));
  }
  return { frequencies, states, coefficients, places: placesOf(middle) };
}

/**
 * States that step one way are followed in their order, which may go round the circle more than once. In any other order,
 * the range is taken to end at the widest gap between their phases.
 */
function placesOf(states: readonly StateTerms[]): Float64Array {
  const phases = Float64Array.from(states, (terms) => arg(mul(roundTrip(terms), conj(terms.a))));
  const forward = (from: number, to: number): number => (to - from + 4 * Math.PI) % (2 * Math.PI);
  const steps = phases.subarray(1).map((phase, k) => forward(phases[k], phase + Math.PI) - Math.PI);
  const gaps = phases.map((phase, k) =>
    Math.min(...phases.filter((_, j) => j !== k).map((other) => forward(other, phase))),
  );
  const start = phases[gaps.indexOf(Math.max(...gaps))];
  const ordered = steps.every((step) => step * Math.sign(sum(steps)) > -0.05);
  const along = phases.map((phase, k) => (ordered ? sum(steps.subarray(0, k)) : forward(start, phase)));
  const [low, high] = [Math.min(...along), Math.max(...along)];
  return along.map((phase) => (2 * (phase - low)) / (high - low) - 1 || 0);
}

/** `take` is given each array that runs along the grid, and how many values it has for each point. */
export function mapPoints(model: Model, take: (values: Float64Array, width: number) => Float64Array): Model {
  const { frequencies, states, coefficients, characterized, rates, bypass } = model;
  return {
    ...model,
    frequencies: take(frequencies, 1),
    coefficients: take(coefficients, 6 * states),
    characterized: characterized && take(characterized, 6 * states),
    rates: rates && take(rates, RATES * states),
    bypass: bypass && take(bypass, 2 * states),
  };
}

/** Points `first` up to but not including `end`, sharing the model's memory. */
export function sliceModel(model: Model, first: number, end: number): Model {
  if (end - first === model.frequencies.length) return model;
  return mapPoints(model, (values, width) => values.subarray(width * first, width * end));
}

/** The wave that passes through the device and back: S21·S32 behind isolators. */
export function roundTrip({ a, b, s }: StateTerms): Complex {
  return add(b, mul(a, s));
}

export function reduceSystem(
  system: System,
  frequencies: Float64Array,
  { source, detector }: Terminations,
  warn: Warn,
): Model {
  if (system.reduced && (source || detector)) {
    throw new InputError("a reduced system already holds the source and detector reflections; leave those files out");
  }
  // `modelOf` goes state by state, so only one is held on the new grid.
  let held: { state: number; network: Network } | undefined;
  return modelOf(frequencies, system.states.length, (point, state) => {
    if (held?.state !== state) held = { state, network: stateOn(system.states[state], frequencies, warn) };
    if (!source && !detector) return isolated(held.network, point);
    return terminate(
      held.network,
      point,
      source ? valueAt(source, point) : ZERO,
      detector ? valueAt(detector, point) : ZERO,
    );
  });
}

/** One state's network on a grid. A run of its own points, as a sub-band is, shares its memory. */
export function stateOn(network: Network, frequencies: Float64Array, warn: Warn): Network {
  const first = network.frequencies.findIndex((hertz) => sameFrequency(hertz, frequencies[0]));
  const [end, width] = [first + frequencies.length, 2 * network.ports ** 2];
  return first >= 0 && sameGrid(network.frequencies.subarray(first, end), frequencies)
    ? { ...network, frequencies, s: network.s.subarray(width * first, width * end) }
    : resampleNetwork("the system", network, frequencies, warn);
}

/** S31 + S21·S32·Γ / (1 − S22·Γ), over one denominator. */
function isolated(network: Network, point: number): StateTerms {
  const a = parameterAt(network, point, 3, 1);
  const s = parameterAt(network, point, 2, 2);
  return { a, b: sub(mul(parameterAt(network, point, 2, 1), parameterAt(network, point, 3, 2)), mul(a, s)), s };
}

/**
 * With a1 = 1 + Γs·b1 and a3 = Γd·b3, the waves b1 and b3 follow from a 2×2 system, once for the source's wave and
 * once for a unit wave a2 returned by the device. Then b3 = direct + back·a2 and b2 = forward + s·a2, and
 * a2 = Γ·b2 gives b3 = direct + forward·back·Γ / (1 − s·Γ).
 */
function terminate(network: Network, point: number, source: Complex, detector: Complex): StateTerms {
  const S = (to: number, from: number): Complex => parameterAt(network, point, to, from);
  const [m11, m13] = [sub(ONE, mul(S(1, 1), source)), mul(S(1, 3), detector)];
  const [m31, m33] = [mul(S(3, 1), source), sub(ONE, mul(S(3, 3), detector))];
  const determinant = sub(mul(m11, m33), mul(m13, m31));

  const drivenFrom = (port: number): { b2: Complex; b3: Complex } => {
    const b1 = div(add(mul(m33, S(1, port)), mul(m13, S(3, port))), determinant);
    const b3 = div(add(mul(m31, S(1, port)), mul(m11, S(3, port))), determinant);
    return { b2: add(S(2, port), add(mul(S(2, 1), mul(source, b1)), mul(S(2, 3), mul(detector, b3)))), b3 };
  };
  const { b2: forward, b3: direct } = drivenFrom(1);
  const { b2: s, b3: back } = drivenFrom(2);
  return { a: direct, b: sub(mul(forward, back), mul(direct, s)), s };
}
