// Runs sandboxed, and gives the page a connection and nothing else.
import { contextBridge, ipcRenderer } from "electron";
import type { CommandName, Connection, Reply } from "../station/api.ts";
import { CHANNELS } from "./channels.ts";

const connection: Connection = {
  request: (name, params) => ipcRenderer.invoke(CHANNELS.request, name, params),
  onCommand(listener) {
    // The event object is withheld, since its `sender` would give the page all of `ipcRenderer`.
    const relay = (_: unknown, name: CommandName): void => listener(name);
    ipcRenderer.on(CHANNELS.command, relay);
    return () => void ipcRenderer.removeListener(CHANNELS.command, relay);
  },
  async saveFile(file) {
    const reply = (await ipcRenderer.invoke(CHANNELS.saveFile, file)) as Reply<string | undefined>;
    if (!reply.ok) throw new Error(reply.message);
    return reply.value;
  },
};

contextBridge.exposeInMainWorld("standwave", connection);
