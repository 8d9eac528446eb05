// The files that are being previewed, and the user's choices about them.
import { create } from "zustand";
import { InputError } from "../../core/errors.ts";
import { LIMITS } from "../../core/limits.ts";
import type { FileChoices, Upload } from "../../station/api.ts";

export interface Chosen {
  files: Upload[];
  choices: FileChoices;
}

/** The dialog is open while `chosen` is set. `waiting` holds added files whose names clash with files already there. */
export const useChosen = create<{ chosen?: Chosen; waiting?: Upload[] }>()(() => ({}));

const sameBytes = (a: Upload, b: Upload): boolean =>
  a.bytes.length === b.bytes.length && a.bytes.every((byte, i) => byte === b.bytes[i]);

/** The names among `added` that different files in the dialog already have. */
export function clashingNames(added: readonly Upload[]): string[] {
  const earlier = new Map(useChosen.getState().chosen?.files.map((file) => [file.name, file]));
  return added.filter((file) => !sameBytes(file, earlier.get(file.name) ?? file)).map(({ name }) => name);
}

/** Opens the dialog, or adds to it. Where that would replace a file, the user is asked first. */
export function showFiles(added: Upload[]): void {
  if (clashingNames(added).length > 0) useChosen.setState({ waiting: added });
  else replaceFiles(added);
}

/** Adds files under a new folder name, so that their names no longer clash. */
export function keepBoth(added: Upload[]): void {
  const { files } = useChosen.getState().chosen!;
  let count = 2;
  while (files.some(({ name }) => name.startsWith(`set ${count}/`))) count++;
  replaceFiles(added.map((file) => ({ ...file, name: `set ${count}/${file.name}` })));
}

/** Adds files, replacing any earlier ones of the same names. */
export function replaceFiles(added: Upload[]): void {
  const { files: earlier, choices } = useChosen.getState().chosen ?? { files: [], choices: { items: [] } };
  const files = [...earlier.filter(({ name }) => !added.some((file) => file.name === name)), ...added];
  if (files.reduce((size, { bytes }) => size + bytes.length, 0) > LIMITS.uploadBytes)
    throw new InputError(
      `together these files are over ${LIMITS.uploadBytes / 2 ** 20} MB, too much for the window; use the command line`,
    );
  useChosen.setState({ chosen: { files, choices }, waiting: undefined });
}

export const closeFiles = (): void => useChosen.setState({ chosen: undefined, waiting: undefined });

export function choose(change: Partial<FileChoices>): void {
  useChosen.setState(({ chosen }) => ({ chosen: chosen && { ...chosen, choices: { ...chosen.choices, ...change } } }));
}

export function chooseFor(name: string, change: Partial<FileChoices["items"][number]>): void {
  const { items } = useChosen.getState().chosen!.choices;
  // Only one item can be the device. If there are standards, the previous device is uncorrected data, so it becomes
  // unused and not a memory trace.
  const role = items.some((item) => item.role === "standard") ? ("unused" as const) : undefined;
  const others = items
    .filter((item) => item.name !== name)
    .map((item) => (change.role === "device" && item.role === "device" ? { ...item, role } : item));
  choose({ items: [...others, { ...items.find((item) => item.name === name), ...change, name }] });
}
