// Stores kits and test setups for all projects, by name and revision. Each revision is one file in the data folder, and
// an export is a copy of that file.
import { createHash } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { about, ignoreWarnings, InputError, messageOf } from "../../core/errors.ts";
import { labelOf, readRevision } from "../../core/formats/revision.ts";
import { naturalOrder } from "../../core/formats/state-order.ts";
import { decodeText } from "../../core/formats/text.ts";
import { describeIssue } from "../ground/validation.ts";
import {
  errorCode,
  isFile,
  isFolder,
  listFiles,
  makeFolder,
  onDisk,
  readBytes,
  removeFile,
  replaceFile,
} from "../ground/disk.ts";
import type { Download } from "../ground/request.ts";
import { homeFolder } from "./home.ts";
import { toJson } from "./json-file.ts";
import { safeFileName } from "./paths.ts";
import { revisionShape } from "./schema/setup.ts";

export type RevisionId = z.output<typeof revisionShape>;

export interface Revision<Content> extends RevisionId {
  savedAt: string;
  content: Content;
}

export interface RevisionFormat<Content> {
  /** A subfolder of the data folder. */
  folder: string;
  /** Such as "test setup". */
  noun: string;
  version: number;
  /** Validates a file's content, and returns it in canonical form, so that equal contents compare equal. */
  read(content: Record<string, unknown>): Content;
}

const headerShape = z.object({ ...revisionShape.shape, savedAt: z.iso.datetime({ offset: true }) });

export { labelOf };

/** Names are case-insensitive. The digest separates names that give the same file name, such as `A/1` and `A:1`. */
function stemOf(name: string): string {
  const plain = name.toLowerCase();
  return `${safeFileName(plain).slice(0, 40)} ${createHash("sha256").update(plain).digest("hex").slice(0, 8)} rev `;
}

const fileOf = ({ name, revision }: RevisionId): string => `${stemOf(name)}${revision}.json`;

export class RevisionStore<Content extends object> {
  constructor(private readonly format: RevisionFormat<Content>) {}

  get folder(): string {
    return join(homeFolder(), this.format.folder);
  }

  /**
   * Sorted by name, the newest revision first. An unusable file is listed in `problems`, and does not hide the others.
   */
  async list(): Promise<{ revisions: Revision<Content>[]; problems: string[] }> {
    const [revisions, problems]: [Revision<Content>[], string[]] = [[], []];
    for (const file of await this.files())
      await this.open(file).then(
        (revision) => revisions.push(revision),
        (error: unknown) => problems.push(messageOf(error)),
      );
    revisions.sort((a, b) => naturalOrder(a.name.toLowerCase(), b.name.toLowerCase()) || b.revision - a.revision);
    return { revisions, problems };
  }

  async get(id: RevisionId): Promise<Revision<Content>> {
    if (await isFile(join(this.folder, fileOf(id)))) return this.open(fileOf(id));
    throw new InputError(`there is no ${this.format.noun} ${labelOf(id)} on this computer; import it`);
  }

  /**
   * Undefined if no revision has that name. If the latest is unusable this rejects, and never falls back to an earlier
   * one.
   */
  async latest(name: string): Promise<Revision<Content> | undefined> {
    const revision = await this.highest(name);
    return revision > 0 ? this.get({ name, revision }) : undefined;
  }

  /** Saves the content as the next revision of that name. */
  async save(name: string, content: Content): Promise<Revision<Content>> {
    for (let revision = (await this.highest(name)) + 1; ; revision++) {
      const text = this.write({ name, revision, savedAt: new Date().toISOString(), content });
      // What could not be read back is not saved.
      const saved = this.parse(text);
      if (await this.create(saved)) return saved;
    }
  }

  /** Reads an exported file, and keeps nothing. */
  read({ name, bytes }: { name: string; bytes: Uint8Array }): Revision<Content> {
    return about(name, ignoreWarnings, () => this.parse(decodeText(bytes)));
  }

  /** Imports a revision under its own name and number. False if an identical one is already stored. */
  async add(revision: Revision<Content>): Promise<boolean> {
    if (await this.create(revision)) return true;
    const own = await this.get(revision);
    if (isDeepStrictEqual(own.content, revision.content)) return false;
    throw new InputError(
      `a different ${labelOf(own)} is here already, saved on ${own.savedAt.slice(0, 10)}, so nothing was imported; ` +
        "give the imported one a new name or revision, on the computer that made it or by editing its file",
    );
  }

  async export(id: RevisionId): Promise<Download> {
    const revision = await this.get(id);
    const name = `${safeFileName(revision.name)} rev ${revision.revision}.json`;
    return { name, content: this.write(revision) };
  }

  private async highest(name: string): Promise<number> {
    const stem = stemOf(name);
    const taken = (await this.files()).map((file) => (file.startsWith(stem) && parseInt(file.slice(stem.length))) || 0);
    return Math.max(0, ...taken);
  }

  private async files(): Promise<string[]> {
    const files = (await isFolder(this.folder)) ? await listFiles(this.folder) : [];
    return files.filter((file) => /^[^.].*\.json$/.test(file));
  }

  private async open(file: string): Promise<Revision<Content>> {
    const name = join(this.folder, file);
    const revision = this.read({ name, bytes: await readBytes(name) });
    if (fileOf(revision) === file.normalize()) return revision;
    throw new InputError(
      `${name}: this file holds ${labelOf(revision)}, which does not match its name; move it out of this folder and import it`,
    );
  }

  /**
   * False if that revision exists. It is first reserved by an empty file, since another Standwave may share the folder.
   */
  private async create(revision: Revision<Content>): Promise<boolean> {
    const path = join(this.folder, fileOf(revision));
    await onDisk(this.folder, () => makeFolder(this.folder));
    try {
      await onDisk(path, () => writeFile(path, "", { flag: "wx" }));
    } catch (error) {
      if (errorCode((error as Error).cause) === "EEXIST") return false;
      throw error;
    }
    await replaceFile(path, this.write(revision)).catch(async (error: unknown) => {
      await removeFile(path);
      throw error;
    });
    return true;
  }

  write({ content, ...header }: Revision<Content>): string {
    const { noun, version } = this.format;
    return toJson({ format: `Standwave ${noun}`, version, ...header, ...content });
  }

  private parse(text: string): Revision<Content> {
    const file = readRevision(text, this.format);
    const header = headerShape.safeParse(file.header);
    if (!header.success) throw new InputError(describeIssue(header.error));
    return { ...header.data, content: this.format.read(file.content) };
  }
}
