import type { Powers } from "../detector/law.ts";
import { type Readings, sliceReadings } from "../detector/readings.ts";
import { about, ignoreWarnings, InputError, type Warn } from "../errors.ts";
import { mean } from "../math/statistics.ts";
import { checkStateCount } from "../model/system.ts";
import { type Coverage, overlap } from "../network/grid.ts";
import type { Trace } from "../network/trace.ts";
import { type Load, loadCoverage, loadReflection, withCovarianceInPort } from "../standards/load.ts";
import { withoutState } from "./bad-state.ts";
import {
  type Characterization,
  characterizationCoverage,
  devicePort,
  type Forward,
  forwardOn,
} from "./characterization.ts";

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

/** Dividing by a reference detector changes C, so all sweeps need one, or none. `referred` is whether `others` has one. */
export function requireSameReference({ name, readings }: Standard, referred: boolean, others: string): void {
  if (Boolean(readings.reference) === referred) return;
  const [has, lacks] = referred ? [others, name] : [name, others];
  throw new InputError(`${has} has a reference detector's readings, and ${lacks} has none; take both in the same way`);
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
    load: withCovarianceInPort(standard.load, devicePort(characterization)),
    model,
    linearize,
    powers,
    known: loadReflection(standard.load, frequencies, devicePort(characterization), warn),
  };
}

function withReadings(standard: ModelledStandard, readings: Readings): ModelledStandard {
  return readings === standard.readings ? standard : { ...standard, readings, powers: standard.linearize(readings) };
}

export function withoutStandardState(standard: ModelledStandard, state: number | undefined): ModelledStandard {
  return withReadings(standard, withoutState(standard.readings, state));
}

/** A load that reflects less than this shows no phase. */
export const MATCHED = 0.03;

export function meanMagnitude({ re, im }: Trace): number {
  return mean(re.map((x, point) => Math.hypot(x, im[point])));
}

/** The standard that sets C: the less it reflects, the less C depends on the rest of the model. */
export function leastReflective(standards: readonly ModelledStandard[]): ModelledStandard {
  return standards.reduce((best, standard) =>
    meanMagnitude(standard.known) < meanMagnitude(best.known) ? standard : best,
  );
}
