// With a coherent VNA across P1 and P3, each state gives Γ by itself (the thesis's equation 18):
//
//   Γ = (S21m − S31) / (S21·S32 + S22·(S21m − S31))
import { measureReadings } from "../calibration/calibration.ts";
import { type Characterization, characterizationCoverage, modelOn } from "../calibration/characterization.ts";
import type { Measurement } from "../calibration/measurement.ts";
import { InputError, type Warn } from "../errors.ts";
import { flag } from "../estimation/quality.ts";
import { absSquared, add, distance, div, mul, scale, sub, ZERO } from "../math/complex.ts";
import { mean, rms, sum } from "../math/statistics.ts";
import { roundTrip, termsAt } from "../model/model.ts";
import { checkStateCount } from "../model/system.ts";
import { overlap, sameGrid } from "../network/grid.ts";
import { decibels, sliceTrace, type Trace, traceOf, valueAt } from "../network/trace.ts";

interface S21Estimates {
  /** The states' values, averaged. A point is flagged where they disagree. */
  analytic: Trace & { quality: Uint8Array };
  /** From |S21|² alone, as a power detector would give it. */
  iterative: Measurement;
  /** The rms distance between the two. */
  difference: number;
}

/** How each estimate's file names its correction. */
export const S21_CORRECTIONS = {
  analytic: "none (analytic, from complex S21)",
  iterative: "free (from the magnitude of S21)",
};

export const describeDifference = (difference: number): string =>
  `The analytic and the iterative Γ differ by ${difference.toPrecision(2)} rms.`;

/** If the states' Γ scatter by more than this (rms), S21 was not measured with the system's phase and level. */
const LARGEST_SCATTER = 0.05;

/** `transmissions` holds S21 for each state. `name` is theirs, for messages. */
export function gammaFromS21(
  characterization: Characterization,
  name: string,
  transmissions: readonly Trace[],
  warn: Warn,
): S21Estimates {
  checkStateCount(characterization.system, name, transmissions.length);
  const own = transmissions[0].frequencies;
  if (!transmissions.every(({ frequencies }) => sameGrid(frequencies, own))) {
    throw new InputError(`${name}: the states are on different frequencies; measure them all with one sweep`);
  }
  const span = overlap({ name, frequencies: own }, characterizationCoverage(characterization, "dB"), warn);
  const measured = transmissions.map((trace) => sliceTrace(trace, ...span));
  const { frequencies } = measured[0];
  const model = modelOn(characterization, frequencies, warn);

  const quality = new Uint8Array(frequencies.length);
  const gamma = traceOf(frequencies, (_, point) => {
    const states = measured.map((trace, state) => {
      const terms = termsAt(model, point, state);
      const returned = sub(valueAt(trace, point), terms.a);
      return {
        gamma: div(returned, add(roundTrip(terms), mul(terms.s, returned))),
        weight: absSquared(roundTrip(terms)),
      };
    });
    const total = sum(states.map(({ weight }) => weight));
    const average = states.reduce((all, { gamma, weight }) => add(all, scale(gamma, weight / total)), ZERO);
    if (!(mean(states.map(({ gamma }) => distance(gamma, average) ** 2)) < LARGEST_SCATTER ** 2))
      flag(quality, point, "poor-fit");
    return average;
  });

  const states = measured.length;
  const values = Float64Array.from({ length: frequencies.length * states }, (_, i) =>
    decibels(valueAt(measured[i % states], Math.floor(i / states))),
  );
  const input = { characterization: { ...characterization, detector: undefined }, standards: [] };
  const iterative = measureReadings(input, name, { frequencies, states, unit: "dB", values }, warn).measurement;
  const difference = rms(frequencies.map((_, at) => distance(valueAt(gamma, at), valueAt(iterative, at))));
  if (quality.some(Boolean)) {
    warn(
      "the states give different Γ; the analytic form needs the VNA's correction on, and a system with its true phase and level",
    );
  }
  return { analytic: { ...gamma, quality }, iterative, difference };
}
