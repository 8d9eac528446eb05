import { fileURLToPath } from "node:url";
import { BrowserWindow, nativeTheme } from "electron";

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** A sandboxed window that shows the renderer, and can neither navigate away nor open another window. */
export function createWindow(): BrowserWindow {
  const window = new BrowserWindow({
    title: "Standwave",
    width: 1440,
    height: 860,
    minWidth: 1000,
    minHeight: 660,
    backgroundColor: nativeTheme.shouldUseDarkColors ? "#0c1117" : "#eef1f5",
    webPreferences: {
      preload: beside("./preload.cjs"),
      contextIsolation: true,
      sandbox: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  const { webContents } = window;
  webContents.on("will-navigate", (event) => event.preventDefault());
  webContents.setWindowOpenHandler(() => ({ action: "deny" }));
  webContents.session.setPermissionRequestHandler((_contents, _permission, grant) => grant(false));
  return window;
}

export function showRenderer(window: BrowserWindow): Promise<void> {
  return window.loadFile(beside("../renderer/index.html"));
}
