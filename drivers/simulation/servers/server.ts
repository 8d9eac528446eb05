import type { Socket } from "node:net";
import type { LoopbackServer } from "../../loopback.ts";
import type { SimulatedDevice } from "../device.ts";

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
  /** If absent, a free port is used. */
  port?: number;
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

/** Returns a function that takes a controller's bytes, and passes on each message that ends in LF or END. */
export function messageSplitter(receive: (message: string) => void): (bytes: Buffer, end?: boolean) => void {
  let unfinished = "";
  return (bytes, end = false) => {
    const messages = (unfinished + bytes.toString("latin1")).split("\n");
    unfinished = end ? "" : (messages.pop() ?? "").slice(0, LONGEST_MESSAGE);
    for (const message of messages) if (message.trim()) receive(message.replace(/\r$/, ""));
  };
}

/** Like `messageSplitter`, for a device with framing of its own. Each message is passed on with its terminator. */
export function framedSplitter(
  lengthOf: NonNullable<SimulatedDevice["messageLength"]>,
  receive: (message: string) => void,
): (bytes: Buffer) => void {
  let pending = "";
  return (bytes) => {
    pending = (pending + bytes.toString("latin1")).slice(0, LONGEST_MESSAGE);
    for (let length; (length = lengthOf(pending)) > 0; pending = pending.slice(length))
      receive(pending.slice(0, length));
  };
}
