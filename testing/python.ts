import { spawnSync } from "node:child_process";

export { findPython } from "../scripts/tools.mjs";

/** Runs a script and returns the JSON on its last line. */
export function runPython(python, script, ...args) {
  const { status, stdout, stderr } = spawnSync(python, ["-c", script, ...args], {
    encoding: "utf8",
    maxBuffer: 1 << 28,
  });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout.trim().split("\n").at(-1));
}
