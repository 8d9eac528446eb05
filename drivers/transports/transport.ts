/**
 * Moves bytes to and from one instrument, and knows none of its commands. One call at a time.
 * After any `TransportError` a reply may still be on its way, so the caller must `clear` or reopen before it asks again.
 * Until then it may go on waiting for that reply, or write; a read that follows such a write is refused.
 */
export interface Transport {
  /** Sends one whole message. The transport adds the terminator or end signal that its medium needs. */
  write(message: string): Promise<void>;
  /** The next text reply that is not blank, up to its line end or end signal, without the terminator and without stray leading NULs. */
  readLine(timeoutSeconds: number): Promise<string>;
  /** Exactly `count` bytes, whatever they hold. A terminator after them need not be read: the next write drops it. */
  readBytes(count: number, timeoutSeconds: number): Promise<Uint8Array>;
  /**
   * Makes sure that no reply to an earlier message can be read afterwards: a device clear where the medium has one,
   * else a new connection or a drained line. It also mends a dropped link. Some instruments preset on a device clear.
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

export interface TransportOptions {
  /** The VISA library to load, in place of the usual names. */
  visaLibrary?: string;
  /** Send LAN and serial resources through VISA too, and not through the built-in transports. */
  preferVisa?: boolean;
  /** For connecting and for writing. */
  timeoutSeconds?: number;
  serial?: { baudRate: number; dataBits: 7 | 8; parity: "none" | "even" | "odd"; stopBits: 1 | 2 };
}
