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

/** Listens from before `ready`, as macOS needs. Returns true if this copy only had files to pass to a running one. */
export function handOverFiles(): boolean {
  app.on("open-file", (event, path) => {
    event.preventDefault();
    open(path);
  });
  app.on("second-instance", (_event, _arguments, _folder, data) => {
    for (const path of (data as { paths?: string[] } | null)?.paths ?? []) open(path);
  });
  // With no file, a second copy runs on, for a second bench.
  return !app.requestSingleInstanceLock({ paths: waiting }) && waiting.length > 0;
}

export function showOpenedFiles(window: BrowserWindow, station: Station): void {
  let last = Promise.resolve();
  open = (path) => {
    if (window.isMinimized()) window.restore();
    window.focus();
    last = last
      .then(async () => station.call("display.addOverlay", await readUpload(path)))
      // A blocking box would stall a sweep with RF on.
      .catch(({ message }: Error) => void dialog.showMessageBox(window, { type: "error", message }));
  };
  waiting.splice(0).forEach(open);
}
