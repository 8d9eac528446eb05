// One instrument behind a Prologix adapter. Instruments on the same adapter share its connection, one at a time.
import { realClock } from "../clock.ts";
import { LF, type TransportMedium, LONGEST_REPLY, NOTHING, type Chunk, tooLong } from "./framing.ts";
import { ADAPTER_SECONDS, EOT, PrologixAdapter } from "./prologix-adapter.ts";
import type { TcpEndpoint, GpibAddress } from "./resource.ts";
import { openSerialWire, SERIAL_DEFAULTS } from "./serial.ts";
import { connectWire } from "./socket.ts";
import { TransportError } from "./transport.ts";
import { type TaskQueue, taskQueue } from "../../core/task-queue.ts";

type AdapterAddress = TcpEndpoint | { path: string };

interface Bus {
  enqueue: TaskQueue;
  adapter?: PrologixAdapter;
  users: number;
  /** Lets the instrument that is talking finish, before the adapter is given anything else to do. */
  finishTalking?: () => Promise<void>;
}

const buses = new Map<string, Bus>();

const USB_SETTINGS = { ...SERIAL_DEFAULTS, baudRate: 115200 };
/** A talker that has been silent for this long has nothing more ready. */
const QUIET_SECONDS = 0.1;
/** After this long, the adapter's own read has timed out. */
const EXPIRY_SECONDS = ADAPTER_SECONDS + 0.2;

async function connectAdapter(adapterAddress: AdapterAddress, seconds: number): Promise<PrologixAdapter> {
  const wire = await ("path" in adapterAddress
    ? openSerialWire(adapterAddress.path, USB_SETTINGS, seconds)
    : connectWire(adapterAddress, seconds));
  try {
    const adapter = new PrologixAdapter(wire, seconds);
    await adapter.setUp();
    return adapter;
  } catch (error) {
    await wire.close();
    throw error;
  }
}

/** The bytes that one instrument has sent, and that have not yet been read. */
class Inbox {
  heardAt = 0;
  private chunks: Buffer[] = [];
  private size = 0;

  take(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.chunks.push(bytes);
    this.size += bytes.length;
    this.heardAt = realClock.now();
    if (this.size > LONGEST_REPLY) throw tooLong();
  }

  get quiet(): number {
    return realClock.now() - this.heardAt;
  }

  /** Text is complete at EOI or, from an instrument that sends none, after a line end and a pause. */
  text(): Chunk | undefined {
    if (this.chunks.slice(-2).some((chunk) => chunk.includes(EOT))) {
      const bytes = this.empty();
      return { bytes: bytes.subarray(0, bytes.indexOf(EOT)), end: true };
    }
    const paused = this.quiet >= QUIET_SECONDS && this.chunks.some((chunk) => chunk.includes(LF));
    return paused ? { bytes: this.empty(), end: false } : undefined;
  }

  /** A last byte that equals EOT is data only if another byte follows it. */
  binary(count: number): Chunk | undefined {
    if (this.size < count || (this.size === count && this.endsInMark)) return undefined;
    const bytes = this.empty();
    this.take(bytes.subarray(count));
    return { bytes: bytes.subarray(0, count), end: false };
  }

  get endsInMark(): boolean {
    return this.chunks.at(-1)?.at(-1) === EOT;
  }

  empty(): Buffer {
    this.size = 0;
    return Buffer.concat(this.chunks.splice(0));
  }
}

export async function prologixMedium(
  adapterAddress: AdapterAddress,
  address: GpibAddress,
  seconds: number,
): Promise<TransportMedium> {
  const key =
    "path" in adapterAddress ? adapterAddress.path : `${adapterAddress.host.toLowerCase()} ${adapterAddress.port}`;
  const bus = buses.get(key) ?? { enqueue: taskQueue(), users: 0 };
  buses.set(key, bus);
  const inbox = new Inbox();
  /** Takes the bytes of a read whose reply is no longer wanted. */
  const discard = { take() {} };
  let closed = false;

  async function liveAdapter(): Promise<PrologixAdapter> {
    if (bus.adapter && !bus.adapter.wire.broken) return bus.adapter;
    await bus.adapter?.wire.close();
    bus.finishTalking = undefined;
    return (bus.adapter = await connectAdapter(adapterAddress, seconds));
  }

  // If the adapter is reconnected, this instrument keeps failing on the old connection until it is cleared, since bytes
  // may have been lost.
  let adapter = await bus.enqueue(async () => {
    const adapter = await liveAdapter();
    bus.users++;
    return adapter;
  });

  function dropReply(): Buffer {
    if (adapter.reader === inbox) adapter.reader = discard;
    return inbox.empty();
  }

  async function finishTalking(): Promise<void> {
    while (adapter.reader === inbox && inbox.quiet < QUIET_SECONDS && !inbox.endsInMark)
      inbox.take(await adapter.wire.receive(QUIET_SECONDS));
  }

  async function takeBus(): Promise<void> {
    if (closed) throw new TransportError("disconnected", "the connection has been closed");
    if (!adapter.wire.broken) await bus.finishTalking?.();
    await adapter.select(address);
  }

  async function command(line: string, busySeconds = 0): Promise<void> {
    await takeBus();
    await adapter.deliver(line, busySeconds);
  }

  /**
   * Holds the bus until the reply is complete, the time is up or the adapter's read times out. The caller may then ask
   * again.
   */
  async function receive(wait: number, count?: number): Promise<Chunk> {
    const deadline = realClock.now() + wait;
    const whole = (): Chunk | undefined => {
      const chunk = count === undefined ? inbox.text() : inbox.binary(count);
      if (chunk?.end) dropReply();
      return chunk;
    };
    let chunk = whole();
    if (chunk) return chunk;
    if (adapter.reader !== inbox) {
      // The reply was too short, and had ended before another instrument took the bus.
      if (inbox.endsInMark) return { bytes: inbox.empty().subarray(0, -1), end: true };
      await takeBus();
      if (adapter.reader) await adapter.fence();
      await adapter.send("++read eoi");
      [adapter.reader, inbox.heardAt, bus.finishTalking] = [inbox, realClock.now(), finishTalking];
    }
    do {
      if (closed) throw new TransportError("disconnected", "the connection has been closed");
      inbox.take(await adapter.wire.receive(Math.min(QUIET_SECONDS, deadline - realClock.now())));
      chunk = whole();
    } while (!chunk && realClock.now() < deadline && inbox.quiet < EXPIRY_SECONDS);
    if (!chunk && inbox.quiet >= EXPIRY_SECONDS) await adapter.fence();
    return chunk ?? whole() ?? NOTHING;
  }

  return {
    hasEndSignal: true,
    // ESC makes the adapter pass a plus sign on. The other bytes that need escaping never occur in a message.
    send: (message, busySeconds) =>
      bus.enqueue(() => command(message.toString("latin1").replaceAll("+", "\x1b+"), busySeconds)),
    receive: (wait, count) => bus.enqueue(() => receive(wait, count)),
    takeArrived: dropReply,
    clear: () =>
      bus.enqueue(async () => {
        dropReply();
        if (!closed) adapter = await liveAdapter();
        await command("++clr");
      }),
    async close() {
      closed = true;
      await bus.enqueue(async () => {
        dropReply();
        if (--bus.users === 0) await bus.adapter?.wire.close();
      });
    },
  };
}
