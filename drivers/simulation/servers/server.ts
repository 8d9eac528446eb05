import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";

/** The only address that a simulator listens on. */
export const LOOPBACK = "127.0.0.1";

export interface LoopbackServer {
  readonly port: number;
  /** Cuts every connection, as a pulled cable would. New ones are still taken. */
  dropLinks(): void;
  close(): Promise<void>;
}

export interface DeviceServer extends LoopbackServer {
  readonly resource: string;
}

/** Several instruments behind one port. */
export interface BusServer<Address> extends LoopbackServer {
  resource(address: Address): string;
}

export interface ServerOptions {
  /** Cuts what the server sends into pieces of at most this size, as a slow link does. */
  fragmentBytes?: number;
  /** Absent, a free one. */
  port?: number;
}

/** `gone` aborts when the connection has closed. Port 0 takes a free one. */
export async function listen(serve: (socket: Socket, gone: AbortSignal) => void, port = 0): Promise<LoopbackServer> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    const gone = new AbortController();
    sockets.add(socket);
    socket.on("error", () => socket.destroy());
    socket.on("close", () => {
      sockets.delete(socket);
      gone.abort();
    });
    serve(socket, gone.signal);
  });
  await once(server.listen(port, LOOPBACK), "listening");
  const dropLinks = (): void => sockets.forEach((socket) => socket.destroy());
  return {
    port: (server.address() as AddressInfo).port,
    dropLinks,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        dropLinks();
      }),
  };
}

/** One Ethernet frame's worth. */
const FRAGMENT_BYTES = 1460;

export async function sendInFragments(socket: Socket, bytes: Uint8Array, size = FRAGMENT_BYTES): Promise<void> {
  for (let start = 0; start < bytes.length && socket.writable; start += size) {
    if (start > 0) await new Promise(setImmediate);
    if (socket.writable) socket.write(bytes.subarray(start, start + size));
  }
}

/** More than any instrument's input buffer holds. */
export const LONGEST_MESSAGE = 2 ** 20;

/** Gives a function that is fed a controller's bytes, and hands on each message that LF or the end signal closes. */
export function messageSplitter(receive: (message: string) => void): (bytes: Buffer, end?: boolean) => void {
  let unfinished = "";
  return (bytes, end = false) => {
    const messages = (unfinished + bytes.toString("latin1")).split("\n");
    unfinished = end ? "" : (messages.pop() ?? "").slice(0, LONGEST_MESSAGE);
    for (const message of messages) if (message.trim()) receive(message.replace(/\r$/, ""));
  };
}
