import type { Powers } from "../detector/law.ts";
import { type Readings, sliceReadings } from "../detector/readings.ts";
import { about, ignoreWarnings, type Warn } from "../errors.ts";
import { checkStateCount } from "../estimation/system.ts";
import { mean } from "../math/statistics.ts";
import { type Coverage, overlap } from "../network/grid.ts";
import type { Trace } from "../network/trace.ts";
import { type Load, loadCoverage, loadReflection } from "../standards/load.ts";
import { findBadState, withoutState } from "./bad-state.ts";
import {
  type Characterization,
  characterizationCoverage,
  devicePort,
  type Forward,
  forwardOn,
} from "./characterization.ts";
import { fitPowers } from "./measurement.ts";

/** A known load and the readings taken with it on the port. */
export interface Standard {
  /** For messages: usually the readings' file. */
  name: string;
  readings: Readings;
  load: Load;
  /** How far the real load's Γ may lie from its definition. Absent, the usual figure for its kind. */
  tolerance?: number;
}

/** A standard on its own frequencies, with the model there. */
export interface ModelledStandard extends Standard, Forward {
  powers: Powers;
  known: Trace;
}

/** The standard's readings, less the frequencies that the characterization or its own definition lacks. */
export function usableStandard(characterization: Characterization, standard: Standard): Standard {
  const { name, readings, load } = standard;
  checkStateCount(characterization.system, name, readings.states);
  const others = [...characterizationCoverage(characterization, readings.unit), ...loadCoverage(load)];
  const [first, end] = overlap({ name, frequencies: readings.frequencies }, others, ignoreWarnings);
  return { ...standard, readings: sliceReadings(readings, first, end) };
}

export function standardCoverage({ name, readings, load }: Standard): Coverage[] {
  return [...loadCoverage(load), { name, frequencies: readings.frequencies }];
}

export function modelStandard(characterization: Characterization, standard: Standard, warn: Warn): ModelledStandard {
  const { frequencies, unit } = standard.readings;
  const { model, linearize } = forwardOn(characterization, frequencies, unit, warn);
  const powers = about(standard.name, warn, () => linearize(standard.readings));
  return {
    ...standard,
    model,
    linearize,
    powers,
    known: loadReflection(standard.load, frequencies, devicePort(characterization), warn),
  };
}

export function withoutStandardState(standard: ModelledStandard, state: number | undefined): ModelledStandard {
  if (state === undefined) return standard;
  const readings = withoutState(standard.readings, state);
  return { ...standard, readings, powers: standard.linearize(readings) };
}

/** Looks for a bad state with the standards taken as unknown loads, and leaves it out of them all. */
export function screenStandards(standards: ModelledStandard[]): { standards: ModelledStandard[]; badState?: number } {
  const badState = findBadState(standards.map(({ model, powers }) => fitPowers(model, powers).residuals));
  return { standards: standards.map((standard) => withoutStandardState(standard, badState)), badState };
}

/** The standard that sets C: the less it reflects, the less C depends on the rest of the model. */
export function leastReflective(standards: readonly ModelledStandard[]): ModelledStandard {
  const size = ({ known }: ModelledStandard): number => mean(known.re.map((re, i) => Math.hypot(re, known.im[i])));
  return standards.reduce((best, standard) => (size(standard) < size(best) ? standard : best));
}
