/**
 * Moves bytes to and from one instrument, and knows none of its commands. One call at a time.
 * After any `TransportError` a reply may still be on its way, so the caller must `clear` or reopen before it asks again.
 * Until then it may go on waiting for that reply, or write; a read that follows such a write is refused.
 */
export interface Transport {
  /** Sends one whole message, with its terminator or end signal. A busy instrument may hold it off for `busySeconds`. */
  write(message: string, busySeconds?: number): Promise<void>;
  /**
   * Sends a stage's stop command, which may be a control character. This is the only call allowed while a read waits,
   * and it discards no input. A socket or a serial port sends it at once; a bus or VISA may hold it until the read
   * ends.
   */
  interrupt(message: string): Promise<void>;
  /** The next text reply that is not blank, up to its ending or end signal, without the terminator and without stray leading NULs. */
  readLine(timeoutSeconds: number): Promise<string>;
  /** Exactly `count` bytes, whatever they hold. A terminator after them need not be read: the next write drops it. */
  readBytes(count: number, timeoutSeconds: number): Promise<Uint8Array>;
  /**
   * Makes sure that no reply to an earlier message can be read afterwards: by a device clear where the medium has one,
   * or else by a new connection or a drained line. It also reconnects a dropped link. Some instruments preset on a
   * device clear.
   */
  clear(): Promise<void>;
  /** Never rejects. */
  close(): Promise<void>;
}

export type TransportFault =
  /** No reply, or too short a one, in time. */
  | "timeout"
  /** The link could not be made, or was lost. */
  | "disconnected"
  /** The far end broke the protocol. */
  | "protocol"
  /** Trying again cannot help: a bad resource string, or a missing library. */
  | "unavailable";

export class TransportError extends Error {
  override name = "TransportError";

  constructor(
    readonly fault: TransportFault,
    message: string,
  ) {
    super(message);
  }
}

export const isTimeout = (error: unknown): boolean => error instanceof TransportError && error.fault === "timeout";

/** How an instrument frames its messages, and how it is resynchronized. */
export interface LineDiscipline {
  /** What ends a message on a socket or a serial line. */
  terminator: string;
  /** What ends a reply: a line end, `CR_OR_LF`, or a prompt. */
  replyEnding: string;
  /** Whether the instrument answers *OPC?. If not, that query is never sent. */
  ieee488: boolean;
  /** The first command on a serial line. */
  opening?: string;
  /** The character that acts as a device clear on a serial line. */
  clearCharacter?: string;
  /** Whether to use the DTR/DSR handshake, unless the port's settings say otherwise. */
  handshake?: boolean;
  /** Whether the instrument is on a serial line behind a LAN bridge. */
  bridged?: boolean;
  /** How long the instrument ignores input after its serial port has been opened. */
  startSeconds: number;
  deviceClear: boolean;
}

/** A `replyEnding` that accepts either character. */
export const CR_OR_LF = "CR or LF";

export const IEEE_488: LineDiscipline = {
  terminator: "\n",
  replyEnding: "\n",
  ieee488: true,
  startSeconds: 0,
  deviceClear: true,
};

export interface SerialSettings {
  baudRate: number;
  dataBits: 7 | 8;
  parity: "none" | "even" | "odd";
  stopBits: 1 | 2;
  /** Whether to use the DTR/DSR handshake. */
  handshake?: boolean;
}

export interface TransportOptions {
  discipline?: LineDiscipline;
  /** The VISA library to load, in place of the usual names. */
  visaLibrary?: string;
  /** Send LAN and serial resources through VISA too, and not through the built-in transports. */
  preferVisa?: boolean;
  /** The timeout for connecting and for writing. */
  timeoutSeconds?: number;
  serial?: SerialSettings;
}
