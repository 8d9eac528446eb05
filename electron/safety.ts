// RF goes off whenever the app, its page or the computer stops.
import { app, type BrowserWindow, dialog, powerMonitor, powerSaveBlocker } from "electron";
import type { Station } from "../station/station.ts";

/** A page that crashes again this soon is not reloaded, or it would be for ever. */
const SETTLED_MS = 10_000;

export function guardBench(window: BrowserWindow, station: Station): void {
  let quitting: Promise<void> | undefined;
  const quit = async (): Promise<void> => {
    try {
      const danger = await station.close();
      // The window may be gone, and nothing else is left to hold up.
      if (danger) dialog.showErrorBox("RF may still be on", danger);
    } finally {
      app.exit();
    }
  };
  const quitSafely = (event?: { preventDefault(): void }): void => {
    event?.preventDefault();
    quitting ??= quit();
  };
  app.on("before-quit", quitSafely);
  // Windows sends no `before-quit` when it shuts down or logs off. It can be held up only at the query.
  window.on("query-session-end", (event) => (isLive(station) ? quitSafely(event) : undefined));
  window.on("session-end", () => quitSafely());
  powerMonitor.on("shutdown", quitSafely);
  powerMonitor.on("suspend", () => void station.leave());
  // The system may have slept before the source could answer.
  powerMonitor.on("resume", () => void station.leave());

  let crashedAt = -Infinity;
  window.webContents.on("render-process-gone", () => {
    void station.leave();
    if (quitting || window.isDestroyed()) return;
    if (performance.now() - crashedAt > SETTLED_MS) window.webContents.reload();
    else
      void dialog.showMessageBox(window, {
        type: "error",
        message: "The window keeps crashing. The bench was stopped; restart Standwave.",
      });
    crashedAt = performance.now();
  });

  let blocker: number | undefined;
  station.subscribe(() => {
    if (isLive(station)) blocker ??= powerSaveBlocker.start("prevent-app-suspension");
    else if (blocker !== undefined) {
      powerSaveBlocker.stop(blocker);
      blocker = undefined;
    }
  });
}

function isLive({ state: { bench } }: Station): boolean {
  return bench.activity !== undefined || bench.rf === "on";
}
