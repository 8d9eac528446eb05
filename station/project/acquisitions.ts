// The wizard's finished sweeps: which of them are still valid, and their files.
import type { Standard } from "../../core/calibration/index.ts";
import { type Job, jobLoad, jobTitle, sameJob } from "../../core/characterization/index.ts";
import { ignoreWarnings } from "../../core/errors.ts";
import { readOneNetwork, requirePorts } from "../../core/formats/networks/read.ts";
import { twoPortFileName } from "../../core/formats/two-port-set.ts";
import type { Network } from "../../core/network/network.ts";
import { openReadings, parseFile } from "../ground/inputs.ts";
import { kitTolerance } from "./kit.ts";
import { openProjectLoad } from "./loads.ts";
import type { ProjectSettings } from "./schema/settings.ts";
import type { Acquisition } from "./schema/wizard.ts";
import { whyStale } from "./dependencies.ts";
import type { StoredProject } from "./stored.ts";

/** Oldest first. */
export function freshAcquisitions(settings: Readonly<ProjectSettings>, kind?: Job["kind"]): Acquisition[] {
  return settings.wizard.takes.filter(({ job, basis }) => (!kind || job.kind === kind) && !whyStale(settings, basis));
}

export function freshAcquisition(settings: Readonly<ProjectSettings>, job: Job): Acquisition | undefined {
  return freshAcquisitions(settings).find((acquisition) => sameJob(acquisition.job, job));
}

/** How often the slide has been moved for the positions in use. */
export function slideMoves(settings: Readonly<ProjectSettings>): number {
  return Math.max(0, ...freshAcquisitions(settings, "slide").map(({ slide }) => slide?.moves ?? 0));
}

export function vnaFilePath({ job, path }: Pick<Acquisition, "job" | "path">, state: number): string {
  return `${path}/${job.kind === "vna" ? twoPortFileName(state, job.pair) : `state-${state + 1}.s2p`}`;
}

function openVnaFile(project: StoredProject, path: string): Promise<Network> {
  return parseFile(project.path(path), ignoreWarnings, (text, warn, name) =>
    requirePorts(readOneNetwork({ name, text }, warn), 2),
  );
}

/** One two-port for each control value. The acquisition must not be stale, or the states may differ. */
export function openVnaAcquisition(project: StoredProject, acquisition: Acquisition): Promise<Network[]> {
  return Promise.all(
    project.settings.bench.states.map((_, state) => openVnaFile(project, vnaFilePath(acquisition, state))),
  );
}

export async function openLoadAcquisition(project: StoredProject, { job, path }: Acquisition): Promise<Standard> {
  const load = jobLoad(job)!;
  return {
    name: jobTitle(job),
    readings: await openReadings(project.path(path), ignoreWarnings),
    load:
      job.kind === "slide" && job.index > 0
        ? { kind: "slide", depth: job.depth }
        : await openProjectLoad(project, load, ignoreWarnings),
    tolerance: kitTolerance(project.settings, load),
  };
}
