// Loads, as project.json names them.
import { createHash } from "node:crypto";
import type { Warn } from "../../core/errors.ts";
import { type Load, parseNamedLoad } from "../../core/standards/load.ts";
import { openTrace } from "../ground/inputs.ts";
import type { Upload } from "../ground/request.ts";
import { safeFileName } from "./paths.ts";
import type { Project } from "./project.ts";
import type { StoredProject } from "./stored.ts";

/** A load's name, such as `shim:9mm`, or a trace inside the project. */
export async function openProjectLoad(project: StoredProject, text: string, warn: Warn): Promise<Load> {
  return parseNamedLoad(text) ?? { ...(await openTrace(project.path(text), warn)), name: text.split("/").at(-1)! };
}

/** Keeps a user's trace in the project, and returns its path there. Files of one name never replace each other. */
export async function storeLoadFile(project: Project, { name, bytes }: Upload): Promise<string> {
  const digest = createHash("sha256").update(bytes).digest("hex").slice(0, 8);
  const [, stem, ending = ""] = /^(.*?)(\.\w{1,5})?$/s.exec(name)!;
  const path = `loads/${digest}/${safeFileName(stem)}${ending.toLowerCase()}`;
  await project.writeFile(path, bytes);
  return path;
}
