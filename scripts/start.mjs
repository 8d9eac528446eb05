// Installs, builds and opens the desktop window. Where that cannot be done, it serves the same app for a browser.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { attempt, buildAll, install } from "./prepare.mjs";
import { findElectron, hasDisplay } from "./tools.mjs";

const DOWNLOAD_SECONDS = 300;
/** A window that fails sooner than this never opened. */
const LAUNCH_SECONDS = 10;

install();
buildAll();

let child;
let stopping = false;
// The child must end by itself, after it has switched RF off.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => {
    stopping = true;
    // On Windows a console's Ctrl-C reaches the child too, and `kill` would end it at once.
    if (process.platform !== "win32") child?.kill(signal);
  });
}

async function run(program, args) {
  child = spawn(program, [...args, ...process.argv.slice(2)], { stdio: "inherit" });
  const [status] = await once(child, "exit").catch(() => [1]);
  return status ?? 1;
}

/** Returns why there is no window, or ends the process when the window closes. */
async function openWindow() {
  if (!hasDisplay()) return "There is no display";
  if (!findElectron()) {
    console.error("Fetching Electron…");
    attempt(process.execPath, ["node_modules/electron/install.js"], { output: "ignore", seconds: DOWNLOAD_SECONDS });
  }
  if (!findElectron()) return "Electron could not be downloaded";
  const began = Date.now();
  const status = await run(findElectron(), [".", ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])]);
  if (status === 0 || stopping || Date.now() - began > LAUNCH_SECONDS * 1e3) process.exit(status);
  return "Electron could not start";
}

console.log(`${await openWindow()}, so Standwave is served for a browser instead.`);
process.exitCode = await run(process.execPath, ["dist/cli/standwave.js", "serve"]);
