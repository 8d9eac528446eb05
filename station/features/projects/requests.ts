// New, Open, Recent and Save As. A window names a project, or has its host ask the user: it never sends a path of its own.
import { join } from "node:path";
import * as z from "zod";
import { InputError, quoted } from "../../../core/errors.ts";
import { PRESET_NAMES } from "../../../core/presets.ts";
import { requireBelowCeiling } from "../../../drivers/mapped.ts";
import { noParams, query, request } from "../../ground/request.ts";
import { hasWindow, type ProjectChoice } from "../../project/first.ts";
import { isProject, isVacant } from "../../project/folder.ts";
import {
  homeProjects,
  type ProjectEntry,
  projectsFolder,
  recentProjects,
  rememberProject,
} from "../../project/home.ts";
import { safeFileName } from "../../project/paths.ts";
import { typedShape } from "../../project/schema/kept.ts";
import { presetSettings, projectName, sweepShape } from "../../project/schema/settings.ts";
import type { Services } from "../services.ts";

export interface ProjectList {
  /** Whether the host has a folder dialog. Without one, projects are made in `projectsFolder`. */
  hasFolderDialog: boolean;
  projectsFolder: string;
  inProjectsFolder: ProjectEntry[];
  recent: ProjectEntry[];
}

/** Each request that switches answers false if the user cancelled the host's dialog. */
export function projectRequests(
  { project, kept, bench, live, recorder }: Pick<Services, "project" | "kept" | "bench" | "live" | "recorder">,
  options: ProjectChoice,
  showLastSweep: () => Promise<unknown>,
) {
  const stop = async (): Promise<void> => {
    await bench.disconnect();
    await recorder.close();
    await kept.settled();
  };
  const leave = async (): Promise<void> => {
    await stop();
    live.last.forget();
  };
  const switched = async (root: string | undefined, go: (root: string) => Promise<void>): Promise<boolean> => {
    if (root === undefined) return false;
    bench.requireFree();
    await go(root);
    if (!hasWindow(options)) return true;
    await rememberProject({ name: project.settings.name, folder: project.folder! });
    await showLastSweep();
    return true;
  };
  const placeFor = async (name: string): Promise<string | undefined> => {
    if (!options.chooseFolder) return join(projectsFolder(), safeFileName(name));
    const chosen = await options.chooseFolder("create");
    if (chosen === undefined || (await isVacant(chosen))) return chosen;
    if (await isProject(chosen)) throw new InputError(`${chosen}: this folder holds a project; choose another`);
    return join(chosen, safeFileName(name));
  };
  const listed = async (folder: string): Promise<string> => {
    const known = [...(await recentProjects()), ...(await homeProjects())];
    if (known.some((entry) => entry.folder === folder)) return folder;
    throw new InputError(`${quoted(folder)} is not among the listed projects`);
  };
  const chosen = (): Promise<string | undefined> => {
    if (!options.chooseFolder) throw new InputError("there is no folder dialog here; open one of the listed projects");
    return options.chooseFolder("open");
  };

  return {
    "project.list": query(noParams, async (): Promise<ProjectList> => ({
      hasFolderDialog: options.chooseFolder !== undefined,
      projectsFolder: projectsFolder(),
      inProjectsFolder: await homeProjects(),
      recent: await recentProjects(),
    })),

    "project.new": request(
      z.strictObject({ name: projectName, preset: z.enum(PRESET_NAMES) }),
      async ({ name, preset }) =>
        switched(await placeFor(name), (root) => project.switchToNew(root, presetSettings(preset, name), leave)),
    ),

    /** Takes a folder that `project.list` gave; with none, the host asks. */
    "project.open": request(z.string().max(4096).optional(), async (folder) =>
      switched(await (folder === undefined ? chosen() : listed(folder)), (root) => project.switchTo(root, leave)),
    ),

    "project.saveAs": request(z.strictObject({ name: projectName }), async ({ name }) =>
      switched(await placeFor(name), (root) => project.switchToCopy(root, name, stop)),
    ),

    /** Keeps what was typed or chosen on a screen. */
    "kept.set": query(typedShape.partial(), async (typed) => {
      for (const name of typedShape.keyof().options) if (typed[name] !== undefined) await kept.set(name, typed[name]);
    }),

    /** A start, a stop or a number of points makes the sweep linear, unless `segments` come with it. */
    "project.setSweep": request(sweepShape.partial(), (change) =>
      project.update(({ sweep, bench, instruments: { ratings } }) => {
        if (change.powerDbm !== undefined && bench.kind === "instruments")
          requireBelowCeiling(ratings, "source", change.powerDbm);
        if ((change.startHz ?? change.stopHz ?? change.points) !== undefined) delete sweep.segments;
        Object.assign(sweep, change);
      }),
    ),
  };
}
