// A device for testing the transports and the servers, with no instrument's commands in the way.
import { EventEmitter, once } from "node:events";

/**
 * It answers in order. `ECHO text` gives the text and LF, `RAW hex` exactly those bytes, `COUNT n` n counting bytes,
 * and `HOLD` stops all work until `release()`. `answer(message)` may give the reply to any other message.
 */
export function testDevice(answer = () => undefined) {
  const events = new EventEmitter().setMaxListeners(0);
  let [waiting, replies, holding] = [[], [], false];
  const empty = () => ([waiting, replies, holding] = [[], [], false]);

  function replyTo(message) {
    const [, command, rest] = /^(\S*) ?(.*)$/s.exec(message);
    if (command === "HOLD") holding = true;
    if (command === "ECHO") return `${rest}\n`;
    if (command === "RAW") return Buffer.from(rest, "hex");
    if (command === "COUNT") return counting(Number(rest));
    if (command === "*IDN?") return "Standwave,Test device,0,1\n";
    if (command.startsWith("*OPC?")) return `${message.replaceAll("*OPC?", "1")}\n`;
    return answer(message);
  }

  function work() {
    while (!holding && waiting.length > 0) {
      const reply = replyTo(waiting.shift());
      if (reply === undefined) continue;
      replies.push(Buffer.from(reply));
      device.answered++;
    }
    events.emit("change");
  }

  const device = {
    heard: [],
    clears: 0,
    answered: 0,
    /** How often the controller has asked for a reply. */
    asked: 0,
    release() {
      holding = false;
      work();
    },
    async until(condition) {
      while (!condition()) await once(events, "change");
    },
    receive(message) {
      device.heard.push(message);
      waiting.push(message);
      work();
    },
    async nextReply(signal) {
      device.asked++;
      events.emit("change");
      while (replies.length === 0 && !signal.aborted) await once(events, "change", { signal }).catch(() => {});
      return signal.aborted ? undefined : replies.shift();
    },
    clear() {
      device.clears++;
      empty();
    },
    disconnect: empty,
    statusByte: () => (replies.length > 0 ? 16 : 0),
  };
  return device;
}

/** Bytes of every value, line ends included. */
export const counting = (length) => Uint8Array.from({ length }, (_, i) => (i + (i >> 8)) & 0xff);

export const raw = (text) => `RAW ${Buffer.from(text, "latin1").toString("hex")}`;
