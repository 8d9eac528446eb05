import { parse, stringify } from "devalue";
import type { Connection, Download, Reply } from "../../station/api.ts";
import { onShortcut } from "./keys.ts";

const LOST: Reply = { ok: false, message: "the connection to Standwave is lost" };

/** The page's own address holds the token that the socket needs. */
export function browserConnection(): Connection {
  const socket = new WebSocket(`ws://${location.host}/${location.search}`);
  const opened = new Promise((resolve) => ["open", "close"].forEach((type) => socket.addEventListener(type, resolve)));
  const waiting = new Map<number, (reply: Reply) => void>();
  let lastId = 0;

  socket.addEventListener("message", ({ data }: MessageEvent<string>) => {
    const message = parse(data) as { id: number; reply: Reply };
    waiting.get(message.id)?.(message.reply);
    waiting.delete(message.id);
  });
  socket.addEventListener("close", () => waiting.forEach((resolve) => resolve(LOST)));

  return {
    async request(name, params) {
      await opened;
      if (socket.readyState !== WebSocket.OPEN) return LOST;
      const id = ++lastId;
      socket.send(stringify({ id, name, params }));
      return new Promise((resolve) => waiting.set(id, resolve));
    },
    saveFile: (file) => Promise.resolve(download(file)),
    onCommand: onShortcut,
  };
}

function download({ name, content }: Download): string {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return name;
}
