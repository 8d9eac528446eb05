import { type BrowserWindow, ipcMain, type IpcMainInvokeEvent } from "electron";
import type { Download, Reply } from "../station/api.ts";
import { Feed } from "../station/feed.ts";
import type { Station } from "../station/station.ts";
import { CHANNELS } from "./channels.ts";
import { saveFile } from "./dialogs.ts";

/** Answers IPC requests from the window's main frame, and refuses those of any other sender. */
export function connectWindow(window: BrowserWindow, station: Station): void {
  const { webContents } = window;
  const feed = new Feed(station);
  const handle = (channel: string, answer: (...args: unknown[]) => Promise<Reply>): void =>
    ipcMain.handle(channel, (event: IpcMainInvokeEvent, ...args: unknown[]) =>
      event.senderFrame === webContents.mainFrame
        ? answer(...args)
        : { ok: false, message: "this page may not use the station" },
    );

  handle(CHANNELS.request, (name, params) => feed.answer(name, params));
  handle(CHANNELS.saveFile, (file) =>
    saveFile(window, file as Download).then(
      (value) => ({ ok: true, value }),
      (error: Error) => ({ ok: false, message: error.message }),
    ),
  );
  window.on("closed", () => feed.close());
}
