// Which of the project's standards are still valid, and which were measured together, in one round.
import { loadTitle } from "../../core/standards/load.ts";
import { whyStale } from "./dependencies.ts";
import type { ProjectSettings } from "./schema/settings.ts";
import type { StandardEntry } from "./schema/stored-characterization.ts";

type Settings = Readonly<ProjectSettings>;

/** Standards that are measured within this time of each other belong to one round. */
const ONE_ROUND_MS = 3600e3;

export function freshStandards(settings: Settings): StandardEntry[] {
  return settings.characterization.standards.filter(({ basis }) => !whyStale(settings, basis));
}

const latestRound = (standards: StandardEntry[]): number => Math.max(0, ...standards.map(({ round }) => round));

/** The standards in use that date from before the latest round. The bench may have drifted since. */
export function olderStandards(settings: Settings): StandardEntry[] {
  const fresh = freshStandards(settings);
  return fresh.filter(({ round }) => round < latestRound(fresh));
}

/** A new round begins when a load of the latest round is measured again, or after a long wait. */
export function roundOf(settings: Settings, load: string, takenAt: string): number {
  const fresh = freshStandards(settings);
  const round = latestRound(fresh);
  const latest = fresh.filter((standard) => standard.round === round);
  const waited = latest.every((standard) => Date.parse(takenAt) - Date.parse(standard.takenAt) > ONE_ROUND_MS);
  return round + Number(latest.length > 0 && (waited || latest.some((standard) => standard.load === load)));
}

/** Undefined where all were measured together. */
export function describeOlder(settings: Settings): string | undefined {
  const older = olderStandards(settings);
  if (older.length === 0) return undefined;
  const names = (standards: StandardEntry[]): string => standards.map(({ load }) => loadTitle(load)).join(", ");
  const newer = freshStandards(settings).filter((standard) => !older.includes(standard));
  const [subject, them] = older.length > 1 ? [`s ${names(older)} are`, "them"] : [` ${names(older)} is`, "it"];
  return `the standard${subject} older than ${names(newer)}, and the bench may have drifted in between; measure ${them} again, or drop ${them}`;
}

/** Takes these loads' standards out of use. Their readings stay on disk. */
export function dropStandards({ characterization, wizard }: ProjectSettings, loads: readonly string[]): void {
  characterization.standards = characterization.standards.filter(({ load }) => !loads.includes(load));
  wizard.takes = wizard.takes.filter(({ job }) => !(job.kind === "standard" && loads.includes(job.load)));
}
