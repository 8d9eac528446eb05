import { parseArgs } from "node:util";
import { app, dialog } from "electron";
import { openStation } from "../station/station.ts";
import { chooseFolder } from "./dialogs.ts";
import { connectWindow } from "./ipc.ts";
import { installMenu } from "./menu.ts";
import { handOverFiles, showOpenedFiles } from "./opened-files.ts";
import { guardBench } from "./safety.ts";
import { createWindow, showRenderer } from "./window.ts";

/** Electron's `getSwitchValue` would read `--project=DIR`, but not `--project DIR`. */
function namedProject(args: string[]): string | undefined {
  const { project } = parseArgs({ args, options: { project: { type: "string" } }, strict: false }).values;
  if (project === true) throw new Error("--project needs a folder");
  return project || undefined;
}

async function start(projectFolder: string | undefined): Promise<void> {
  const window = createWindow();
  const station = await openStation({
    projectFolder,
    chooseFolder: (purpose) => chooseFolder(window, purpose),
  });
  connectWindow(window, station);
  installMenu(window);
  guardBench(window, station);

  await Promise.all([showRenderer(window), station.welcome()]);
  showOpenedFiles(window, station);
}

app.on("window-all-closed", () => app.quit());
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => app.quit());

function quitWithError(error: Error): void {
  dialog.showErrorBox("Standwave could not start", error.message);
  app.quit();
}

const args = process.argv.slice(1);
// `ready` comes only after this module has finished loading, so a top-level await on it would never end.
if (handOverFiles()) app.quit();
else
  app
    .whenReady()
    .then(() => start(namedProject(args)))
    .catch(quitWithError);
