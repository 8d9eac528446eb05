// The calibration kits that this computer keeps for all projects.
import { basename } from "node:path";
import { ignoreWarnings, InputError, quoted } from "../../core/errors.ts";
import { KIT_FORMAT, type KitContent, type KitStandard, readKitContent } from "../../core/formats/kit.ts";
import { readTrace } from "../../core/formats/networks/read.ts";
import { isFile } from "../ground/disk.ts";
import { parseFile, readUpload } from "../ground/inputs.ts";
import { type Revision, RevisionStore } from "./revisions.ts";

export type StoredKit = Revision<KitContent>;

export const kitStore = new RevisionStore({ ...KIT_FORMAT, folder: "kits", read: readKitContent });

/** By an exported file's path, by `NAME@REVISION`, or by a name alone for its latest revision. */
export async function findKit(text: string): Promise<StoredKit> {
  if (/\.json$/i.test(text) && (await isFile(text))) return kitStore.read(await readUpload(text));
  const [, name, revision] = /^(.*)@(\d{1,6})$/s.exec(text) ?? [];
  if (revision) return kitStore.get({ name: name.normalize().trim(), revision: Number(revision) });
  return kitStore.latest(text.normalize().trim()).then((kit) => {
    if (kit) return kit;
    throw new InputError(`there is no kit ${quoted(text)} on this computer; import it, or give its exported file`);
  });
}

/** Checks a one-port file, and returns it in the form in which a kit stores it. */
export function dataFileOf(path: string): Promise<KitStandard["load"]> {
  return parseFile(path, ignoreWarnings, (text, warn, name) => {
    readTrace({ name, text }, warn);
    return { name: basename(name), text };
  });
}
