// What every medium has in common: cutting replies out of the incoming bytes, and keeping them in sync with the
// queries.
import { quoted } from "../../core/errors.ts";
import { realClock } from "../clock.ts";
import { CR_OR_LF, type Transport, TransportError } from "./transport.ts";

/** Four complex traces of 200,001 points, as text, fit in it. */
export const LONGEST_REPLY = 64 * 2 ** 20;

export const LF = 0x0a;
const CR = 0x0d;

export interface Chunk {
  bytes: Uint8Array;
  /** Whether END (EOI on GPIB) came with the last byte. */
  end: boolean;
}

/** One medium's way to move bytes. */
export interface TransportMedium {
  /** Whether the medium marks the end of a message, as GPIB does and a socket does not. */
  readonly hasEndSignal: boolean;
  /** Sends a message, adding the terminator. */
  send(message: Buffer, busySeconds?: number): Promise<void>;
  /** The next bytes. It may give none, even before the time is up. For binary data, `count` is how many are wanted. */
  receive(seconds: number, count?: number): Promise<Chunk>;
  /** Removes and returns the bytes that have arrived and that `receive` has not yet returned. */
  takeArrived?(): Uint8Array;
  clear(): Promise<void>;
  close(): Promise<void>;
}

export const NOTHING: Chunk = { bytes: new Uint8Array(), end: false };

/** `setPending` is told when the instrument may have been left with an unread reply, and when that has been cleared. */
export function transportOver(
  medium: TransportMedium,
  setPending: (pending: boolean) => void,
  replyEnding: string,
): Transport {
  const endings = replyEnding === CR_OR_LF ? ["\r", "\n"] : [replyEnding];
  const [{ length: endingLength }] = endings;
  const endingsIn = (bytes: Buffer): number[] => endings.map((each) => bytes.indexOf(each)).filter((at) => at >= 0);
  let held: Uint8Array[] = [];
  let heldBytes = 0;
  let heldEnd = false;
  /** How the reply to the last message has been read, if at all. */
  let lastRead: "line" | "bytes" | undefined;
  /** Some instruments end a block with LF. On a medium with no END, that LF may arrive in front of the next reply. */
  let terminatorMayFollow = false;
  /**
   * After a failure a reply is "pending". Once another message is sent, sync is "lost": a reply could answer either.
   */
  let sync: "in sync" | "pending" | "lost" = "in sync";
  let closed = false;
  let busy = false;

  const hold = (bytes: Uint8Array, end = false): void => {
    held = bytes.length > 0 ? [bytes] : [];
    heldBytes = bytes.length;
    heldEnd = end;
  };
  const joined = (): Buffer => {
    const [only] = held;
    return held.length === 1 ? Buffer.from(only.buffer, only.byteOffset, only.length) : Buffer.concat(held);
  };

  /** Returns a function that buffers the next chunk, and throws once the time is up. */
  function receiver(seconds: number): (count?: number) => Promise<void> {
    const deadline = realClock.now() + seconds;
    let late = false;
    return async (count) => {
      if (late) {
        const what = heldBytes > 0 ? `the reply stopped short after ${heldBytes} bytes` : "no reply";
        throw new TransportError("timeout", `${what} within ${Number(seconds.toPrecision(3))} s`);
      }
      const { bytes, end } = await medium.receive(Math.max(0, deadline - realClock.now()), count);
      late = realClock.now() >= deadline;
      if (bytes.length > 0) held.push(bytes);
      heldBytes += bytes.length;
      heldEnd = end;
      if (heldBytes > LONGEST_REPLY) throw tooLong();
    };
  }

  async function guarded<T>(work: () => Promise<T>): Promise<T> {
    if (closed) throw new TransportError("disconnected", "the connection has been closed");
    busy = true;
    try {
      return await work();
    } catch (error) {
      if (sync === "in sync") sync = "pending";
      if (!closed) setPending(true);
      throw error;
    } finally {
      busy = false;
    }
  }

  const reading = <T>(how: typeof lastRead, work: () => Promise<T>): Promise<T> =>
    guarded(async () => {
      if (sync === "lost")
        throw new TransportError(
          "protocol",
          "a late reply may be on its way; clear the instrument before asking again",
        );
      const reply = await work();
      lastRead = how;
      terminatorMayFollow = false;
      return reply;
    });

  return {
    async write(message, busySeconds) {
      if (/[^\t -~]/.test(message))
        throw new TransportError(
          "unavailable",
          `${quoted(message)} is not one line of plain ASCII, so it was not sent`,
        );
      await guarded(async () => {
        if (sync === "pending") sync = "lost";
        if (lastRead) {
          // Discard what is left of the last reply, which is no answer to this message.
          const left = Buffer.concat([...held, medium.takeArrived?.() ?? NOTHING.bytes]);
          terminatorMayFollow = lastRead === "bytes" && !medium.hasEndSignal && !left.includes(LF);
          hold(NOTHING.bytes);
          lastRead = undefined;
        }
        await medium.send(Buffer.from(message, "latin1"), busySeconds);
      });
    },

    interrupt: (message) => medium.send(Buffer.from(message, "latin1")),

    readLine: (seconds) =>
      reading("line", async () => {
        const receive = receiver(seconds);
        for (;;) {
          while (!heldEnd && endingsIn(Buffer.concat(held.slice(-endingLength))).length === 0) await receive();
          const bytes = joined();
          const stop = Math.min(bytes.length, ...endingsIn(bytes));
          const next = stop + endingLength;
          hold(bytes.subarray(next), heldEnd && next < bytes.length);
          const line = bytes.toString("latin1", 0, stop).replace(/^[\0\r\n]+|\r$/g, "");
          if (line) return line;
        }
      }),

    readBytes: (count, seconds) =>
      reading("bytes", async () => {
        if (!Number.isInteger(count) || count < 0 || count > LONGEST_REPLY) throw tooLong();
        const receive = receiver(seconds);
        while (terminatorMayFollow) {
          while (heldBytes === 0) await receive(1);
          const bytes = joined();
          if (bytes[0] === CR || bytes[0] === LF) hold(bytes.subarray(1));
          terminatorMayFollow = bytes[0] === CR;
        }
        while (heldBytes < count) {
          if (heldEnd) throw new TransportError("timeout", `the reply ended ${count - heldBytes} bytes short`);
          await receive(count - heldBytes);
        }
        const bytes = joined();
        hold(bytes.subarray(count), heldEnd);
        return new Uint8Array(bytes.subarray(0, count));
      }),

    clear: () =>
      guarded(async () => {
        sync = "lost";
        await medium.clear();
        hold(NOTHING.bytes);
        [sync, lastRead, terminatorMayFollow] = ["in sync", undefined, false];
        setPending(false);
      }),

    async close() {
      if (closed) return;
      closed = true;
      if (busy) setPending(true);
      await medium.close().catch(() => {});
    },
  };
}

export function tooLong(): TransportError {
  return new TransportError("protocol", `the reply is longer than ${LONGEST_REPLY / 2 ** 20} MiB`);
}
