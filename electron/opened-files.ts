// A .s1p that is double-clicked becomes a memory trace, in the window that is already open if there is one.
import { resolve } from "node:path";
import { app, type BrowserWindow, dialog } from "electron";
import { readUpload } from "../station/ground/inputs.ts";
import type { Station } from "../station/station.ts";

const waiting = process.argv
  .slice(1)
  .filter((argument) => /^[^-].*\.s1p$/i.test(argument))
  .map((path) => resolve(path));
let open = (path: string): void => void waiting.push(path);

/**
 * Listens for opened files. Call it before Electron's `ready`, since macOS sends them that early. Returns true if this
 * instance has passed its files to one that was already running, and should quit.
 */
export function handOverFiles(): boolean {
  app.on("open-file", (event, path) => {
    event.preventDefault();
    open(path);
  });
  app.on("second-instance", (_event, _arguments, _folder, data) => {
    for (const path of (data as { paths?: string[] } | null)?.paths ?? []) open(path);
  });
  // A second instance with no files keeps running, so that it can drive a second bench.
  return !app.requestSingleInstanceLock({ paths: waiting }) && waiting.length > 0;
}

export function showOpenedFiles(window: BrowserWindow, station: Station): void {
  let last = Promise.resolve();
  open = (path) => {
    if (window.isMinimized()) window.restore();
    window.focus();
    last = last
      .then(async () => station.call("display.addOverlay", await readUpload(path)))
      // A blocking message box would stall a sweep with RF on.
      .catch(({ message }: Error) => void dialog.showMessageBox(window, { type: "error", message }));
  };
  waiting.splice(0).forEach(open);
}
