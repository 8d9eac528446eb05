/** An instrument's side of the bus. A loopback server moves its bytes, and knows none of its commands. */
export interface SimulatedDevice {
  /**
   * One whole message from the controller, without its terminator. The device handles messages in order, and may take
   * time.
   */
  receive(message: string): void;
  /**
   * Waits for the next whole reply, with its terminator. END falls on its last byte. If `signal` aborts first, it gives
   * undefined and the reply stays queued. `addressed` is true if the controller addressed the device to talk, and false
   * on a raw socket or a serial line.
   */
  nextReply(signal: AbortSignal, addressed: boolean): Promise<Uint8Array | undefined>;
  /** A device clear. */
  clear(): void;
  /** A raw socket, or the serial port behind it, has been opened. Any greeting goes to that connection. */
  connected?(): void;
  /** A raw socket has closed: replies that were meant for it are dropped, and the settings stay. */
  disconnect(): void;
  /** Resolves once the device has handled every message so far. */
  idle?(): Promise<void>;
  /** On a bus, the device holds off the handshake while it is busy. */
  readonly holdsOff?: boolean;
  /** On RS-232, the byte that is its device clear. */
  readonly clearByte?: number;
  /** For messages that do not end in LF: the length of the first message in `pending`, or 0 if it is incomplete. */
  messageLength?(pending: string): number;
  /** A serial poll. */
  statusByte(): number;
}
