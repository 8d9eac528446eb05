// One instrument through the installed VISA library. Each has its own thread, so a long read holds up no other.
import { type TransportMedium, type Chunk } from "./framing.ts";
import { type ModemLines, serialSender } from "./handshake.ts";
import { resynchronize } from "./resynchronize.ts";
import { cString } from "./native.ts";
import { type LineDiscipline, type SerialSettings, TransportError } from "./transport.ts";
import { interruptSession, openVisa, TEXT_BYTES, VI_ERROR_TMO } from "./visa-library.ts";
import { milliseconds, terminated } from "./wire.ts";

const ATTRIBUTE = {
  resourceName: 0xbfff0002,
  timeout: 0x3fff001a,
  termCharEnabled: 0x3fff0038,
  baudRate: 0x3fff0021,
  dataBits: 0x3fff0022,
  parity: 0x3fff0023,
  stopBits: 0x3fff0024,
  dsr: 0x3fff00b1,
  dtr: 0x3fff00b2,
  serialEndIn: 0x3fff00b3,
};
const PARITY = { none: 0, odd: 1, even: 2 };
const LINE = { off: 0, on: 1, unknown: -1 };
const END_AT_TERM_CHAR = 2;
/** As the status of a read, this means that END was received. */
const VI_SUCCESS = 0;
const NO_LOCK = 0;
const READ_BYTES = 2 ** 16;

export async function visaMedium(
  name: string,
  { library, serial, seconds }: { library?: string; serial: SerialSettings; seconds: number },
  discipline: LineDiscipline,
): Promise<TransportMedium> {
  const visa = await openVisa(library);
  let session: number | undefined;
  let kind = "message" as "message" | "socket" | "serial";
  let attributes = new Map<number, number>();
  let running: Promise<unknown> | undefined;
  let closed = false;

  function live(): number {
    if (session === undefined || closed) throw new TransportError("disconnected", `${name} is not connected`);
    return session;
  }

  async function set(attribute: number, value: number): Promise<void> {
    if (attributes.get(attribute) === value) return;
    await visa.check(await visa.call("viSetAttribute", live(), attribute, value), name);
    attributes.set(attribute, value);
  }

  async function open(): Promise<void> {
    const [handle, fullName] = [new Uint32Array(1), new Uint8Array(TEXT_BYTES)];
    await visa.check(await visa.call("viOpen", visa.manager, name, NO_LOCK, milliseconds(seconds), handle), name);
    [session, attributes] = [handle[0], new Map()];
    // Ask for the full resource name, since an alias does not show the kind of interface.
    await visa.call("viGetAttribute", session, ATTRIBUTE.resourceName, fullName);
    const known = cString(fullName) || name;
    kind = /::SOCKET$/i.test(known) ? "socket" : /^ASRL/i.test(known) ? "serial" : "message";
    if (kind !== "serial") return;
    await set(ATTRIBUTE.baudRate, serial.baudRate);
    await set(ATTRIBUTE.dataBits, serial.dataBits);
    await set(ATTRIBUTE.parity, PARITY[serial.parity]);
    await set(ATTRIBUTE.stopBits, 10 * serial.stopBits);
  }

  async function write(data: Buffer, busySeconds = 0): Promise<void> {
    const [bytes, written] = [Uint8Array.from(data), new Uint32Array(1)];
    await set(ATTRIBUTE.timeout, milliseconds(seconds + busySeconds));
    await visa.check(await visa.call("viWrite", live(), bytes, bytes.length, written), name);
    if (written[0] !== bytes.length)
      throw new TransportError("timeout", `${name} took ${written[0]} of ${bytes.length} bytes`);
  }

  // VISA's own flow control is left off, since it would hold back a device clear too.
  const lines: ModemLines = {
    write,
    async dsr() {
      const state = Int16Array.of(LINE.unknown);
      await visa.call("viGetAttribute", live(), ATTRIBUTE.dsr, state);
      return state[0] === LINE.unknown ? undefined : state[0] === LINE.on;
    },
    setDtr: async (on) => void (await visa.call("viSetAttribute", live(), ATTRIBUTE.dtr, on ? LINE.on : LINE.off)),
  };
  const sender = serialSender(lines, name, serial, seconds);
  const send = (message: Buffer, busySeconds?: number): Promise<void> =>
    (kind === "serial" ? sender : lines).write(terminated(message, discipline.terminator), busySeconds);
  const interrupt = (message: Buffer): Promise<void> => sender.interrupt(terminated(message, discipline.terminator));

  async function receive(wait: number, count?: number): Promise<Chunk> {
    // On a medium with no END, LF ends a text reply, but must not end binary data.
    const stopAtLf = kind !== "message" && count === undefined;
    await set(ATTRIBUTE.termCharEnabled, Number(stopAtLf));
    if (kind === "serial") await set(ATTRIBUTE.serialEndIn, stopAtLf ? END_AT_TERM_CHAR : 0);
    await set(ATTRIBUTE.timeout, milliseconds(wait));
    const bytes = new Uint8Array(kind === "message" ? READ_BYTES : Math.min(count ?? READ_BYTES, READ_BYTES));
    const read = new Uint32Array(1);
    const status = await visa.call("viRead", live(), bytes, bytes.length, read);
    if (status !== VI_ERROR_TMO) await visa.check(status, name);
    return { bytes: bytes.slice(0, read[0]), end: kind === "message" && status === VI_SUCCESS };
  }

  /** On a socket or a serial line, viClear only empties buffers. */
  async function clear(): Promise<void> {
    const deviceClear = async (): Promise<true> => {
      await set(ATTRIBUTE.timeout, milliseconds(seconds));
      await visa.check(await visa.call("viClear", live()), name);
      return true;
    };
    const cleared = kind !== "socket" && (await deviceClear().catch(() => false));
    if (!cleared) {
      if (session !== undefined) await visa.call("viClose", session);
      session = undefined;
      await open();
      if (kind !== "socket") await deviceClear();
    }
    if (kind === "serial") await resynchronize({ send, receive, interrupt }, name, seconds, discipline);
  }

  const track = <T>(work: Promise<T>): Promise<T> => (running = work.finally(() => (running = undefined)));

  try {
    await open();
  } catch (error) {
    await visa.close();
    throw error;
  }
  return {
    hasEndSignal: kind === "message",
    send: (message, busySeconds) => track(send(message, busySeconds)),
    receive: (wait, count) => track(receive(wait, count)),
    clear: () => track(clear()),
    async close() {
      closed = true;
      if (running && session !== undefined) await interruptSession(visa, session);
      await running?.catch(() => {});
      await visa.close();
    },
  };
}
