// What each step of the characterization rests on. RESTS_ON.calibration must take in all that a system or a standard names.
import type { Job, Route } from "../../core/characterization/index.ts";
import { type Aspects, type Basis, basisOf } from "./rests-on.ts";
import type { ProjectSettings } from "./schema/settings.ts";

const states: Aspects = ["bench", "states", "channels", "shifter"];
const detector: Aspects = ["bench", "channels", "maps", "source", "detector", "instrumentSettings", "power"];
const readings: Aspects = [...states, ...detector];
const characterized: Aspects = [...readings, "detectorLaw", "system"];

/** A check vouches for the very instruments that it was made with, so it rests on their addresses too. */
export const TAKE_RESTS_ON: Record<Job["kind"], Aspects> = {
  bench: [...readings, "guide", "addresses"],
  detector: [...detector, "frequencies"],
  vna: [...states, "frequencies"],
  s21: [...states, "frequencies"],
  power: [...readings, "frequencies"],
  slide: [...readings, "guide", "frequencies"],
  review: [...characterized, "guide"],
  standard: characterized,
  qualify: [...readings, "guide", "frequencies", "averages"],
  verify: [...characterized, "guide", "addresses", "standards", "tolerances", "correction", "budget"],
};

/** A system from power takes in the reflections of the source and the detector. */
const fromPower: Aspects = [...states, "guide", "maps", "source", "detector", "detectorLaw"];

/** A system and a detector's table outlast a new address or settling time. The Verify step shows whether they still hold. */
export const SYSTEM_RESTS_ON: Record<Route, Aspects> = {
  vna: states,
  files: ["states"],
  s21: [...states, "guide"],
  power: fromPower,
  slide: fromPower,
};

/** Flanges, noise and drift are the hardware's, so their sizes outlast a new system, new standards and a narrower sweep. */
export const QUALIFICATION_RESTS_ON: Aspects = [...readings, "guide"];

export const TABLE_RESTS_ON: Aspects = ["bench", "channels", "detector"];

/**
 * A project with no control port does not know that its instruments are simulated. What they gave then holds only at
 * their addresses, so that it is never used on real instruments of the same models.
 */
export function stepBasis(settings: Readonly<ProjectSettings>, aspects: Aspects, simulated = false): Basis {
  const unknown = simulated && settings.bench.kind === "instruments" && settings.instruments.controlPort === undefined;
  return basisOf(settings, unknown ? [...aspects, "addresses"] : aspects);
}
