import { app, dialog } from "electron";
import { openStation } from "../station/station.ts";
import { chooseFolder } from "./dialogs.ts";
import { connectWindow } from "./ipc.ts";
import { installMenu } from "./menu.ts";
import { handOverFiles, showOpenedFiles } from "./opened-files.ts";
import { createWindow, showRenderer } from "./window.ts";

async function start(): Promise<void> {
  const window = createWindow();
  const station = await openStation({
    projectFolder: app.commandLine.getSwitchValue("project") || undefined,
    chooseFolder: (purpose) => chooseFolder(window, purpose),
  });
  connectWindow(window, station);
  installMenu(window);

  // Quitting waits until RF is off and the project is saved.
  app.on("before-quit", (event) => {
    event.preventDefault();
    void station.close().finally(() => app.exit());
  });
  // Nobody can see or stop a sweep in a page that has crashed.
  window.webContents.on("render-process-gone", () => void station.answer("bench.stop", undefined));

  await showRenderer(window);
  station.welcome();
  showOpenedFiles(window, station);
}

app.on("window-all-closed", () => app.quit());
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => app.quit());

function giveUp(error: Error): void {
  dialog.showErrorBox("Standwave could not start", error.message);
  app.quit();
}

// `ready` comes only after this module has finished loading, so a top-level await on it would never end.
if (handOverFiles()) app.quit();
else app.whenReady().then(start).catch(giveUp);
