import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeFiles } from "../testing/write-files.ts";

/** The shortest of several runs, which is the one that other work disturbed least. */
export function bestSeconds(runs, work) {
  let best = Infinity;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    work();
    best = Math.min(best, (performance.now() - start) / 1e3);
  }
  return best;
}

export function inScratchFolder(files, work) {
  const folder = mkdtempSync(join(tmpdir(), "standwave-bench-"));
  try {
    writeFiles(folder, files);
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const milliseconds = (seconds) => `${(seconds * 1e3).toPrecision(3)} ms`;
