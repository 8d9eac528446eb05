// Installs, builds and opens the desktop window. Where that cannot be done, it serves the same app for a browser.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { attempt, buildAll, install } from "./prepare.mjs";
import { findElectron, hasDisplay, restrictsSandbox } from "./tools.mjs";

const DOWNLOAD_SECONDS = 300;
/** A window that fails sooner than this never opened. */
const LAUNCH_SECONDS = 10;
/** This flag is passed on if the user gave it, and is never added here. */
const NO_SANDBOX = "--no-sandbox";

install();
buildAll();

let child;
let stopping = false;
// The child must end by itself, after it has switched RF off. A second signal would end Electron at once.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
  process.on(signal, () => {
    // On Windows a console's Ctrl-C reaches the child too, and `kill` would end it at once.
    if (!stopping && process.platform !== "win32") child?.kill(signal);
    stopping = true;
  });
}

async function run(program, args, options) {
  child = spawn(program, args, { stdio: "inherit", ...options });
  const [status] = await once(child, "exit").catch(() => [1]);
  return status ?? 1;
}

/** Returns why there is no window, or ends the process when the window closes. */
async function openWindow(args) {
  if (!hasDisplay()) return "There is no display";
  if (process.getuid?.() === 0 && !args.includes(NO_SANDBOX)) return "Electron's sandbox does not run as root";
  if (!findElectron()) {
    console.error("Fetching Electron…");
    // Electron's installer ignores the proxy variables unless ELECTRON_GET_USE_PROXY is set.
    const proxied = Object.keys(process.env).some((name) => /^https?_proxy$/i.test(name));
    const env = proxied ? { ELECTRON_GET_USE_PROXY: "true" } : {};
    attempt(process.execPath, ["node_modules/electron/install.js"], { env, seconds: DOWNLOAD_SECONDS });
  }
  if (!findElectron()) return "Electron could not be downloaded";
  const began = Date.now();
  // Electron gets a separate process group, so a terminal's Ctrl-C reaches it once, through the handler above.
  const status = await run(findElectron(), [".", ...args], { detached: process.platform !== "win32" });
  if (status === 0 || stopping || Date.now() - began > LAUNCH_SECONDS * 1e3) process.exit(status);
  return restrictsSandbox()
    ? "Electron could not start, and AppArmor here stops its sandbox (see the README)"
    : "Electron could not start";
}

const args = process.argv.slice(2);
console.log(`${await openWindow(args)}, so Standwave is served for a browser instead.`);
process.exitCode = await run(process.execPath, [
  "dist/cli/standwave.js",
  "serve",
  ...args.filter((each) => each !== NO_SANDBOX),
]);
