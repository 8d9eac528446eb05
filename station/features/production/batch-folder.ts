// A batch's folder on disk, whose files change all together or not at all.
import { lstat, readdir, rm } from "node:fs/promises";
import * as z from "zod";
import { InputError } from "../../../core/errors.ts";
import { errorCode, isFile, listFilesIfAny, onDisk, renameOver } from "../../ground/disk.ts";
import { safeFileName } from "../../project/paths.ts";
import type { Project } from "../../project/project.ts";
import { readJsonFile, toJson } from "../../project/json-file.ts";

const PRODUCTION = "production";
/** Names the batch that owns the folder. A folder from the first release gets one when its batch is next opened. */
const NAME_FILE = "batch.json";
/** The prefix of draft files. No file that is named by a user begins with a dot. */
const DRAFT = ".storing-";
/**
 * The journal of a change. It is written after all the drafts, so a change that has one can be finished after a kill.
 */
const RENAMES = `${DRAFT}renames.json`;

const nameSchema = z.object({ name: z.string() });
const fileName = z.string().regex(/^[^/]+$/);
const renamesSchema = z.array(z.tuple([fileName, fileName]));

export type Rename = [from: string, to: string];

/**
 * A name's case-folded form. Windows and macOS treat names as equal if they differ only in case or in how an accent is
 * encoded.
 */
export const folded = (name: string): string => name.normalize("NFKC").toLowerCase().toUpperCase().normalize("NFKC");

function noneIfMissing(error: unknown): never[] {
  if (error instanceof InputError && errorCode(error.cause) === "ENOENT") return [];
  throw error;
}

export class BatchFolder {
  readonly inProject: string;
  readonly path: string;
  private readonly opened: number;

  private constructor(
    private readonly project: Project,
    readonly name: string,
  ) {
    this.opened = project.opened;
    this.inProject = `${PRODUCTION}/${name}`;
    this.path = project.path(this.inProject);
  }

  /**
   * Finds a batch's folder, or chooses a free name for it, without creating it. The batch `Lot 7/1` gets the folder
   * `Lot 7_1`, and `Lot 7:1` then gets `Lot 7_1 (2)`.
   */
  static async of(project: Project, batch: string): Promise<BatchFolder> {
    const names = await folderNames(project);
    const first = safeFileName(batch);
    for (const name of names.filter((each) => each === first || each.replace(/ \(\d+\)$/, "") === first)) {
      const folder = new BatchFolder(project, name);
      const owner = await folder.owner();
      if (owner === undefined ? name === first : owner === batch) return folder;
    }
    const taken = new Set(names.map(folded));
    for (let count = 1; ; count++) {
      const name = count === 1 ? first : `${first} (${count})`;
      if (!taken.has(folded(name))) return new BatchFolder(project, name);
    }
  }

  /** The batch folders that have been modified since `time`, in milliseconds since the epoch. */
  static async changedSince(project: Project, time: number): Promise<BatchFolder[]> {
    const folders: BatchFolder[] = [];
    for (const name of await folderNames(project)) {
      const path = `${project.path(PRODUCTION)}/${name}`;
      if ((await onDisk(path, () => lstat(path))).mtimeMs >= time) folders.push(new BatchFolder(project, name));
    }
    return folders;
  }

  pathOf(name: string): string {
    return this.project.path(this.inside(name));
  }

  names(): Promise<string[]> {
    return listFilesIfAny(this.path);
  }

  has(name: string): Promise<boolean> {
    return isFile(this.pathOf(name));
  }

  write(name: string, content: string | Uint8Array): Promise<void> {
    return this.project.writeFile(this.inside(name), content);
  }

  /** The file to add that marks this folder as `batch`'s, or no file if the folder is marked already. */
  async claim(batch: string): Promise<Record<string, string>> {
    return (await this.has(NAME_FILE)) ? {} : { [NAME_FILE]: toJson({ name: batch }) };
  }

  /**
   * Removes and renames files, then adds `files` in their order. New content is first written as drafts, so a full disk
   * changes nothing.
   */
  async change(files: Record<string, string>, renames: Rename[] = [], removed: string[] = []): Promise<void> {
    const steps: Rename[] = [
      ...removed.map((name, i): Rename => [name, `${DRAFT}old-${i}`]),
      ...renames,
      ...Object.keys(files).map((name, i): Rename => [`${DRAFT}new-${i}`, name]),
    ];
    if (steps.length === 0) return;
    const done: Rename[] = [];
    try {
      for (const [i, content] of Object.values(files).entries()) await this.write(`${DRAFT}new-${i}`, content);
      await this.write(RENAMES, toJson(steps));
      for (const step of steps) {
        await this.rename(step);
        done.unshift(step);
      }
    } catch (error) {
      for (const [from, to] of done) await this.rename([to, from]);
      await this.removeDrafts(steps.flat());
      throw error;
    }
    // The change is complete, so a draft that cannot be removed does no harm.
    await this.removeDrafts(removed.map((_, i) => `${DRAFT}old-${i}`)).catch(() => {});
  }

  /** Finishes a change that a kill cut short, or removes its drafts. */
  async recover(): Promise<void> {
    const drafts = (await this.names()).filter((name) => name.startsWith(DRAFT));
    if (drafts.length === 0) return;
    const steps = drafts.includes(RENAMES) ? await readJsonFile(this.pathOf(RENAMES), renamesSchema) : [];
    for (const step of steps) if ((await this.has(step[0])) && !(await this.has(step[1]))) await this.rename(step);
    await this.removeDrafts([...drafts, ...steps.flat()]);
  }

  private async removeDrafts(names: readonly string[]): Promise<void> {
    for (const name of [RENAMES, ...names.filter((each) => each.startsWith(DRAFT))])
      await onDisk(this.path, () => rm(this.pathOf(name), { force: true }));
  }

  private rename([from, to]: Rename): Promise<void> {
    const [source, target] = [this.pathOf(from), this.pathOf(to)];
    return onDisk(from.startsWith(DRAFT) ? target : source, () => renameOver(source, target));
  }

  private async owner(): Promise<string | undefined> {
    return (await this.has(NAME_FILE)) ? (await readJsonFile(this.pathOf(NAME_FILE), nameSchema)).name : undefined;
  }

  private inside(name: string): string {
    if (this.project.opened !== this.opened) throw new InputError("another project was opened before this was saved");
    return `${this.inProject}/${name}`;
  }
}

async function folderNames(project: Project): Promise<string[]> {
  const path = project.path(PRODUCTION);
  const entries = await onDisk(path, () => readdir(path, { withFileTypes: true })).catch(noneIfMissing);
  return entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
}
