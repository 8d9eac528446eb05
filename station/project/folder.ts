// A project's folder on disk: what may be read and written there, and by whom.
import { lstatSync, readdirSync } from "node:fs";
import { copyFile, readdir, realpath, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, isAbsolute, join, relative, sep } from "node:path";
import { about, ignoreWarnings, InputError, messageOf, type Warn } from "../../core/errors.ts";
import { DRAFT_NAME, isFile, makeFolder, onDisk, readTextFile, replaceFile } from "../ground/disk.ts";
import { JOURNAL_ENDING, trimJournal } from "./journal.ts";
import { toJson } from "./json-file.ts";
import { LOCK_NAME, ProjectInUse, ProjectLock } from "./lock.ts";
import { checkProjectPath } from "./paths.ts";
import type { ProjectSettings } from "./schema/settings.ts";
import { readSettings } from "./versions.ts";

export const SETTINGS_FILE = "project.json";
export const UNSAVED = "Nothing can be saved for now.";

/** Standwave's own files lie no deeper than this. */
const TIDY_DEPTH = 4;
/** A younger draft may be another command's, which is writing its result here. */
const DRAFT_LIFE_MS = 60_000;
/** Save As copies into this folder first, so that a copy cut short by a kill can be recognized. */
const UNFINISHED_COPY = ".unfinished-copy";

export function isProject(folder: string): Promise<boolean> {
  return isFile(join(folder, SETTINGS_FILE));
}

/** Whether the folder is absent, or holds only what a file manager or a killed Save As leaves. */
export async function isVacant(folder: string): Promise<boolean> {
  if (!(await stat(folder).catch(() => undefined))) return true;
  const names = await onDisk(folder, () => readdir(folder));
  return names.every(
    (name) => name === UNFINISHED_COPY || LOCK_NAME.test(name) || /^(\.DS_Store|Thumbs\.db|desktop\.ini)$/i.test(name),
  );
}

export class ProjectFolder {
  private readonly lock: ProjectLock;
  /** project.json as it was last read or written here. */
  private known: string | undefined;

  /** `root` is absolute. */
  constructor(readonly root: string) {
    this.lock = new ProjectLock(root);
  }

  /**
   * Locks the project and reads its settings. A refused project is left untouched. On a full disk it opens with a
   * warning.
   */
  async open(warn: Warn): Promise<ProjectSettings> {
    if (!(await isProject(this.root))) {
      throw new InputError(`${this.root}: there is no ${SETTINGS_FILE} here; choose a project's folder`);
    }
    await this.read();
    try {
      await this.lock.take();
      await this.tidy();
    } catch (error) {
      if (error instanceof ProjectInUse) throw error;
      warn(`${UNSAVED} ${messageOf(error)}`);
    }
    // Read again, since the lock's previous owner may have saved after the first read.
    return this.read().catch(async (error: unknown) => {
      await this.release();
      throw error;
    });
  }

  async requireVacant(): Promise<void> {
    if (!(await isVacant(this.root))) throw new InputError(`${this.root} already exists; choose another name`);
  }

  /** Fills a vacant folder with `settings` and the other files of `source`. A failure leaves it vacant. */
  async fill(settings: ProjectSettings, source: ProjectFolder | undefined, warn: Warn): Promise<void> {
    if (source && isWithin(await realPath(source.root), await realPath(this.root))) {
      throw new InputError("a project cannot be saved inside itself; choose another folder");
    }
    const made = new Set<string>();
    const draft = join(this.root, UNFINISHED_COPY);
    const removeDraft = (): Promise<void> => onDisk(draft, () => rm(draft, { recursive: true, force: true }));
    await this.claim();
    try {
      if (await isProject(this.root)) await this.requireVacant();
      await removeDraft();
      for await (const { inside, plain } of source?.files(Infinity) ?? []) {
        if (inside === SETTINGS_FILE || LOCK_NAME.test(inside) || DRAFT_NAME.test(basename(inside))) continue;
        if (!plain) {
          warn(`${inside} is a link or a device, and was not copied`);
          continue;
        }
        const copy = join(draft, inside);
        made.add(inside.split(sep)[0]);
        await onDisk(copy, async () => {
          await makeFolder(dirname(copy));
          await copyFile(join(source!.root, inside), copy);
        });
      }
      for (const name of made) await onDisk(this.root, () => rename(join(draft, name), join(this.root, name)));
      await removeDraft();
      // Last, so that a copy that was cut short never opens as a project.
      await this.writeSettings(settings);
    } catch (error) {
      for (const name of [...made, UNFINISHED_COPY]) await rm(join(this.root, name), { recursive: true, force: true });
      await this.release();
      throw error;
    }
  }

  /** Links are never followed, whether on the way to `inside` or among its files: they could lead anywhere. */
  path(inside: string): string {
    const refuse = (path: string): InputError =>
      new InputError(`${path}: a project holds only plain files and folders; replace this link with a copy`);
    let path = this.root;
    let isFolder = false;
    for (const part of checkProjectPath(inside).split("/")) {
      const entry = lookAt((path = join(path, part)));
      isFolder = entry?.isDirectory() ?? false;
      if (entry && !isFolder && !entry.isFile()) throw refuse(path);
    }
    const odd = isFolder && entriesOf(path).find((entry) => !entry.isFile() && !entry.isDirectory());
    if (odd) throw refuse(join(path, odd.name));
    return path;
  }

  /** Whether `root` is this folder, and no other copy has had it since it was opened. */
  async isOpenAt(root: string): Promise<boolean> {
    return (await realPath(root)) === (await realPath(this.root)) && (await this.lock.isHeld());
  }

  /**
   * Makes sure of the lock before each write. If the lock was lost, another Standwave may have changed the project, and
   * the write is then refused.
   */
  async claim(): Promise<void> {
    if (await this.lock.isHeld()) return;
    if (this.known === undefined) await onDisk(this.root, () => makeFolder(this.root));
    await this.lock.take();
    if (this.known === undefined || this.known === (await readTextFile(this.path(SETTINGS_FILE)).catch(() => "")))
      return;
    await this.release();
    throw new InputError(`${this.root}: another Standwave has changed this project; open it again, or use Save As`);
  }

  async writeSettings(settings: ProjectSettings): Promise<void> {
    const text = toJson(settings);
    await replaceFile(this.path(SETTINGS_FILE), text);
    this.known = text;
  }

  release(): Promise<void> {
    return this.lock.release();
  }

  private async read(): Promise<ProjectSettings> {
    const path = this.path(SETTINGS_FILE);
    const text = (this.known = await readTextFile(path));
    return about(path, ignoreWarnings, () => readSettings(text));
  }

  /** Clears up after a kill or a power cut. What cannot be cleared does no harm. */
  private async tidy(): Promise<void> {
    try {
      for await (const { inside, plain } of this.files(TIDY_DEPTH)) {
        const path = join(this.root, inside);
        if (plain && inside.endsWith(JOURNAL_ENDING)) await trimJournal(path);
        const isDraft = DRAFT_NAME.test(basename(inside));
        if (plain && isDraft && Date.now() - (await stat(path)).mtimeMs > DRAFT_LIFE_MS) await rm(path);
      }
    } catch {
      return;
    }
  }

  /** Everything but folders. `inside` has the system's own separators. */
  private async *files(depth: number, under = ""): AsyncGenerator<{ inside: string; plain: boolean }> {
    const folder = join(this.root, under);
    for (const entry of await onDisk(folder, () => readdir(folder, { withFileTypes: true }))) {
      const inside = join(under, entry.name);
      if (!entry.isDirectory()) yield { inside, plain: entry.isFile() };
      else if (depth > 1) yield* this.files(depth - 1, inside);
    }
  }
}

/** The path with links resolved in the part of it that exists. */
function realPath(path: string): Promise<string> {
  const parent = dirname(path);
  return realpath(path).catch(async () => (parent === path ? path : join(await realPath(parent), basename(path))));
}

function isWithin(outer: string, path: string): boolean {
  const way = relative(outer, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

// A path that cannot be inspected cannot be opened either, and the attempt to open it gives the better message.
function lookAt(path: string) {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function entriesOf(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
