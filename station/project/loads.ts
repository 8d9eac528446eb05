// Loads, as project.json names them.
import { createHash } from "node:crypto";
import { about, type Warn } from "../../core/errors.ts";
import { decodeText } from "../../core/formats/text.ts";
import { readLoadFile } from "../../core/formats/touchstone/read.ts";
import { type FileLoad, type Load, parseNamedLoad } from "../../core/standards/load.ts";
import { openOnePort } from "../ground/inputs.ts";
import type { Upload } from "../ground/request.ts";
import { safeFileName } from "./paths.ts";
import type { Project } from "./project.ts";
import type { StoredProject } from "./stored.ts";

/** `match`, `short`, `air`, `shim:9mm`, or a one-port file inside the project. */
export async function openProjectLoad(project: StoredProject, text: string, warn: Warn): Promise<Load> {
  return parseNamedLoad(text) ?? { ...(await openOnePort(project.path(text), warn)), name: text.split("/").at(-1)! };
}

export function readUploadedLoad({ name, bytes }: Upload, warn: Warn): FileLoad {
  return about(name, warn, (warn) => readLoadFile(decodeText(bytes), name, warn));
}

/** Keeps a user's one-port file in the project, and returns its path there. Files of one name never replace each other. */
export async function storeLoadFile(project: Project, { name, bytes }: Upload): Promise<string> {
  const digest = createHash("sha256").update(bytes).digest("hex").slice(0, 8);
  const path = `loads/${digest}/${safeFileName(name.replace(/\.[^.]*$/, ""))}.s1p`;
  await project.writeFile(path, bytes);
  return path;
}
