// The files that are being previewed, and what the user has said of them.
import { create } from "zustand";
import { InputError } from "../../core/errors.ts";
import { LIMITS } from "../../core/limits.ts";
import type { FileChoices, Upload } from "../../station/api.ts";

export interface Chosen {
  files: Upload[];
  choices: FileChoices;
}

/** The dialog is open for as long as there is a `chosen`. */
export const useChosen = create<{ chosen?: Chosen }>()(() => ({}));

/** Opens the dialog, or adds to it. A file takes the place of an earlier one of its name. */
export function showFiles(added: Upload[]): void {
  const { files: earlier, choices } = useChosen.getState().chosen ?? { files: [], choices: { items: [] } };
  const files = [...earlier.filter(({ name }) => !added.some((file) => file.name === name)), ...added];
  if (files.reduce((size, { bytes }) => size + bytes.length, 0) > LIMITS.uploadBytes)
    throw new InputError(
      `together these files are over ${LIMITS.uploadBytes / 2 ** 20} MB, too much for the window; use the command line`,
    );
  useChosen.setState({ chosen: { files, choices } });
}

export const closeFiles = (): void => useChosen.setState({ chosen: undefined });

export function choose(change: Partial<FileChoices>): void {
  useChosen.setState(({ chosen }) => ({ chosen: chosen && { ...chosen, choices: { ...chosen.choices, ...change } } }));
}

export function chooseFor(name: string, change: Partial<FileChoices["items"][number]>): void {
  const { items } = useChosen.getState().chosen!.choices;
  // There is one device.
  const others = items
    .filter((item) => item.name !== name)
    .map((item) => (change.role === "device" && item.role === "device" ? { ...item, role: undefined } : item));
  choose({ items: [...others, { ...items.find((item) => item.name === name), ...change, name }] });
}
