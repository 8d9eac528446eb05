// Installs what the tests need, then runs every check. One failure does not hide another.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants, setPriority } from "node:os";
import { resolve } from "node:path";
import { buildAll, install, installTestTools } from "./prepare.mjs";

// A larger young generation saves the compilers and the fits about a tenth of their time.
const tuning = `--max-semi-space-size=64 --require ${JSON.stringify(resolve("scripts/v8-tuning.cjs"))}`;
process.env.NODE_OPTIONS = `${tuning} ${process.env.NODE_OPTIONS ?? ""}`;

install();
installTestTools();
buildAll();

/**
 * All run at once, since specs and unit tests spend much of their time waiting for simulated instruments. The static
 * checks have a low priority, so they use the processor time that the tests leave idle.
 */
const CHECKS = {
  Playwright: { args: ["node_modules/@playwright/test/cli.js", "test"] },
  "unit tests": { args: ["node_modules/vitest/vitest.mjs", "run"] },
  "types and ESLint": { args: ["scripts/lint.mjs"], priority: constants.priority.PRIORITY_BELOW_NORMAL },
  Prettier: {
    args: ["node_modules/prettier/bin/prettier.cjs", "--check", "--log-level", "warn", "."],
    priority: constants.priority.PRIORITY_LOW,
  },
};
const failed = new Map();

/** A check's output is printed whole once it has ended. A failure's is printed last, where a truncated log keeps it. */
async function run([name, { args, priority }]) {
  const start = Date.now();
  const child = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "pipe"] });
  if (priority) setPriority(child.pid, priority);
  const printed = [];
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (bytes) => printed.push(bytes));
  const [status] = await once(child, "close");
  const heading = `\n== ${name}, ${Math.round((Date.now() - start) / 1e3)} s`;
  const report = `${heading}\n${Buffer.concat(printed)}`;
  console.log(status === 0 ? report : `${heading}: failed, as shown at the end`);
  if (status !== 0) failed.set(name, report);
}

console.log(`Running ${Object.keys(CHECKS).join(", ")}. That takes some minutes, and each reports when it has ended.`);
await Promise.all(Object.entries(CHECKS).map(run));
for (const report of failed.values()) console.log(report);
console.log(failed.size > 0 ? `Failed: ${[...failed.keys()].join(", ")}` : "All checks passed.");
process.exitCode = failed.size > 0 ? 1 : 0;
