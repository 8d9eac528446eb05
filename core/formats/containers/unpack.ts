// Turns a file's bytes into texts: the file's own, those of an archive's files, or a workbook's sheets.
import { InputError, messageOf, quoted, TooLarge, type Warn } from "../../errors.ts";
import { LIMITS } from "../../limits.ts";
import type { FileOptions } from "../options.ts";
import { type BinaryFile, checkFileSize, decodeText, isHidden, isZip, type TextFile } from "../text.ts";

/**
 * One of those texts. An archive may hold other files beside its data, so a member that cannot be decoded carries a
 * `problem`, which becomes an error only if the member is needed.
 */
export interface Member extends TextFile {
  problem?: string;
}

/** How much more may be unpacked: in bytes, and in levels of archives. */
interface Allowance {
  bytes: number;
  depth: number;
  /** Sees each file of an archive before it is decoded, and may refuse it. */
  screen?: (file: BinaryFile) => void;
}

export const fullAllowance = (screen?: Allowance["screen"]): Allowance => ({
  bytes: LIMITS.fileBytes,
  depth: 1,
  screen,
});

/** The code for archives and workbooks is loaded only when it is needed. */
export async function unpack(name: string, bytes: Uint8Array, left: Allowance = fullAllowance()): Promise<Member[]> {
  checkFileSize(bytes.length);
  if (!isZip(bytes)) return [{ name, text: decodeText(bytes) }];
  const parts = await (await import("./zip.ts")).unzip(bytes, left.bytes);
  left.bytes -= parts.reduce((size, part) => size + part.bytes.length, 0);
  const has = (part: string): boolean => parts.some(({ name }) => name === part);
  if (has("xl/workbook.xml")) {
    const sheets = (await import("./workbook.ts")).readSheets(parts);
    // The sheets' text counts toward the limit of an archive that holds this workbook.
    left.bytes -= sheets.reduce((size, { text }) => size + text.length, 0);
    return sheets;
  }
  if (has("xl/workbook.bin") || has("content.xml"))
    throw new InputError("this kind of workbook is not read; save it as .xlsx or CSV");
  if (left.depth-- <= 0) throw new InputError("an archive inside an archive is not opened; unpack the outer one");

  return unpackEach(parts, left);
}

/** The texts of a folder's or an archive's files. A file in an archive `a.zip` is named `a.zip/NAME`. */
export async function unpackEach(files: readonly BinaryFile[], left?: Allowance): Promise<Member[]> {
  const members: Member[] = [];
  for (const { name, bytes } of files) {
    if (name.split("/").some((step) => isHidden(step) && step !== "." && step !== "..")) continue;
    try {
      if (!isZip(bytes)) left?.screen?.({ name, bytes });
      const inner = await unpack(name, bytes, left);
      members.push(...inner.map((each) => (each.name === name ? each : { ...each, name: `${name}/${each.name}` })));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (error instanceof TooLarge) throw new TooLarge(`${name}: ${error.message}`);
      members.push({ name, text: "", problem: error.message });
    }
  }
  return members;
}

export function textOf({ text, problem }: Member): string {
  if (problem) throw new InputError(problem);
  return text;
}

/**
 * Reads the one member that `read` accepts, or the one that `sheet` names. Only that member's warnings are passed on.
 */
export function readOneMember<T>(
  members: readonly Member[],
  warn: Warn,
  { sheet }: FileOptions,
  read: (file: TextFile, warn: Warn) => T,
): T {
  const filled = members.filter(({ text, problem }) => problem || /\S/.test(text));
  if (filled.length <= 1) {
    const only = filled.at(0) ?? members.at(0) ?? { name: "", text: "" };
    return read({ name: only.name, text: textOf(only) }, warn);
  }
  const named = filled.filter(({ name }) =>
    [name, name.split("/").at(-1)].some((each) => each?.toLowerCase() === sheet?.toLowerCase()),
  );
  let taken = 0;
  const tried = (named.length > 0 ? named : filled).map((member) => {
    const warnings: string[] = [];
    try {
      const value = read({ name: member.name, text: textOf(member) }, (message) => warnings.push(message));
      // If a second member can be read too, the file is refused below. So only the first value is kept in memory.
      return { member, warnings, value: taken++ === 0 ? value : undefined };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { member, warnings, failure: error };
    }
  });
  const list = (some: readonly Member[]): string => some.map(({ name }) => quoted(name)).join(", ");
  if (sheet !== undefined && named.length === 0)
    throw new InputError(`it has no ${quoted(sheet)}, only ${list(filled)}`);
  // A member with a faulty line still counts as data. Otherwise another would silently be read in its place.
  const candidates = tried.filter(
    ({ failure }) => !failure || failure instanceof TooLarge || /^line \d/.test(failure.message),
  );
  if (candidates.length > 1)
    throw new InputError(`${list(candidates.map(({ member }) => member))} each hold data; choose one with --sheet`);
  const { member, warnings, value, failure } = candidates.at(0) ?? tried[0];
  if (failure) throw new InputError(`${quoted(member.name)}: ${messageOf(failure)}`);
  if (named.length === 0) warn(`of ${list(filled)}, only ${quoted(member.name)} holds such data and was read`);
  warnings.forEach(warn);
  return value as T;
}
