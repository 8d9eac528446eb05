// The one way that files are read and written.
import { isAscii } from "node:buffer";
import { randomUUID } from "node:crypto";
import { createReadStream, readFileSync, statSync } from "node:fs";
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { about, ignoreWarnings, InputError, messageOf } from "../../core/errors.ts";
import { checkFileSize, decodeText, isZip, keepAscii } from "../../core/formats/text.ts";
import { LIMITS } from "../../core/limits.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder; check the path",
  EACCES: "permission was denied; check its owner and rights",
  EPERM: "permission was denied; close any program that has it open",
  EBUSY: "another program has it open; close that program",
  EISDIR: "this is a folder, and a file is needed",
  ENOTDIR: "a folder is needed, and this path has a file in its place",
  EEXIST: "a folder is needed, and this path has a file in its place",
  ENOSPC: "the disk is full; make room and try again",
  EDQUOT: "your share of the disk is full; make room and try again",
  EFBIG: "the disk has no room for a file this large; make room and try again",
  EROFS: "the disk is read-only; choose another place",
  ENAMETOOLONG: "the name is too long",
};

/** What `replaceFile` writes before it renames, and what a kill may leave behind. */
export const DRAFT_NAME = /^\.[\da-f-]{36}\.tmp$/;

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** A file-system failure, worded for the user. Any other error is left as it is. */
export function diskError(path: string, error: unknown): unknown {
  const code = errorCode(error);
  return code ? new InputError(`${path}: ${CAUSES[code] ?? messageOf(error)}`, { cause: error }) : error;
}

/** Runs file-system work, and words its failure for the user. */
export async function onDisk<T>(path: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw diskError(path, error);
  }
}

export function readBytes(path: string): Promise<Uint8Array> {
  return onDisk(path, async () => {
    const entry = await stat(path);
    about(path, ignoreWarnings, () => checkFileSize(entry.size));
    return entry.isFile() ? readFile(path) : readPipe(path);
  });
}

export async function readTextFile(path: string): Promise<string> {
  const bytes = await readBytes(path);
  return about(path, ignoreWarnings, () => decodeText(bytes));
}

/** Reads synchronously. The caller adds the file's name to any error in its content. */
export function readTextNow(path: string): string {
  try {
    checkFileSize(statSync(path).size);
    return decodeText(readFileSync(path));
  } catch (error) {
    throw diskError(path, error);
  }
}

/** A pipe has no size to check beforehand, and may never end. */
async function readPipe(path: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of createReadStream(path, { end: LIMITS.fileBytes })) {
    chunks.push(chunk);
    size += chunk.length;
  }
  about(path, ignoreWarnings, () => checkFileSize(size));
  return Buffer.concat(chunks);
}

export interface Ascii {
  text: string;
  /** The file was pure ASCII, so nothing was left out. */
  isWhole: boolean;
}

/** The ASCII characters of a text file that is longer than `size` bytes; else undefined. */
export function readAsciiIfOver(path: string, size: number): Promise<Ascii | undefined> {
  return onDisk(path, async () => {
    const whole = (await stat(path)).size;
    if (whole <= size || whole > LIMITS.fileBytes) return undefined;
    const bytes = await readFile(path);
    if (isZip(bytes)) return undefined;
    const isWhole = isAscii(bytes) && !bytes.includes(0) && !bytes.includes(0x1a);
    // A "latin1" string would lie outside the heap, and prompt no collection of the bytes.
    return { text: bytes.toString("utf8", 0, keepAscii(bytes)), isWhole };
  });
}

/** The names of the files in a folder. */
export function listFiles(folder: string): Promise<string[]> {
  return onDisk(folder, async () => {
    const entries = await readdir(folder, { withFileTypes: true });
    return entries.filter((entry) => !entry.isDirectory()).map(({ name }) => name);
  });
}

/** A folder that does not exist has no files. */
export function listFilesIfAny(folder: string): Promise<string[]> {
  return listFiles(folder).catch((error: unknown) => {
    if (error instanceof InputError && errorCode(error.cause) === "ENOENT") return [];
    throw error;
  });
}

export async function isFile(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isFile() ?? false;
}

export async function isFolder(path: string): Promise<boolean> {
  return (await stat(path).catch(() => undefined))?.isDirectory() ?? false;
}

/** False for a pipe, which can be read only once and so cannot be inspected. */
export async function isArchive(path: string): Promise<boolean> {
  if (!(await isFile(path))) return false;
  return onDisk(path, async () => isZip(Buffer.concat(await createReadStream(path, { end: 3 }).toArray())));
}

/** A file that is not there is no failure. */
export function removeFile(path: string): Promise<void> {
  return onDisk(path, () => rm(path, { force: true }));
}

/** Makes any missing parent folders too. On Windows, `mkdir` of a drive's root throws EPERM although it exists. */
export async function makeFolder(path: string): Promise<void> {
  if (!(await isFolder(path))) await mkdir(path, { recursive: true });
}

/**
 * An atomic write: the path always holds either the old file or the whole new one. The npm packages for this install
 * signal handlers, which would cut short the shutdown that turns RF off.
 */
export function replaceFile(path: string, content: string | Uint8Array): Promise<void> {
  return onDisk(path, async () => {
    const existing = await stat(path).catch(() => undefined);
    // A pipe or a device, such as /dev/stdout, is written to and never replaced.
    if (existing && !existing.isFile()) return writeFile(path, content);
    await makeFolder(dirname(path));
    const draft = join(dirname(path), `.${randomUUID()}.tmp`);
    try {
      await writeFile(draft, content, { flush: true, mode: existing?.mode });
      await renameOver(draft, path);
    } catch (error) {
      await rm(draft, { force: true });
      throw error;
    }
  });
}

/** On Windows a virus scanner or an indexer holds a new file for a moment, and the rename fails meanwhile. */
export async function renameOver(from: string, to: string): Promise<void> {
  for (let waitMs = 10; ; waitMs *= 2) {
    try {
      return await rename(from, to);
    } catch (error) {
      const transient = process.platform === "win32" && ["EPERM", "EACCES", "EBUSY"].includes(errorCode(error) ?? "");
      if (!transient || waitMs > 1000) throw error;
      await sleep(waitMs);
    }
  }
}
