// The project's kit of known loads.
import { type LoadRoute, usualKit } from "../../core/characterization/index.ts";
import { ignoreWarnings, InputError } from "../../core/errors.ts";
import { NOMINAL_OHMS } from "../../core/network/network.ts";
import { parseGuide } from "../../core/network/waveguide.ts";
import { kindOfLoad, splitPosition } from "../../core/standards/kit-load.ts";
import {
  type Load,
  loadName,
  loadReflection,
  notALoad,
  parseNamedLoad,
  type Port,
  requireKnown,
  loadTitle,
} from "../../core/standards/load.ts";
import { openProjectLoad } from "./loads.ts";
import type { Project } from "./project.ts";
import { changedAspects } from "./dependencies.ts";
import { type ProjectSettings, sweepFrequencies } from "./schema/settings.ts";
import type { StandardEntry } from "./schema/stored-characterization.ts";
import type { KitEntry } from "./schema/wizard.ts";
import type { StoredProject } from "./stored.ts";

export function kitOf({ wizard, bench, sweep }: Readonly<ProjectSettings>): KitEntry[] {
  return wizard.kit ?? usualKit(parseGuide(bench.guide), sweep.stopHz).map((load) => ({ load }));
}

export function kitTolerance(settings: Readonly<ProjectSettings>, load: string): number | undefined {
  return kitOf(settings).find((entry) => entry.load === load)?.tolerance;
}

export function chosenLoads(settings: Readonly<ProjectSettings>, route: LoadRoute): string[] {
  const kit = kitOf(settings).map(({ load }) => load);
  const chosen =
    settings.wizard.loads[route] ??
    (route === "slide"
      ? kit.filter((load) => kindOfLoad(load) === "match").slice(0, 1)
      : kit.slice(0, { s21: 3, power: 6 }[route]));
  // The sliding-short route always includes the plate (a flush short), so it is not listed again.
  return kit.filter((load) => chosen.includes(load) && !(route === "slide" && load === "short"));
}

export function portOf({ bench }: Readonly<ProjectSettings>): Port {
  return { guide: parseGuide(bench.guide), referenceOhms: NOMINAL_OHMS };
}

/**
 * Checks that a load's Γ is known across the whole sweep, and returns its canonical name. A sliding load's position is
 * accepted only with `asStandard`.
 */
export async function checkedLoad(project: StoredProject, text: string, asStandard = false): Promise<string> {
  const named = parseNamedLoad(text);
  if (!named && !text.includes("/")) throw notALoad(text);
  const { settings } = project;
  const load = await openProjectLoad(project, text, ignoreWarnings);
  if (!asStandard) requireKnown(load);
  loadReflection(load, sweepFrequencies(settings.sweep), portOf(settings), ignoreWarnings);
  return named ? loadName(named) : text;
}

/** The kit's loads of known Γ that exist in this guide. */
export async function openKit(project: StoredProject): Promise<Load[]> {
  const { settings } = project;
  const loads = await Promise.all(kitOf(settings).map(({ load }) => openProjectLoad(project, load, ignoreWarnings)));
  return loads.filter(
    ({ kind }) => kind !== "sliding-load" && kind !== (portOf(settings).guide?.kind === "tem" ? "air" : "open"),
  );
}

export async function checkedKit(project: StoredProject, entries: readonly KitEntry[]): Promise<KitEntry[]> {
  const known = kitOf(project.settings).map(({ load }) => load);
  const kit: KitEntry[] = [];
  for (const entry of entries) {
    const load = known.includes(entry.load) ? entry.load : await checkedLoad(project, entry.load, true);
    if (kit.some((other) => other.load === load)) throw new InputError(`${loadTitle(load)} is in the kit already`);
    const loads = known.includes(load) ? [load] : await positionsOf(project, load, entries);
    kit.push(...loads.map((each) => ({ ...entry, load: each })));
  }
  return kit;
}

const USUAL_POSITIONS = 5;

/** A new sliding load enters the kit as five positions. Adding it again adds one more position. */
async function positionsOf(project: StoredProject, load: string, kit: readonly KitEntry[]): Promise<string[]> {
  const opened = await openProjectLoad(project, load, ignoreWarnings);
  if (opened.kind !== "sliding-load" || opened.position) return [load];
  const others = kit.map((entry) => splitPosition(entry.load)).filter((other) => other.load === load);
  const last = Math.max(0, ...others.map(({ position = 0 }) => position));
  return Array.from({ length: last > 0 ? 1 : USUAL_POSITIONS }, (_, i) => `${load}:${last + i + 1}`);
}

/**
 * One load of the kit replaced by another. `same` is true where only the name or the revision differs, and not the
 * definition.
 */
export interface LoadReplacement {
  from: string;
  to: string;
  same: boolean;
}

/** Moves what was measured with a load to its new name. If the definition has changed, marks that as stale instead. */
function replaceLoad(settings: ProjectSettings, { from, to, same }: LoadReplacement): void {
  const { wizard, characterization, checks } = settings;
  const { system, standards } = characterization;
  const renamed = (load: string): string => (load === from ? to : load);
  for (const route of ["s21", "power", "slide"] as const) wizard.loads[route] &&= wizard.loads[route].map(renamed);
  checks.load &&= renamed(checks.load);
  const dependent = [
    ...standards.filter(({ load }) => load === from),
    ...wizard.takes.filter(({ job }) => "load" in job && job.load === from),
    ...(system?.loads?.includes(from) ? [system] : []),
  ];
  for (const step of dependent) {
    const { [from]: wasStale, ...others } = step.basis?.definitions ?? {};
    if (!same || wasStale) step.basis = { ...step.basis, definitions: { ...others, [same ? to : from]: true } };
    if (!same) continue;
    if ("job" in step) Object.assign(step.job, { load: to });
    else if ("load" in step) step.load = to;
    else step.loads = step.loads!.map(renamed);
  }
}

/** Whether a standard was measured under a definition that the kit has since replaced. */
export const isSuperseded = (settings: Readonly<ProjectSettings>, { basis }: StandardEntry): boolean =>
  changedAspects(settings, basis).includes("definitions");

/** A standard that is already measured takes its load's new tolerance. */
export async function setKit(
  project: Project,
  kit: KitEntry[],
  replacements: readonly LoadReplacement[] = [],
): Promise<void> {
  await project.update((settings) => {
    for (const replacement of replacements) replaceLoad(settings, replacement);
    for (const standard of settings.characterization.standards) {
      const entry = kit.find(({ load }) => load === standard.load);
      if (entry && entry.tolerance !== kitTolerance(settings, entry.load)) standard.tolerance = entry.tolerance;
    }
    settings.wizard.kit = kit;
  });
}

/**
 * False for air, an open and a data sheet's coefficients, which each belong to one kind of line, and for a file, which
 * has one band.
 */
export const suitsAnyLine = (load: string): boolean => !/[/=]|^(air|open)$/.test(load);
