// The bench that a study runs on, at one frequency: an ideal one, or a measured one with its loss or shift changed.
import type { Calibration } from "../calibration/calibration.ts";
import { type Characterization, modelOn } from "../calibration/characterization.ts";
import type { Measurement } from "../calibration/measurement.ts";
import type { Readings } from "../detector/readings.ts";
import type { Warn } from "../errors.ts";
import { blend } from "../estimation/standing-wave.ts";
import { abs, absSquared, arg, complex, div, mul, polar, scale, sub, ZERO } from "../math/complex.ts";
import { mean, median } from "../math/statistics.ts";
import { roundTrip, type StateTerms, termsAt } from "../model/model.ts";
import { DEGREE } from "../units.ts";
import type { StudySettings } from "./settings.ts";

export interface MeasuredBench {
  terms: StateTerms[];
  /** The study settings that describe this bench unchanged. A reduced system has no coupling. */
  own: Pick<StudySettings, "loss" | "span" | "states"> & { coupling?: number };
}

const meanDb = (magnitudes: number[]): number => 20 * Math.log10(mean(magnitudes));
const ratioOf = (terms: StateTerms) => div(roundTrip(terms), terms.a);

/** The unwrapped phase of each state's round trip, relative to the first state's, in radians. */
function phasesOf(terms: readonly StateTerms[]): number[] {
  let total = 0;
  return terms.map((each, state) => (total += state > 0 ? arg(div(ratioOf(each), ratioOf(terms[state - 1]))) : 0));
}

export function measuredBench(characterization: Characterization, hertz: number, warn: Warn): MeasuredBench {
  const model = modelOn(characterization, Float64Array.of(hertz), warn);
  const terms = Array.from({ length: model.states }, (_, state) => termsAt(model, 0, state));
  const phases = phasesOf(terms);
  return {
    terms,
    own: {
      states: terms.length,
      loss: -meanDb(terms.map((each) => abs(ratioOf(each)))) / 2,
      span: (Math.max(...phases) - Math.min(...phases)) / DEGREE / 2,
      coupling: characterization.system.reduced ? undefined : meanDb(terms.map(({ a }) => abs(a))),
    },
  };
}

/** A reading's noise in a sweep, as a share of what a match reads. */
export function relativeNoise({ forward }: Calibration, { level, noise }: Measurement, readings: Readings): number {
  const { states, weight } = forward.linearize(readings);
  const matched = weight.map((each, i) => {
    const point = Math.floor(i / states);
    return each * level[point] * absSquared(termsAt(forward.model, point, i % states).a);
  });
  return noise / median(matched.filter((each) => each > 0));
}

/** The SNR that has this relative noise, at a coupling in dB. With C = 1 a match reads |S31|². */
export const snrOf = (noise: number, coupling: number): number => -20 * Math.log10(noise) - coupling;

/**
 * The states of the studied bench: ideal, or interpolated from a measured one and scaled to the settings' loss, shift
 * and coupling.
 */
export function studyTerms(
  { states, spacing, loss, span, coupling }: StudySettings,
  measured?: MeasuredBench,
): StateTerms[] {
  const shares = Array.from({ length: states }, (_, state) => (state / (states - 1)) ** spacing);
  const direct = 10 ** (coupling / 20);
  if (!measured) {
    return shares.map((share) => ({
      a: complex(direct),
      b: polar(direct * 10 ** (-loss / 10), -2 * span * share * DEGREE),
      s: ZERO,
    }));
  }

  const { terms, own } = measured;
  const phases = phasesOf(terms);
  const gain = direct / mean(terms.map(({ a }) => abs(a)));
  return shares.map((share) => {
    const position = share * (terms.length - 1);
    const state = Math.min(terms.length - 2, Math.floor(position));
    const between = blend(terms[state], terms[state + 1], position - state);
    const phase = phases[state] + (position - state) * (phases[state + 1] - phases[state]);
    const trip = mul(roundTrip(between), polar(gain * 10 ** ((own.loss - loss) / 10), phase * (span / own.span - 1)));
    const a = scale(between.a, gain);
    return { a, b: sub(trip, mul(a, between.s)), s: between.s };
  });
}
