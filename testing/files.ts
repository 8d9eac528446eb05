import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { writeFiles } from "./write-files.ts";

export const STANDWAVE = fileURLToPath(new URL("../dist/cli/standwave.js", import.meta.url));

/** A folder that is deleted when the test ends, holding `files` (path to content). */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "standwave-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

/** Runs the built command in `folder`. */
export function standwave(folder, ...args) {
  return spawnSync(process.execPath, [STANDWAVE, ...args], { cwd: folder, encoding: "utf8", maxBuffer: 1 << 28 });
}
