// Files inside a project, as project.json names them.
import * as z from "zod";
import { InputError, quoted } from "../../core/errors.ts";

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
export function rawPath(
  folder: "wizard" | "methods" | "files" | "checks" | "shifter" | "compare",
  name: string,
): string {
  return `${folder}/${new Date().toISOString().replace(/[-:Z]/g, "").replace(/[T.]/g, "-")}-${safeFileName(name)}`;
}
