// The user's files, from a path or from the window, as the core's types. Every message names its file.
import { readFile, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Readings } from "../../core/detector/readings.ts";
import type { DetectorTable } from "../../core/detector/table.ts";
import { about, ignoreWarnings, InputError, TooLarge, type Warn } from "../../core/errors.ts";
import { type Member, readOneMember, unpack, unpackEach, fullAllowance } from "../../core/formats/containers/unpack.ts";
import { readDetectorTable } from "../../core/formats/detector-table.ts";
import type { FileNetwork } from "../../core/formats/networks/parameters.ts";
import { readOneNetwork, readTrace, requirePorts, type TraceFile } from "../../core/formats/networks/read.ts";
import type { FileOptions } from "../../core/formats/options.ts";
import { readReadings } from "../../core/formats/readings/read.ts";
import { possibleStates, readStates, readSystem, requireOrder } from "../../core/formats/system.ts";
import { type BinaryFile, keepAscii, withinLines } from "../../core/formats/text.ts";
import { readTouchstone } from "../../core/formats/touchstone/read.ts";
import { belongsTo, readUncertainty } from "../../core/formats/uncertainty.ts";
import { checkCount, checkSweepSize, LIMITS } from "../../core/limits.ts";
import type { System } from "../../core/model/index.ts";
import { parameter } from "../../core/network/network.ts";
import type { Trace } from "../../core/network/trace.ts";
import { type Load, notALoad, parseNamedLoad } from "../../core/standards/load.ts";
import type { FixtureNetwork } from "../../core/traces/de-embed.ts";
import type { AnyTrace } from "../../core/traces/uncertainty.ts";
import { type Ascii, isFile, isFolder, listFiles, onDisk, readAsciiIfOver, readBytes, readTextNow } from "./disk.ts";
import type { Upload } from "./request.ts";

/** Decoding may take seven times a file's size in memory. */
const HUGE_BYTES = 48 * 2 ** 20;

const LARGE_STATE_BYTES = 2 ** 20;

/** A path, or a file that the window sent. */
export type FileSource = string | Upload;

/** `name` is the file's own, or that of a member of its archive. */
type Parser<T> = (text: string, warn: Warn, name: string) => T;

const nameOf = (source: FileSource): string => (typeof source === "string" ? source : source.name);

/** Any fault but a limit may come of what was left out of the file, unless that is nothing. */
function screen({ text, isWhole }: Ascii, name: string, parse: Parser<unknown>): void {
  try {
    parse(withinLines(text), ignoreWarnings, name);
  } catch (error) {
    if (error instanceof TooLarge || isWhole) throw error;
  }
}

/** A huge file that is past a limit is refused before it is decoded. */
async function checkLimits(path: string, parse: Parser<unknown>): Promise<void> {
  const ascii = await readAsciiIfOver(path, HUGE_BYTES);
  if (ascii) about(path, ignoreWarnings, () => screen(ascii, path, parse));
}

/** An archive's file is in memory already, so there is room to look only at its beginning. */
function checkMemberLimits({ name, bytes }: BinaryFile, parse: Parser<unknown>): void {
  if (bytes.length <= HUGE_BYTES) return;
  const start = Buffer.from(bytes.subarray(0, HUGE_BYTES));
  screen({ text: start.toString("utf8", 0, keepAscii(start)), isWhole: false }, name, parse);
}

/** With `parse`, a huge file of an archive is held to that reader's limits first. */
export async function openMembers(source: FileSource, parse?: Parser<unknown>): Promise<Member[]> {
  const bytes = typeof source === "string" ? await readBytes(source) : source.bytes;
  const room = fullAllowance(parse && ((file) => checkMemberLimits(file, parse)));
  return unpack(nameOf(source), bytes, room).catch((error: unknown) =>
    about(nameOf(source), ignoreWarnings, () => {
      throw error;
    }),
  );
}

export async function parseFile<T>(
  source: FileSource,
  warn: Warn,
  parse: Parser<T>,
  options: FileOptions = {},
): Promise<T> {
  if (typeof source === "string") await checkLimits(source, parse);
  const members = await openMembers(source, options.sheet === undefined ? parse : undefined);
  return about(nameOf(source), warn, (warn) =>
    readOneMember(members, warn, options, ({ text, name }, warn) => parse(text, warn, name)),
  );
}

export function openReadings(source: FileSource, warn: Warn, options?: FileOptions): Promise<Readings> {
  return parseFile(source, warn, (text, warn) => readReadings(text, warn, options), options);
}

export function openDetectorTable(source: FileSource, warn: Warn, options?: FileOptions): Promise<DetectorTable> {
  return parseFile(source, warn, (text, warn) => readDetectorTable(text, warn, options), options);
}

export async function openTrace(source: FileSource, warn: Warn, options?: FileOptions): Promise<TraceFile> {
  const trace = await parseFile(source, warn, (text, warn, name) => readTrace({ name, text }, warn, options), options);
  return { ...trace, name: nameOf(source) };
}

export async function openFixture(source: FileSource, warn: Warn, options?: FileOptions): Promise<FixtureNetwork> {
  const read: Parser<FileNetwork> = (text, warn, name) =>
    requirePorts(readOneNetwork({ name, text }, warn, options), 2);
  return { name: basename(nameOf(source)), network: await parseFile(source, warn, read, options) };
}

/** With the covariance of the uncertainty file that was written beside it, if one is named. */
export async function withUncertainty(
  gamma: AnyTrace,
  name: string,
  path: string | undefined,
  warn: Warn,
): Promise<AnyTrace> {
  if (path === undefined) return gamma;
  const stated = await parseFile(path, warn, readUncertainty);
  if (!belongsTo(stated, gamma))
    throw new InputError(`${path} holds other values than ${name}; give the file that was written with it`);
  return { ...gamma, covariance: stated.covariance };
}

/** A file that a host was given by its path, as the station's API takes it. */
export function readUpload(path: string): Promise<Upload> {
  return onDisk(path, async () => {
    const { size } = await stat(path);
    about(path, ignoreWarnings, () => checkCount("a file for a project", size, LIMITS.uploadBytes, "bytes"));
    return { name: basename(path), bytes: await readFile(path) };
  });
}

/** A file that was kept as text inside another. */
export const uploadOf = ({ name, text }: { name: string; text: string }): Upload => ({
  name,
  bytes: new TextEncoder().encode(text),
});

/** A load's name, such as `shim:9mm`, or the path of a trace. */
export async function openLoad(text: string, warn: Warn, options?: FileOptions): Promise<Load> {
  const named = parseNamedLoad(text);
  // A file may be called `open`, with no ending.
  if (named && !(named.kind === "open" && (await isFile(text)))) return named;
  if (!/[./\\]/.test(text) && !(await isFile(text))) throw notALoad(text);
  return openTrace(text, warn, options);
}

/** The first state's file tells whether the system is past the limits, before the others are loaded. */
async function checkSystemSize(folder: string, names: readonly string[]): Promise<void> {
  if (!/\.(s3p|ts)$/i.test(names.at(0) ?? "")) return;
  const first = join(folder, names[0]);
  // A point takes at least a character and a space for each of its 19 numbers.
  const mostPoints = (await onDisk(first, () => stat(first))).size / 38;
  about(folder, ignoreWarnings, () => checkSweepSize(0, names.length));
  if (mostPoints <= LIMITS.points && mostPoints * names.length <= LIMITS.readingsPerSweep) return;
  const { frequencies } = await parseFile(first, ignoreWarnings, (text, warn) => readTouchstone(text, first, warn));
  about(folder, ignoreWarnings, () => checkSweepSize(frequencies.length, names.length));
}

/** What may be states of so many ports: in a folder, in an archive, or in one file. */
export async function openStateFiles(path: string, ports: number): Promise<Member[]> {
  if (!(await isFolder(path)))
    return (await openMembers(path)).map((each) => (each.name === path ? { ...each, name: basename(path) } : each));
  const names = possibleStates(await listFiles(path), ports);
  if (ports === 3) await checkSystemSize(path, names);
  const members: Member[] = [];
  for (const name of names) {
    const file = join(path, name);
    // A large system's texts would take twice the memory of its numbers, so each is read only when it is wanted.
    if (/\.(s\dp|ts)$/i.test(name) && (await onDisk(file, () => stat(file))).size > LARGE_STATE_BYTES)
      members.push({
        name,
        get text() {
          return readTextNow(file);
        },
      });
    else members.push(...(await unpackEach([{ name, bytes: await readBytes(file) }])));
  }
  return members;
}

export async function openSystem(path: string, warn: Warn, options?: FileOptions): Promise<System> {
  const files = await openStateFiles(path, 3);
  return about(path, warn, (warn) => readSystem(files, warn, options));
}

/** S21 of each state, from one two-port for each. */
export async function openTransmissions(path: string, warn: Warn, options?: FileOptions): Promise<Trace[]> {
  const files = await openStateFiles(path, 2);
  const { networks } = about(path, warn, (warn) => requireOrder(readStates(files, 2, warn, options, ["S21"])));
  return networks.map((network) => parameter(network, 2, 1));
}
