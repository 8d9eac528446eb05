// The core channel of VXI-11: a LAN instrument (`inst0`), or one behind a GPIB gateway (`gpib0,16`).
import { LF, type TransportMedium, NOTHING, type Chunk } from "./framing.ts";
import { skipToSentinel } from "./resynchronize.ts";
import { NoProcedure, PORTMAPPER, type RpcCall, rpcClient } from "./rpc.ts";
import { connectWire } from "./socket.ts";
import { TransportError, type TransportFault } from "./transport.ts";
import { milliseconds, type Wire } from "./wire.ts";
import { LONGEST_DATA, type XdrField, type XdrReader } from "./xdr.ts";

export const CORE = { number: 0x0607af, version: 1 } as const;
export const PROCEDURE = {
  createLink: 10,
  write: 11,
  read: 12,
  readStatus: 13,
  clear: 15,
  remote: 16,
  local: 17,
  destroyLink: 23,
} as const;
export const FLAG = { end: 8, termChar: 128 } as const;
export const REASON = { count: 1, termChar: 2, end: 4 } as const;
export const ERROR = { none: 0, notAccessible: 3, badLink: 4, badParameter: 5, unsupported: 8, timeout: 15 } as const;

const FAILURES: Record<number, [TransportFault, string]> = {
  3: ["disconnected", "is not accessible; check the device name, such as inst0 or gpib0,16"],
  4: ["disconnected", "has dropped the link"],
  9: ["disconnected", "has no free link; close other programs that use it"],
  11: ["disconnected", "is locked by another program; close that program"],
  15: ["timeout", "did not respond in time"],
  17: ["disconnected", "had an I/O error; check the GPIB address, the cable and the power"],
  21: ["unavailable", "is not a valid address; write it like inst0 or gpib0,16"],
};

/**
 * A gateway can lose a byte between the chunks of a reply, so ask for a large chunk. The smaller sizes are for a device
 * that refuses it.
 */
const READ_SIZES = [LONGEST_DATA, 16384, 1024];
/** The write size that the specification requires every device to accept. */
const LEAST_WRITE_SIZE = 1024;
const NO_LOCK = 0;
const CLOSE_SECONDS = 1;

interface Target {
  host: string;
  port?: number;
  device: string;
}

interface Channel {
  wire: Wire;
  call: RpcCall;
  id: number;
  writeSize: number;
  /** A call is unanswered, and the server takes no other until it has answered. */
  busy: boolean;
}

export async function vxi11Medium(target: Target, seconds: number): Promise<TransportMedium> {
  const name = `${target.device} at ${target.host}`;
  const readSizes = [...READ_SIZES];
  let channel = await connect();
  let closed = false;

  function check(error: number): void {
    if (error === ERROR.none) return;
    const [fault, cause] = FAILURES[error] ?? ["protocol", "refused a call"];
    throw new TransportError(fault, `${name} ${cause} (VXI-11 error ${error})`);
  }

  async function connect(): Promise<Channel> {
    const port = target.port ?? (await corePort(target.host, seconds));
    const wire = await connectWire({ host: target.host, port }, seconds);
    try {
      const call = rpcClient(wire, CORE);
      const reply = await call(PROCEDURE.createLink, [process.pid, NO_LOCK, 0, Buffer.from(target.device)], seconds);
      check(reply.word());
      const [id, , maxRecvSize] = [reply.word(), reply.word(), reply.word()];
      return { wire, call, id, writeSize: Math.min(maxRecvSize || LEAST_WRITE_SIZE, LONGEST_DATA), busy: false };
    } catch (error) {
      await wire.close();
      throw error;
    }
  }

  /** The device times out after `ioSeconds`. The usual timeout is added for the network. */
  async function call(procedure: number, fields: XdrField[], ioSeconds: number): Promise<XdrReader> {
    channel.busy = true;
    const reply = await channel.call(procedure, [channel.id, ...fields], ioSeconds + seconds);
    channel.busy = false;
    return reply;
  }

  async function disconnect(): Promise<void> {
    if (!channel.busy) await channel.call(PROCEDURE.destroyLink, [channel.id], CLOSE_SECONDS).catch(() => {});
    await channel.wire.close();
  }

  async function send(message: Buffer, busySeconds = 0): Promise<void> {
    const wait = seconds + busySeconds;
    let rest = Buffer.concat([message, Buffer.of(LF)]);
    while (rest.length > 0) {
      const chunk = rest.subarray(0, channel.writeSize);
      const flags = chunk.length === rest.length ? FLAG.end : 0;
      const reply = await call(PROCEDURE.write, [milliseconds(wait), NO_LOCK, flags, chunk], wait);
      check(reply.word());
      const taken = reply.word();
      if (taken === 0 || taken > chunk.length)
        throw new TransportError("protocol", `${name} says it took ${taken} of ${chunk.length} bytes`);
      rest = rest.subarray(taken);
    }
  }

  async function receive(wait: number): Promise<Chunk> {
    const reply = await call(PROCEDURE.read, [readSizes[0], milliseconds(wait), NO_LOCK, 0, 0], wait);
    const error = reply.word();
    if (error === ERROR.badParameter && readSizes.length > 1) {
      readSizes.shift();
      return NOTHING;
    }
    if (error !== ERROR.timeout) check(error);
    const reason = reply.word();
    return { bytes: reply.bytes(), end: error === ERROR.none && (reason & REASON.end) !== 0 };
  }

  async function clear(): Promise<void> {
    const deviceClear = async (): Promise<number> => {
      try {
        return (await call(PROCEDURE.clear, [0, NO_LOCK, milliseconds(seconds)], seconds)).word();
      } catch (error) {
        if (error instanceof NoProcedure) return ERROR.unsupported;
        throw error;
      }
    };
    let error = channel.busy || channel.wire.broken ? ERROR.badLink : await deviceClear();
    if (error === ERROR.badLink) {
      await disconnect();
      channel = await connect();
      if (closed) await disconnect();
      error = await deviceClear();
    }
    if (error === ERROR.unsupported) await skipToSentinel({ send, receive }, name, seconds);
    else check(error);
  }

  return {
    hasEndSignal: true,
    send,
    receive,
    clear,
    close() {
      closed = true;
      return disconnect();
    },
  };
}

async function corePort(host: string, seconds: number): Promise<number> {
  const wire = await connectWire({ host, port: PORTMAPPER.port }, seconds);
  try {
    const mapping = [CORE.number, CORE.version, PORTMAPPER.tcp, 0];
    const port = (await rpcClient(wire, PORTMAPPER)(PORTMAPPER.getPort, mapping, seconds)).word();
    if (port > 0 && port < 2 ** 16) return port;
    throw new TransportError(
      "disconnected",
      `${host} does not offer VXI-11; turn it on in the instrument's LAN settings, or use its raw socket`,
    );
  } finally {
    await wire.close();
  }
}
