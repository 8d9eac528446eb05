import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** `files` maps a path inside `folder` to its content. */
export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}
