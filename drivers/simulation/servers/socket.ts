import type { Socket } from "node:net";
import { listen, socketResource } from "../../loopback.ts";
import type { SimulatedDevice } from "../device.ts";
import { type DeviceServer, messageSplitter, framedSplitter, sendInFragments, type ServerOptions } from "./server.ts";

/**
 * A raw socket, as on port 5025 or on a serial line's LAN bridge. Replies go to the connection that sent the last
 * message, and are lost if it closes.
 */
export async function serveSocket(device: SimulatedDevice, options: ServerOptions = {}): Promise<DeviceServer> {
  let client: { socket: Socket; replaced: AbortController } | undefined;

  let sending = false;

  function release(): void {
    if (!client) return;
    client.replaced.abort();
    client = undefined;
    device.disconnect();
  }

  async function forwardReplies(socket: Socket, replaced: AbortSignal): Promise<void> {
    while (!replaced.aborted) {
      const reply = await device.nextReply(replaced, false);
      sending = true;
      if (reply) await sendInFragments(socket, reply, options.fragmentBytes);
      sending = false;
    }
  }

  /** A client that has closed its side still gets the replies that it asked for. */
  async function finish(socket: Socket): Promise<void> {
    if (client?.socket === socket) await device.idle?.();
    do await new Promise(setImmediate);
    while (sending && client?.socket === socket);
    socket.end();
  }

  function serve(socket: Socket): void {
    const takeOver = (): void => {
      if (client?.socket === socket) return;
      release();
      client = { socket, replaced: new AbortController() };
      void forwardReplies(socket, client.replaced.signal);
    };
    const receive = (message: string): void => {
      if (socket.destroyed) return;
      takeOver();
      device.receive(message);
    };
    if (device.connected) {
      takeOver();
      device.connected();
    }
    const splitter = () =>
      device.messageLength ? framedSplitter(device.messageLength, receive) : messageSplitter(receive);
    let split = splitter();
    socket.on("data", (bytes: Buffer) => {
      const cleared = device.clearByte === undefined ? 0 : bytes.lastIndexOf(device.clearByte) + 1;
      if (cleared > 0) {
        device.clear();
        split = splitter();
      }
      split(bytes.subarray(cleared));
    });
    socket.on("end", () => void finish(socket)).on("close", () => client?.socket === socket && release());
  }

  const server = await listen(serve, options.port, true);
  return { ...server, resource: socketResource(server.port) };
}
