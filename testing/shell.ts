// Runs a built app's main and preload under Node, with a stand-in for Electron.
import { copyFileSync, cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, vi } from "vitest";
import { scratchFolder } from "./files.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"];

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000 });

function builtApp() {
  const folder = scratchFolder();
  for (const path of ["package.json", "dist/electron", "dist/renderer"])
    cpSync(path, join(folder, path), { recursive: true });
  return folder;
}

/** Loads main from the app in `folder`, which is not yet `ready`. `staged` presets the stand-in's state, `stage`. */
export async function loadShell({ folder = builtApp(), args = [], staged = {} } = {}) {
  const standIn = join(folder, "node_modules/electron/index.mjs");
  mkdirSync(dirname(standIn), { recursive: true });
  copyFileSync("testing/electron-stand-in.mjs", standIn);
  writeFileSync(join(dirname(standIn), "package.json"), '{ "main": "index.mjs" }');

  // Through Node's own loader, and not the test runner's.
  writeFileSync(join(folder, "import.cjs"), "module.exports = (url) => import(url);");
  const nativeImport = (path) => createRequire(import.meta.url)(join(folder, "import.cjs"))(pathToFileURL(path).href);
  const { app, stage, powerMonitor } = await nativeImport(standIn);
  Object.assign(stage, staged);
  const { argv } = process;
  const listening = new Set(SIGNALS.flatMap((signal) => process.listeners(signal)));
  process.argv = [argv[0], ...args];
  await nativeImport(join(folder, JSON.parse(readFileSync(join(folder, "package.json"), "utf8")).main));
  process.argv = argv;
  const added = SIGNALS.flatMap((signal) => process.listeners(signal).map((listener) => [signal, listener])).filter(
    ([, listener]) => !listening.has(listener),
  );
  onTestFinished(async () => {
    // Main listens for signals, and this process goes on to other tests.
    for (const [signal, listener] of added) process.off(signal, listener);
    app.quit();
    await eventually(() => expect(stage.exited).toBe(true));
  });
  return { folder, app, stage, powerMonitor };
}

export async function openWindow(shell) {
  const { stage } = shell;
  stage.launch();
  await eventually(() => expect(stage.windows[0]?.loaded).toBeDefined());
  const [window] = stage.windows;
  return { ...shell, window, connection: window.page.standwave };
}
