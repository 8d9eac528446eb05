// The user's own data: the folder where projects go by default, and the list of recent ones.
import { readdir } from "node:fs/promises";
import { homedir } from "node:os";
import { isAbsolute, join, resolve } from "node:path";
import * as z from "zod";
import { naturalOrder } from "../../core/formats/state-order.ts";
import { replaceFile } from "../ground/disk.ts";
import { isProject } from "./folder.ts";
import { readJsonFile, toJson } from "./json-file.ts";

const MOST_RECENT = 10;

const recentSchema = z.array(z.object({ name: z.string(), folder: z.string().refine(isAbsolute) }));

export type ProjectEntry = z.output<typeof recentSchema>[number];

export function homeFolder(): string {
  const { STANDWAVE_HOME, APPDATA, XDG_DATA_HOME } = process.env;
  if (STANDWAVE_HOME) return resolve(STANDWAVE_HOME);
  if (process.platform === "win32") return join(APPDATA || join(homedir(), "AppData", "Roaming"), "Standwave");
  if (process.platform === "darwin") return join(homedir(), "Library", "Application Support", "Standwave");
  return resolve(XDG_DATA_HOME || join(homedir(), ".local", "share"), "standwave");
}

export function projectsFolder(): string {
  return join(homeFolder(), "projects");
}

const recentFile = (): string => join(homeFolder(), "recent.json");

/** The projects in the projects folder, under their folders' names. */
export async function homeProjects(): Promise<ProjectEntry[]> {
  const names = await readdir(projectsFolder()).catch((): string[] => []);
  const entries = names.sort(naturalOrder).map((name) => ({ name, folder: join(projectsFolder(), name) }));
  const found = await Promise.all(entries.map(({ folder }) => isProject(folder)));
  return entries.filter((_, i) => found[i]);
}

/** The last opened comes first. A list that is missing or damaged is empty. */
export function recentProjects(): Promise<ProjectEntry[]> {
  return readJsonFile(recentFile(), recentSchema).catch(() => []);
}

/** Puts a project at `place` in the list. The list is a convenience, so failing to save it stops nothing. */
export async function rememberProject(entry: ProjectEntry, place = 0): Promise<void> {
  const others = (await recentProjects()).filter(({ folder }) => folder !== entry.folder);
  await replaceFile(recentFile(), toJson(others.toSpliced(place, 0, entry).slice(0, MOST_RECENT))).catch(() => {});
}
