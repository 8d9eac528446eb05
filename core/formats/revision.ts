// The header of whatever is kept by name and revision, such as a kit or a test setup.
import { InputError } from "../errors.ts";
import { parseJson } from "./json.ts";

export const labelOf = ({ name, revision }: { name: string; revision: number }): string => `${name} rev ${revision}`;

/** `added` is false if the same revision was there already. */
export const describeImport = (id: { name: string; revision: number; added: boolean }): string =>
  id.added ? `Imported ${labelOf(id)}` : `The same ${labelOf(id)} is here already`;

/** Refuses a file of another kind, or of a later version. The caller validates the fields of `header`. */
export function readRevision(
  text: string,
  { noun, version: latest }: { noun: string; version: number },
): { header: Record<"name" | "revision" | "savedAt", unknown>; content: Record<string, unknown> } {
  const file = (text.trimStart().startsWith("{") ? parseJson(text) : {}) as Record<string, unknown>;
  const { format, version, name, revision, savedAt, ...content } = file;
  if (format !== `Standwave ${noun}` || typeof version !== "number" || !Number.isInteger(version) || version < 1)
    throw new InputError(`this is not a ${noun} that Standwave exported`);
  if (version > latest)
    throw new InputError(`this ${noun} is of version ${version}, from a newer Standwave; update Standwave to use it`);
  return { header: { name, revision, savedAt }, content };
}
