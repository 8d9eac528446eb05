// What each step of the characterization depends on. `DEPENDS_ON.calibration` must include every aspect that is listed
// here for a system, a detector table or a standard.
import type { Job, Route } from "../../core/characterization/index.ts";
import { type Aspects, type Basis, basisOf } from "./dependencies.ts";
import type { ProjectSettings } from "./schema/settings.ts";

const states: Aspects = ["bench", "states", "channels", "shifter"];
const detector: Aspects = ["bench", "channels", "maps", "source", "detector", "instrumentSettings", "power"];
const readings: Aspects = [...states, ...detector];
const characterized: Aspects = [...readings, "detectorLaw", "system"];

/** A bench check or a verification applies to the very instruments used, so it depends on their addresses too. */
export const ACQUISITION_DEPENDS_ON: Record<Job["kind"], Aspects> = {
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

/** A system found from power readings includes the reflections of the source and the detector. */
const fromPower: Aspects = [...states, "guide", "maps", "source", "detector", "detectorLaw"];

/**
 * A new address or settling time leaves a system and a detector table valid. The Verify step checks that they still
 * fit.
 */
export const SYSTEM_DEPENDS_ON: Record<Route, Aspects> = {
  vna: states,
  files: ["states"],
  s21: [...states, "guide"],
  power: fromPower,
  slide: fromPower,
};

/**
 * Connection repeatability, noise and drift belong to the hardware, so a new system, new standards or a narrower sweep
 * leave them valid.
 */
export const QUALIFICATION_DEPENDS_ON: Aspects = [...readings, "guide"];

export const TABLE_DEPENDS_ON: Aspects = ["bench", "channels", "detector"];

/**
 * A project with no control port does not know that its instruments are simulated. A step that was taken on them is
 * then tied to their addresses, so that it is never used with real instruments of the same models.
 */
export function stepBasis(settings: Readonly<ProjectSettings>, aspects: Aspects, simulated = false): Basis {
  const unknown = simulated && settings.bench.kind === "instruments" && settings.instruments.controlPort === undefined;
  return basisOf(settings, unknown ? [...aspects, "addresses"] : aspects);
}
