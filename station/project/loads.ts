// Loads, as project.json names them.
import { createHash } from "node:crypto";
import type { Warn } from "../../core/errors.ts";
import { findStandard, type KitStandard, loadOfStandard } from "../../core/formats/kit.ts";
import { labelOf } from "../../core/formats/revision.ts";
import { kindOfLoad, type KitReference, kitLoadName, parseKitLoad } from "../../core/standards/kit-load.ts";
import { type Load, parseNamedLoad } from "../../core/standards/load.ts";
import { readBytes } from "../ground/disk.ts";
import { openTrace } from "../ground/inputs.ts";
import type { Upload } from "../ground/request.ts";
import { kitStore, type StoredKit } from "./kit-store.ts";
import { safeFileName } from "./paths.ts";
import type { Project } from "./project.ts";
import type { StoredProject } from "./stored.ts";

const digestOf = (content: string | Uint8Array): string =>
  createHash("sha256").update(content).digest("hex").slice(0, 8);
const kitPath = (digest: string): string => `kits/${digest}.json`;

/** Reads a standard from the project's own copy of its kit. */
export async function openKitStandard(
  project: StoredProject,
  { digest, label, name }: KitReference,
): Promise<KitStandard> {
  const path = project.path(kitPath(digest));
  return findStandard(label, kitStore.read({ name: path, bytes: await readBytes(path) }).content, name);
}

/** Copies a kit into the project, so that it opens anywhere. Returns its standards' names there. */
export async function storeKit(project: Project, kit: StoredKit): Promise<string[]> {
  const text = kitStore.write(kit);
  const digest = digestOf(text);
  await project.writeFile(kitPath(digest), text);
  return kit.content.standards.map(({ name, load }) =>
    kitLoadName({ digest, kind: typeof load === "string" ? kindOfLoad(load) : "file", label: labelOf(kit), name }),
  );
}

/** Whether the text names a file of the project, or a kit's standard there. */
export const isStoredLoad = (text: string): boolean => Boolean(parseKitLoad(text)) || /^loads\/[\da-f]{8}\//.test(text);

/** `text` is a load's name, such as `shim:9mm`, or names a trace or a kit's standard inside the project. */
export async function openProjectLoad(project: StoredProject, text: string, warn: Warn): Promise<Load> {
  const ofKit = parseKitLoad(text);
  if (ofKit) {
    const load = loadOfStandard(ofKit.label, await openKitStandard(project, ofKit), warn);
    return load.kind === "sliding-load" ? { ...load, position: ofKit.position } : load;
  }
  return parseNamedLoad(text) ?? { ...(await openTrace(project.path(text), warn)), name: text.split("/").at(-1)! };
}

/** Keeps a user's trace in the project, and returns its path there. Files of one name never replace each other. */
export async function storeLoadFile(project: Project, { name, bytes }: Upload): Promise<string> {
  const [, stem, ending = ""] = /^(.*?)(\.\w{1,5})?$/s.exec(name)!;
  const path = `loads/${digestOf(bytes)}/${safeFileName(stem)}${ending.toLowerCase()}`;
  await project.writeFile(path, bytes);
  return path;
}
