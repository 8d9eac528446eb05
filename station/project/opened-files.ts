import { readBytes } from "../ground/disk.ts";
import type { Upload } from "../ground/request.ts";
import type { Opened } from "./schema/opened.ts";
import type { StoredProject } from "./stored.ts";

/** Files that were opened in the window, as they came. */
export function readOpened(project: StoredProject, files: Opened["files"]): Promise<Upload[]> {
  return Promise.all(
    files.map(async ({ name, path }) => ({ name, bytes: new Uint8Array(await readBytes(project.path(path))) })),
  );
}
