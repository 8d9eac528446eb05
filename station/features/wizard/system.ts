// The System step: from a route's sweeps to the project's system.
import {
  characterize,
  type Characterized,
  type Job,
  jobLoad,
  jobTitle,
  type LoadTransmission,
  type SystemMeasurements,
  MOST_POSITIONS,
  PAIR_NAMES,
  type PowerBench,
  type Route,
  type TwoPortSet,
  USUAL_POSITIONS,
} from "../../../core/characterization/index.ts";
import { ignoreWarnings, InputError, onceEach, type Warn } from "../../../core/errors.ts";
import type { Finding } from "../../../core/finding.ts";
import { writeSystem } from "../../../core/formats/system.ts";
import { budgetOf, withMeasured } from "../../../core/model/index.ts";
import { parameter } from "../../../core/network/network.ts";
import { PROGRAM } from "../../../core/version.ts";
import { outlineBench } from "../../bench/outline.ts";
import { openDetectorLaw, storeSystemFiles } from "../../project/characterization-files.ts";
import { chosenLoads, kitTolerance, openKit, portOf } from "../../project/kit.ts";
import { measuredInForce } from "../../project/qualification.ts";
import { openProjectLoad } from "../../project/loads.ts";
import type { Project } from "../../project/project.ts";
import { type Basis, whyStale } from "../../project/dependencies.ts";
import { type ProjectSettings, evenFrequencies } from "../../project/schema/settings.ts";
import type { Acquisition } from "../../project/schema/wizard.ts";
import { stepBasis, SYSTEM_DEPENDS_ON } from "../../project/step-dependencies.ts";
import type { ComputationScope, StoredProject } from "../../project/stored.ts";
import {
  freshAcquisition,
  freshAcquisitions,
  openLoadAcquisition,
  openVnaAcquisition,
  slideMoves,
} from "../../project/acquisitions.ts";

export interface DerivedSystem {
  route: Route;
  files: { name: string; text: string }[];
  reduced: boolean;
  /** The known loads that went into it. */
  loads?: string[];
  basis: Basis;
  findings: Finding[];
}

/** Whether the system's transmissions have their true magnitude. Power readings give them only up to a factor. */
export function isScaled({ characterization: { system } }: Readonly<ProjectSettings>): boolean {
  return system?.route !== "power" && system?.route !== "slide";
}

/** The connections that a route needs, in order. */
export function routeJobs(settings: Readonly<ProjectSettings>, route: Route): Job[] {
  if (route === "files") return [];
  if (route === "vna") return PAIR_NAMES.map((pair) => ({ kind: route, pair }));
  const known = chosenLoads(settings, route).map((load): Job => ({ kind: route === "slide" ? "power" : route, load }));
  if (route !== "slide") return known;
  const taken = freshAcquisitions(settings, "slide");
  const last = Math.max(0, ...taken.map(({ job }) => (job.kind === "slide" ? job.index : 0)));
  const positions = taken.at(-1)?.slide?.enough ? last : Math.min(MOST_POSITIONS, Math.max(last + 1, USUAL_POSITIONS));
  return [...known, ...Array.from({ length: positions + 1 }, (_, index): Job => ({ kind: "slide", index }))];
}

export async function openConnections(
  project: StoredProject,
  takes: readonly Acquisition[],
): Promise<Partial<TwoPortSet>> {
  const set: Partial<TwoPortSet> = {};
  for (const take of takes) if (take.job.kind === "vna") set[take.job.pair] = await openVnaAcquisition(project, take);
  return set;
}

export function openTransmissions(project: StoredProject, takes: readonly Acquisition[]): Promise<LoadTransmission[]> {
  return Promise.all(
    takes.map(async (take) => ({
      name: jobTitle(take.job),
      load: await openProjectLoad(project, jobLoad(take.job)!, ignoreWarnings),
      tolerance: kitTolerance(project.settings, jobLoad(take.job)!),
      states: (await openVnaAcquisition(project, take)).map((network) => parameter(network, 2, 1)),
    })),
  );
}

export async function deriveSystem(project: ComputationScope, route: Exclude<Route, "files">): Promise<DerivedSystem> {
  const { settings } = project;
  const takes = routeJobs(settings, route).flatMap((job) => {
    const take = freshAcquisition(settings, job);
    // The fit itself says whether the slide's positions so far are enough.
    if (!take && jobLoad(job) === "slide" && slideMoves(settings) > 0) return [];
    if (!take)
      throw new InputError(`${jobTitle(job)} has not been measured with the present settings; measure it first`);
    return take;
  });
  const warnings: Finding[] = [];
  const warn = onceEach((message) => warnings.push({ level: "warning", message }));
  const bench = route === "vna" || route === "s21" ? portOf(settings) : await openPowerBench(project, warn);
  const measured = await openMeasured(project, route, takes);
  const made = characterize(measured, { ...bench, kit: await openKit(project) }, warn, project.progress);
  const loads = route === "vna" ? undefined : [...new Set(takes.map(({ job }) => jobLoad(job)!))];
  const simulated = takes.some((take) => take.simulated ?? outlineBench(settings).simulated);
  return { ...written(settings, route, { ...made, findings: [...made.findings, ...warnings] }, simulated), loads };
}

async function openMeasured(project: StoredProject, route: Route, takes: Acquisition[]): Promise<SystemMeasurements> {
  if (route === "vna") return { twoPorts: (await openConnections(project, takes)) as TwoPortSet };
  if (route === "s21") return { transmissions: await openTransmissions(project, takes) };
  const inOrder = project.settings.wizard.takes.filter((take) => takes.includes(take));
  return { powers: await Promise.all(inOrder.map((take) => openLoadAcquisition(project, take))) };
}

export async function openPowerBench(project: StoredProject, warn: Warn): Promise<PowerBench> {
  const { settings } = project;
  const { budget } = settings.correction;
  return {
    detector: await openDetectorLaw(project, evenFrequencies(settings.sweep), warn),
    guide: portOf(settings).guide,
    budget: withMeasured(budgetOf(budget === "none" ? "ordinary" : budget), measuredInForce(settings)),
    slideMovesInward: true,
  };
}

export function written(
  settings: Readonly<ProjectSettings>,
  route: Route,
  { system, origin, findings }: Characterized,
  simulated = false,
): DerivedSystem {
  const basis = stepBasis(settings, SYSTEM_DEPENDS_ON[route], simulated);
  const { description } = outlineBench(settings);
  const source = route === "files" ? [] : [`Bench: ${description}${simulated ? " (SIMULATED)" : ""}`];
  const comments = [PROGRAM, `From ${origin}`, ...source, `Control values: ${settings.bench.states.join(" ")}`];
  return { route, files: writeSystem(system, comments), reduced: Boolean(system.reduced), basis, findings };
}

/** The files go into a new folder before project.json refers to it, so a kill leaves the old system intact. */
export async function storeSystem(
  project: Project,
  { route, files, reduced, loads, basis, findings }: DerivedSystem,
): Promise<void> {
  const folder = await storeSystemFiles(project, files);
  await project.update((settings) => {
    const changed = whyStale(settings, basis);
    if (changed) throw new InputError(`${changed} while the system was being worked out; make it again`);
    settings.characterization.system = { folder, takenAt: new Date().toISOString(), route, loads, basis, findings };
    if (!reduced) settings.wizard.measured = { folder, basis };
  });
}
