// Installs what the tests need, then runs every check. They run side by side, and one failure does not hide another.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { buildAll, install, installTestTools } from "./prepare.mjs";

install();
installTestTools();
buildAll();

const CHECKS = {
  lint: ["run", "--silent", "lint"],
  types: ["run", "--silent", "types"],
  "unit tests": ["exec", "--", "vitest", "run"],
  Playwright: ["exec", "--", "playwright", "test"],
};

/** What a check prints is shown whole, once it has ended. Resolves to its name if it failed. */
async function check([name, args]) {
  const start = Date.now();
  const child = spawn("npm", args, { stdio: ["ignore", "pipe", "pipe"], shell: process.platform === "win32" });
  const printed = [];
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (bytes) => printed.push(bytes));
  const [status] = await once(child, "close");
  console.log(`\n== ${name}, ${Math.round((Date.now() - start) / 1e3)} s\n${Buffer.concat(printed)}`);
  return status === 0 ? [] : [name];
}

console.log(`Running ${Object.keys(CHECKS).join(", ")}. That takes some minutes, and each reports when it has ended.`);
const failed = (await Promise.all(Object.entries(CHECKS).map(check))).flat();
console.log(failed.length > 0 ? `Failed: ${failed.join(", ")}` : "All checks passed.");
process.exitCode = failed.length > 0 ? 1 : 0;
