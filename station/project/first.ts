// Which project a station starts in.
import { mkdir, mkdtemp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { ignoreWarnings, InputError } from "../../core/errors.ts";
import { onDisk } from "../ground/disk.ts";
import { ProjectFolder } from "./folder.ts";
import { projectsFolder, recentProjects, rememberProject } from "./home.ts";
import { ProjectInUse } from "./lock.ts";
import { presetSettings, type ProjectSettings } from "./schema/settings.ts";

export interface ProjectChoice {
  /** The project to open. Absent, a window reopens its last project, and anything else works in a scratch one. */
  projectFolder?: string;
  /** Shows the host's own folder dialog, and resolves to undefined if the user cancels. A browser has none. */
  chooseFolder?(purpose: "open" | "create"): Promise<string | undefined>;
  /** The window is a browser. Only a station with this or `chooseFolder` keeps a list of recent projects. */
  browser?: boolean;
}

export interface OpenProject {
  folder: ProjectFolder;
  settings: ProjectSettings;
  /** Deleted when it is closed. */
  scratch?: boolean;
  /**
   * What went wrong in opening it. No window is listening yet, so these are kept in the state and not sent as notices.
   */
  problems: string[];
}

export function hasWindow({ chooseFolder, browser }: ProjectChoice): boolean {
  return chooseFolder !== undefined || browser === true;
}

export async function openFolder(root: string): Promise<OpenProject> {
  const folder = new ProjectFolder(resolve(root));
  const problems: string[] = [];
  return { folder, settings: await folder.open((message) => problems.push(message)), problems };
}

/**
 * The named project. With no name, a window gets its last project or a new one, and a command gets a scratch project.
 */
export async function firstProject(options: ProjectChoice): Promise<OpenProject> {
  const named = options.projectFolder === undefined ? undefined : await openFolder(options.projectFolder);
  if (!hasWindow(options)) return named ?? scratchProject();

  const problems: string[] = [];
  let lastIsInUse = false;
  const failing = (what: string) => (error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    lastIsInUse ||= error instanceof ProjectInUse;
    problems.push(`${what} ${error.message}`);
    return undefined;
  };
  const last = (await recentProjects()).at(0);
  const project =
    named ??
    (last && (await openFolder(last.folder).catch(failing("The last project was not reopened.")))) ??
    (await untitledProject().catch(failing("This project will be lost unless you use Save As."))) ??
    (await scratchProject());
  // A second Standwave that found the last project in use lists its own project second, so that the first one's reopens
  // next time.
  if (!project.scratch)
    await rememberProject({ name: project.settings.name, folder: project.folder.root }, lastIsInUse ? 1 : 0);
  return { ...project, problems: [...problems, ...project.problems] };
}

async function untitledProject(): Promise<OpenProject> {
  for (let number = 1; ; number++) {
    const name = number === 1 ? "Untitled" : `Untitled ${number}`;
    const folder = new ProjectFolder(join(projectsFolder(), name));
    // Of two copies that start together, only one can make the folder.
    if (!(await onDisk(folder.root, () => mkdir(folder.root, { recursive: true })))) continue;
    const settings = presetSettings("x-band", name);
    await folder.fill(settings, undefined, ignoreWarnings);
    return { folder, settings, problems: [] };
  }
}

async function scratchProject(): Promise<OpenProject> {
  const folder = new ProjectFolder(await onDisk(tmpdir(), () => mkdtemp(join(tmpdir(), "standwave-"))));
  return { folder, settings: presetSettings("x-band", "Untitled"), scratch: true, problems: [] };
}
