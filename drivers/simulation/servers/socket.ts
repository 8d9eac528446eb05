import type { Socket } from "node:net";
import type { SimulatedDevice } from "../device.ts";
import { type DeviceServer, listen, LOOPBACK, messageSplitter, sendInFragments, type ServerOptions } from "./server.ts";

/** A raw socket, as on port 5025. Replies go to the connection that spoke last, and are lost with it. */
export async function serveSocket(device: SimulatedDevice, options: ServerOptions = {}): Promise<DeviceServer> {
  let speaker: { socket: Socket; replaced: AbortController } | undefined;

  function release(): void {
    if (!speaker) return;
    speaker.replaced.abort();
    speaker = undefined;
    device.disconnect();
  }

  async function forwardReplies(socket: Socket, replaced: AbortSignal): Promise<void> {
    while (!replaced.aborted) {
      const reply = await device.nextReply(replaced, false);
      if (reply) await sendInFragments(socket, reply, options.fragmentBytes);
    }
  }

  const server = await listen((socket) => {
    const take = messageSplitter((message) => {
      if (socket.destroyed) return;
      if (speaker?.socket !== socket) {
        release();
        speaker = { socket, replaced: new AbortController() };
        void forwardReplies(socket, speaker.replaced.signal);
      }
      device.receive(message);
    });
    socket.on("data", take).on("close", () => speaker?.socket === socket && release());
  }, options.port);
  return { ...server, resource: `TCPIP::${LOOPBACK}::${server.port}::SOCKET` };
}
