// RF goes off whenever the app, its page or the computer stops.
import { app, type BrowserWindow, dialog, powerMonitor, powerSaveBlocker } from "electron";
import type { Station } from "../station/station.ts";

/** A page that crashes again within this time is not reloaded, to prevent an endless loop of reloads. */
const CRASH_LOOP_MS = 10_000;

export function guardBench(window: BrowserWindow, station: Station): void {
  let quitting: Promise<void> | undefined;
  const quit = async (): Promise<void> => {
    try {
      const danger = await station.close();
      // This box needs no window. It blocks, which is harmless now that the station has closed.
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
  // Windows sends no `before-quit` when it shuts down or logs off. Only `query-session-end` can delay that.
  window.on("query-session-end", (event) => (isLive(station) ? quitSafely(event) : undefined));
  window.on("session-end", () => quitSafely());
  powerMonitor.on("shutdown", quitSafely);
  powerMonitor.on("suspend", () => void station.leave());
  // The computer may have gone to sleep before the source received "RF off", so it is sent again.
  powerMonitor.on("resume", () => void station.leave());

  let crashedAt = -Infinity;
  window.webContents.on("render-process-gone", () => {
    void station.leave();
    if (quitting || window.isDestroyed()) return;
    if (performance.now() - crashedAt > CRASH_LOOP_MS) window.webContents.reload();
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
