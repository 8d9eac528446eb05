// Installs what the tests need, then runs every check. One failure does not hide another.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { constants, setPriority } from "node:os";
import { buildAll, install, installTestTools } from "./prepare.mjs";

install();
installTestTools();
buildAll();

/** These take turns. A slowed spec costs more, since its bench sweeps and its window draws for longer. */
const TESTS = {
  Playwright: ["exec", "--", "playwright", "test"],
  "unit tests": ["exec", "--", "vitest", "run"],
};
/** These wait on nothing, so they get the time that the tests leave idle. */
const STATIC = {
  types: ["run", "--silent", "types"],
  lint: ["run", "--silent", "lint"],
};

// A larger young generation spares the compilers and the fits about a tenth of their time.
const env = { ...process.env, NODE_OPTIONS: `--max-semi-space-size=64 ${process.env.NODE_OPTIONS ?? ""}` };
const failed = [];

/** What a check prints is shown whole, once it has ended. */
async function inTurn(checks, priority) {
  for (const [name, args] of Object.entries(checks)) {
    const start = Date.now();
    const child = spawn("npm", args, { env, stdio: ["ignore", "pipe", "pipe"], shell: process.platform === "win32" });
    if (priority) setPriority(child.pid, priority);
    const printed = [];
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (bytes) => printed.push(bytes));
    const [status] = await once(child, "close");
    console.log(`\n== ${name}, ${Math.round((Date.now() - start) / 1e3)} s\n${Buffer.concat(printed)}`);
    if (status !== 0) failed.push(name);
  }
}

const names = Object.keys({ ...STATIC, ...TESTS }).join(", ");
console.log(`Running ${names}. That takes some minutes, and each reports when it has ended.`);
await Promise.all([inTurn(TESTS), inTurn(STATIC, constants.priority.PRIORITY_LOW)]);
console.log(failed.length > 0 ? `Failed: ${failed.join(", ")}` : "All checks passed.");
process.exitCode = failed.length > 0 ? 1 : 0;
