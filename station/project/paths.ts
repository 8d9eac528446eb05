// Files inside a project, as project.json names them.
import { createHash } from "node:crypto";
import { z } from "zod";
import { about, InputError, quoted, type Warn } from "../../core/errors.ts";
import { decodeText } from "../../core/formats/text.ts";
import { readLoadFile } from "../../core/formats/touchstone/read.ts";
import { type FileLoad, type Load, parseNamedLoad } from "../../core/standards/load.ts";
import { openOnePort } from "../ground/inputs.ts";
import type { Upload } from "../ground/request.ts";
import type { Project } from "./project.ts";

/** Windows takes these for devices, in any folder. */
const DEVICE_NAME = /^(con|prn|aux|nul|com\d|lpt\d) *(\.|$)/i;

/** Relative, with `/` between its parts, and unable to leave the project's folder. */
export const projectPath = z
  .string()
  .max(300)
  .refine(
    (path) =>
      path.split("/").every((part) => /^[^\\:\p{C}]+$/u.test(part) && !/^[. ]+$/.test(part) && !DEVICE_NAME.test(part)),
    "it must be a path inside the project",
  );

export function checkProjectPath(path: string): string {
  if (!projectPath.safeParse(path).success) throw new InputError(`${quoted(path)} is not a path inside the project`);
  return path;
}

/** A user's words as one part of a path, legal on Windows, macOS and Linux. */
export function safeFileName(text: string): string {
  const name = text
    .slice(0, 80)
    .replace(/[<>:"/\\|?*\p{C}]/gu, "_")
    .replace(/^[. ]+|[. ]+$/g, "");
  return DEVICE_NAME.test(name) ? `_${name}` : name || "_";
}

/** A new place in the project for raw data, named by the time so that nothing is ever written over. */
export function rawPath(folder: "wizard" | "methods", name: string): string {
  return `${folder}/${new Date().toISOString().replace(/[-:Z]/g, "").replace(/[T.]/g, "-")}-${safeFileName(name)}`;
}

/** `match`, `short`, `air`, `shim:9mm`, or a one-port file inside the project. */
export async function openProjectLoad(project: Project, text: string, warn: Warn): Promise<Load> {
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
