// The RS-232 port of a 34401A or an E3631A, as their manuals have it under "DTR/DSR handshake protocol". A pseudo-terminal
// has no such lines, so this takes the place of the operating system under the serialport package, or under VISA.
import { SerialPort } from "serialport";
import { onTestFinished, vi } from "vitest";
import { Talker } from "../drivers/simulation/servers/talker.ts";

/** In characters: the level at which the input buffer signals that it is full, and how many more it then accepts. */
const [FULL, GRACE] = [100, 10];

/** On a three-wire cable the instrument's DSR is tied true, and its DTR is not connected. */
export class Rs232Port extends Talker {
  /** Characters lost to an overrun. */
  lost = 0;
  #input = "";
  #late = 0;
  #working = false;
  #talking = false;
  #dsr = true;
  #resume = () => {};
  #cleared = new AbortController();
  #instrument;
  #sent;

  constructor(instrument, { threeWires = false } = {}) {
    const sent = replyQueue();
    super(sent);
    [this.#instrument, this.#sent] = [instrument, sent];
    /** The modem lines, as the computer sees them. */
    this.cable = {
      dsr: () => !threeWires && this.#dtr,
      setDtr: (on) => {
        this.#dsr = on || threeWires;
        if (on) this.#resume();
      },
    };
  }

  get #dtr() {
    return this.#input.length < FULL && !this.#talking;
  }

  listen(bytes) {
    for (const byte of bytes) {
      this.#late = this.#dtr ? 0 : this.#late + 1;
      // While the instrument holds DTR false, it is sure to see Ctrl-C only if DSR is false too.
      if (byte === 0x03) {
        if (this.#dtr || !this.#dsr) this.#clear();
      } else if (this.#late > GRACE) this.lost++;
      else this.#input += String.fromCharCode(byte);
      if (!this.#working && byte === 0x0a) void this.#work();
    }
  }

  #clear() {
    [this.#input, this.#talking] = ["", false];
    this.#cleared.abort();
    this.#cleared = new AbortController();
    this.#resume();
    this.#instrument.clear();
  }

  async #work() {
    this.#working = true;
    for (let end; (end = this.#input.indexOf("\n")) >= 0; this.#talking = false) {
      const [message, { signal }] = [this.#input.slice(0, end).trim(), this.#cleared];
      this.#input = this.#input.slice(end + 1);
      this.#talking = message.includes("?");
      if (message) this.#instrument.receive(message);
      await this.#instrument.idle();
      if (!(this.#instrument.statusByte() & 16)) continue;
      const reply = await this.#instrument.nextReply(signal, false);
      while (!this.#dsr && !signal.aborted) await new Promise((resolve) => (this.#resume = resolve));
      if (!signal.aborted) this.#sent.put(Buffer.from(`${Buffer.from(reply).toString().trimEnd()}\r\n`));
    }
    this.#working = false;
  }
}

/** What has reached the computer. */
function replyQueue() {
  const replies = [];
  let wake = () => {};
  return {
    put: (reply) => (replies.push(reply), wake()),
    async nextReply(signal) {
      while (replies.length === 0 && !signal.aborted)
        await new Promise((resolve) => signal.addEventListener("abort", (wake = resolve)));
      return signal.aborted ? undefined : replies.shift();
    },
  };
}

let cables = 0;

/** Gives the resource of the serial port that `port` is plugged into, until the test ends. */
export function plugIn(port) {
  const spy = vi.spyOn(SerialPort.binding, "open").mockImplementation(async (openOptions) => {
    const closed = new AbortController();
    port.cable.setDtr(true);
    return {
      openOptions,
      get isOpen() {
        return !closed.signal.aborted;
      },
      async read(buffer, offset, length) {
        const piece = await port.talk(1e6, closed.signal, length);
        if (!piece) throw Object.assign(new Error("Canceled"), { canceled: true });
        buffer.set(piece.bytes, offset);
        return { buffer, bytesRead: piece.bytes.length };
      },
      write: async (bytes) => port.listen(bytes),
      drain: async () => {},
      get: async () => ({ cts: false, dcd: false, dsr: port.cable.dsr() }),
      set: async ({ dtr }) => port.cable.setDtr(dtr),
      close: async () => (closed.abort(), port.cable.setDtr(false)),
    };
  });
  onTestFinished(() => spy.mockRestore());
  return `ASRL/dev/null-modem-${++cables}::INSTR`;
}
