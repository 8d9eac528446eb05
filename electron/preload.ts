// Runs sandboxed, and gives the page a connection and nothing else.
import { contextBridge, ipcRenderer } from "electron";
import type { Connection, Reply } from "../station/api.ts";
import { CHANNELS } from "./channels.ts";

function listen<Message>(channel: string, listener: (message: Message) => void): () => void {
  // Electron's own event object would hand the page the IPC.
  const relay = (_: unknown, message: Message): void => listener(message);
  ipcRenderer.on(channel, relay);
  return () => void ipcRenderer.removeListener(channel, relay);
}

const connection: Connection = {
  request: (name, params) => ipcRenderer.invoke(CHANNELS.request, name, params),
  subscribe: (listener) => listen(CHANNELS.event, listener),
  onCommand: (listener) => listen(CHANNELS.command, listener),
  async saveFile(file) {
    const reply = (await ipcRenderer.invoke(CHANNELS.saveFile, file)) as Reply<string | undefined>;
    if (!reply.ok) throw new Error(reply.message);
    return reply.value;
  },
};

contextBridge.exposeInMainWorld("standwave", connection);
