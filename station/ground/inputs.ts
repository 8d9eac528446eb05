// The user's files, as the core's types. Every message names its file.
import { readFile, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Readings } from "../../core/detector/readings.ts";
import type { DetectorTable } from "../../core/detector/table.ts";
import { about, ignoreWarnings, InputError, quoted, TooLarge, type Warn } from "../../core/errors.ts";
import type { System } from "../../core/estimation/system.ts";
import { readDetectorTable } from "../../core/formats/detector-table.ts";
import { type ReadingsOptions, readReadings } from "../../core/formats/readings.ts";
import { readSystem, stateFileNames } from "../../core/formats/system.ts";
import { readLoadFile, readNetwork, readTouchstone } from "../../core/formats/touchstone/read.ts";
import { checkCount, checkSweepSize, LIMITS } from "../../core/limits.ts";
import { parameter } from "../../core/network/network.ts";
import type { Trace } from "../../core/network/trace.ts";
import { type FileLoad, type Load, parseNamedLoad } from "../../core/standards/load.ts";
import { isFile, listFiles, onDisk, readAsciiIfOver, readTextFile } from "./disk.ts";
import type { Upload } from "./request.ts";

/** Decoding may take seven times a file's size in memory. */
const HUGE_BYTES = 48 * 2 ** 20;

type Parser<T> = (text: string, warn: Warn) => T;

/** A huge file that is past a limit is refused before it is decoded. */
async function checkLimits(path: string, parse: Parser<unknown>): Promise<void> {
  const ascii = await readAsciiIfOver(path, HUGE_BYTES);
  if (ascii === undefined) return;
  about(path, ignoreWarnings, (warn) => {
    try {
      parse(ascii, warn);
    } catch (error) {
      // Any other fault may come of the characters that were left out.
      if (error instanceof TooLarge) throw error;
    }
  });
}

export async function parseFile<T>(path: string, warn: Warn, parse: Parser<T>): Promise<T> {
  await checkLimits(path, parse);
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

/** A file that a host was given by its path, as the station's API takes it. */
export function readUpload(path: string): Promise<Upload> {
  return onDisk(path, async () => {
    const { size } = await stat(path);
    about(path, ignoreWarnings, () => checkCount("a file for a project", size, LIMITS.uploadBytes, "bytes"));
    return { name: basename(path), bytes: await readFile(path) };
  });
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

/** The first state's file tells whether the system is past the limits, before the others are loaded. */
async function checkSystemSize(folder: string, names: readonly string[]): Promise<void> {
  const first = join(folder, names[0]);
  // A point takes at least a character and a space for each of its 19 numbers.
  const mostPoints = (await onDisk(first, () => stat(first))).size / 38;
  if (mostPoints <= LIMITS.points && mostPoints * names.length <= LIMITS.readingsPerSweep) return;
  const { frequencies } = await parseFile(first, ignoreWarnings, (text, warn) => readTouchstone(text, first, warn));
  about(folder, ignoreWarnings, () => checkSweepSize(frequencies.length, names.length));
}

export async function openSystem(folder: string, warn: Warn): Promise<System> {
  const entries = await listFiles(folder);
  const names = about(folder, warn, (warn) => stateFileNames(entries, warn));
  await checkSystemSize(folder, names);
  const files = await Promise.all(names.map(async (name) => ({ name, text: await readTextFile(join(folder, name)) })));
  return about(folder, warn, (warn) => readSystem(files, warn));
}

/** S21 of each state, from a folder of one .s2p file per state. */
export async function openTransmissions(folder: string, warn: Warn): Promise<Trace[]> {
  const entries = await listFiles(folder);
  const states = [];
  for (const name of about(folder, warn, (warn) => stateFileNames(entries, warn, 2))) {
    const network = await parseFile(join(folder, name), warn, (text, warn) => readNetwork(text, name, 2, warn));
    states.push(parameter(network, 2, 1));
  }
  return states;
}
