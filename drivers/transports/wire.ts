import type { Duplex } from "node:stream";
import { type TransportMedium, LONGEST_REPLY, tooLong } from "./framing.ts";
import { TransportError } from "./transport.ts";

/** A timeout as timers, VXI-11 and VISA take it: whole, never 0, and within 31 bits. */
export function milliseconds(seconds: number): number {
  return Math.min(Math.max(1, Math.ceil(seconds * 1e3)), 2 ** 31 - 1);
}

/**
 * Calls `expire` after `seconds`, once any input that has already arrived has been handled. Returns a cancel function.
 */
export function afterSeconds(seconds: number, expire: () => void): () => void {
  let immediate: NodeJS.Immediate | undefined;
  const timer = setTimeout(() => (immediate = setImmediate(expire)), milliseconds(seconds));
  return () => {
    clearTimeout(timer);
    clearImmediate(immediate);
  };
}

/** A TCP connection or a serial port: a byte stream with no message boundaries. */
export class Wire {
  private arrived: Buffer[] = [];
  private arrivedBytes = 0;
  private failure: TransportError | undefined;
  private wake = (): void => {};

  constructor(
    private readonly stream: Duplex,
    readonly name: string,
    private readonly writeSeconds: number,
    private readonly release: () => Promise<void>,
  ) {
    const lost = (): void => this.fail(new TransportError("disconnected", `the connection to ${name} was lost`));
    stream.on("error", lost).on("end", lost).on("close", lost);
    stream.on("data", (bytes: Buffer) => {
      if (this.failure) return;
      this.arrived.push(bytes);
      this.arrivedBytes += bytes.length;
      if (this.arrivedBytes > LONGEST_REPLY) this.fail(tooLong());
      this.wake();
    });
  }

  get broken(): boolean {
    return this.failure !== undefined;
  }

  send(bytes: Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      const cancel = afterSeconds(this.writeSeconds, () =>
        reject(new TransportError("timeout", `${this.name} took no more data for ${this.writeSeconds} s`)),
      );
      this.stream.write(bytes, (error) => {
        cancel();
        if (error) reject(new TransportError("disconnected", `the connection to ${this.name} was lost`));
        else resolve();
      });
    });
  }

  /** Resolves as soon as any bytes have arrived, or to an empty buffer when the time is up. */
  async receive(seconds: number): Promise<Buffer> {
    if (this.arrivedBytes === 0 && !this.failure) {
      let cancel = (): void => {};
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        cancel = afterSeconds(seconds, resolve);
      });
      cancel();
    }
    if (this.arrivedBytes === 0 && this.failure) throw this.failure;
    return this.takeArrived();
  }

  takeArrived(): Buffer {
    this.arrivedBytes = 0;
    return Buffer.concat(this.arrived.splice(0));
  }

  /** Lets what has been sent go out first. It never rejects. */
  async close(): Promise<void> {
    this.fail(new TransportError("disconnected", `the connection to ${this.name} has been closed`));
    this.takeArrived();
    await this.release().catch(() => {});
  }

  private fail(failure: TransportError): void {
    this.failure ??= failure;
    this.wake();
  }
}

export const terminated = (message: Buffer, terminator: string): Buffer =>
  Buffer.concat([message, Buffer.from(terminator)]);

/** A medium over the wire that `open` gives. */
export async function wireMedium<W extends Wire>(
  open: () => Promise<W>,
  send: (wire: W, message: Buffer, busySeconds?: number) => Promise<void>,
  clear: (medium: TransportMedium, wire: () => W, reopen: () => Promise<void>) => Promise<void>,
): Promise<TransportMedium> {
  let wire = await open();
  let closed = false;
  async function reopen(): Promise<void> {
    await wire.close();
    wire = await open();
    if (closed) await wire.close();
  }
  const medium: TransportMedium = {
    hasEndSignal: false,
    send: (message, busySeconds) => send(wire, message, busySeconds),
    receive: async (seconds) => ({ bytes: await wire.receive(seconds), end: false }),
    takeArrived: () => wire.takeArrived(),
    clear: () => clear(medium, () => wire, reopen),
    close() {
      closed = true;
      return wire.close();
    },
  };
  return medium;
}
