// A load as the command line gives it: by its name, by a file, or as a standard of a kit.
import { InputError, type Warn } from "../core/errors.ts";
import { findStandard, type KitStandard, loadOfStandard } from "../core/formats/kit.ts";
import type { FileOptions } from "../core/formats/options.ts";
import { labelOf } from "../core/formats/revision.ts";
import type { Load } from "../core/standards/load.ts";
import { openLoad, readUpload, uploadOf } from "../station/ground/inputs.ts";
import type { Upload } from "../station/ground/request.ts";

/** Finds the standard that `kit:NAME:STANDARD` names. Undefined for any other load. */
export async function findKitStandard(text: string): Promise<{ label: string; standard: KitStandard } | undefined> {
  if (!/^kit:/i.test(text)) return undefined;
  const [, name, wanted] = /^kit:(.+):([^:]+)$/is.exec(text) ?? [];
  if (!name) throw new InputError("a kit's standard needs both names; write it like kit:85056A:open");
  const { findKit } = await import("../station/project/kit-store.ts");
  const kit = await findKit(name);
  return { label: labelOf(kit), standard: findStandard(labelOf(kit), kit.content, wanted) };
}

export async function openAnyLoad(text: string, warn: Warn, options?: FileOptions): Promise<Load> {
  const found = await findKitStandard(text);
  return found ? loadOfStandard(found.label, found.standard, warn) : openLoad(text, warn, options);
}

/** The data file that defines a load, whether it is given by its path or as a kit's standard. */
export async function loadFileOf(text: string): Promise<Upload> {
  const data = (await findKitStandard(text))?.standard.load;
  return typeof data === "object" ? uploadOf(data) : readUpload(text);
}
