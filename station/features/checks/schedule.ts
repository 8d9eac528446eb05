// The state of the checks: which is the reference, whether the last one failed, and when the next is due.
import { counted } from "../../../core/errors.ts";
import type { Check, CheckLog } from "../../project/checks.ts";
import { type Basis, basisOf, DEPENDS_ON, whyStale } from "../../project/dependencies.ts";
import type { ProjectSettings } from "../../project/schema/settings.ts";
import type { ChecksState } from "./state.ts";

type Settings = Readonly<ProjectSettings>;

/** Returning to earlier settings reuses their reference check, if it is among this many of the latest references. */
const REFERENCES_SEARCHED = 20;

export const usesStandards = ({ correction }: Settings): boolean => correction.mode !== "free";

/**
 * The settings that a reference check depends on. A new calibration needs a new reference. A new uncertainty budget
 * does not, since the reference's readings are corrected again at each check.
 */
export function referenceBasis(settings: Settings): Basis {
  const standards = usesStandards(settings) ? (["standards"] as const) : [];
  return basisOf(settings, [...DEPENDS_ON.readings, "detectorLaw", "system", "correction", ...standards]);
}

export function calibratedAt(settings: Settings): string | undefined {
  const { system, standards } = settings.characterization;
  const times = [...(system ? [system] : []), ...(usesStandards(settings) ? standards : [])];
  return times
    .map(({ takenAt }) => takenAt)
    .sort()
    .at(-1);
}

/** The check from which the next one's drift will be measured. */
export function referenceOf(settings: Settings, { checks }: CheckLog): Check | undefined {
  return checks
    .filter(({ basis, failure, load }) => basis && failure === undefined && load === settings.checks.load)
    .slice(-REFERENCES_SEARCHED)
    .findLast(({ basis }) => !whyStale(settings, basis));
}

export function scheduleOf(
  settings: Settings,
  log: CheckLog,
  now: number,
): Pick<ChecksState, "current" | "due" | "dueAt" | "unitsLeft" | "failure"> {
  const { load, everyMinutes, everyUnits } = settings.checks;
  const { last, checks } = log;
  if (load === null) return {};
  if (last?.load !== load) return { due: "this check standard has not been measured yet" };
  const reference = checks.findLast(({ takenAt }) => takenAt === last.reference);
  const changed = reference ? whyStale(settings, reference.basis) : "the reference is missing";
  if (changed) return { due: changed };
  if (last.failure !== undefined) {
    const lastGoodAt = checks.findLast(({ failure }) => failure === undefined)?.takenAt;
    return { current: last, failure: { reason: last.failure, lastGoodAt } };
  }
  const dueAt = everyMinutes === null ? undefined : Date.parse(last.takenAt) + everyMinutes * 60_000;
  const unitsLeft = everyUnits === null ? undefined : everyUnits - log.units;
  if (unitsLeft !== undefined && unitsLeft <= 0)
    return { current: last, due: `the last was ${counted(log.units, "unit")} ago` };
  if (dueAt !== undefined && dueAt <= now)
    return { current: last, due: `the last is over ${counted(everyMinutes!, "minute")} old` };
  return { current: last, dueAt, unitsLeft };
}
