// The user's files, as the core's types. Every message names its file.
import { join } from "node:path";
import type { Readings } from "../../core/detector/readings.ts";
import type { DetectorTable } from "../../core/detector/table.ts";
import { about, InputError, quoted, type Warn } from "../../core/errors.ts";
import type { System } from "../../core/estimation/system.ts";
import { readDetectorTable } from "../../core/formats/detector-table.ts";
import { readReadings, type ReadingsOptions } from "../../core/formats/readings.ts";
import { readSystem, stateFileNames } from "../../core/formats/system.ts";
import { readLoadFile } from "../../core/formats/touchstone/read.ts";
import { type FileLoad, type Load, parseNamedLoad } from "../../core/standards/load.ts";
import { isFile, listFiles, readTextFile } from "./disk.ts";

export async function parseFile<T>(path: string, warn: Warn, parse: (text: string, warn: Warn) => T): Promise<T> {
  const text = await readTextFile(path);
  return about(path, warn, (warn) => parse(text, warn));
}

export function openReadings(path: string, warn: Warn, options?: ReadingsOptions): Promise<Readings> {
  return parseFile(path, warn, (text, warn) => readReadings(text, warn, options));
}

export function openDetectorTable(path: string, warn: Warn, options?: ReadingsOptions): Promise<DetectorTable> {
  return parseFile(path, warn, (text, warn) => readDetectorTable(text, warn, options));
}

export function openOnePort(path: string, warn: Warn): Promise<FileLoad> {
  return parseFile(path, warn, (text, warn) => readLoadFile(text, path, warn));
}

/** `match`, `short`, `air`, `shim:9mm`, or the path of a one-port file. */
export async function openLoad(text: string, warn: Warn): Promise<Load> {
  const named = parseNamedLoad(text);
  if (named) return named;
  if (!/[./\\]/.test(text) && !(await isFile(text))) {
    throw new InputError(`${quoted(text)} is not a load; use match, short, shim:9mm, air or a .s1p file`);
  }
  return openOnePort(text, warn);
}

export async function openSystem(folder: string, warn: Warn): Promise<System> {
  const entries = await listFiles(folder);
  const names = about(folder, warn, () => stateFileNames(entries));
  const files = await Promise.all(names.map(async (name) => ({ name, text: await readTextFile(join(folder, name)) })));
  return about(folder, warn, (warn) => readSystem(files, warn));
}
