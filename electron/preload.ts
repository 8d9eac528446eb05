// Runs sandboxed, and gives the page a connection and nothing else.
import { contextBridge, ipcRenderer } from "electron";
import type { Connection, Reply, StationEvent } from "../station/api.ts";
import { CHANNELS } from "./channels.ts";

const connection: Connection = {
  request: (name, params) => ipcRenderer.invoke(CHANNELS.request, name, params),
  subscribe(listener) {
    // Electron's own event object would hand the page the IPC.
    const relay = (_: unknown, event: StationEvent): void => listener(event);
    ipcRenderer.on(CHANNELS.event, relay);
    return () => void ipcRenderer.removeListener(CHANNELS.event, relay);
  },
  async saveFile(file) {
    const reply = (await ipcRenderer.invoke(CHANNELS.saveFile, file)) as Reply<string | undefined>;
    if (!reply.ok) throw new Error(reply.message);
    return reply.value;
  },
};

contextBridge.exposeInMainWorld("standwave", connection);
