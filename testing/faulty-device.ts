// Sits between a simulated instrument and its server, and injects faults into their traffic.
import { setTimeout as sleep } from "node:timers/promises";

export const SILENT_FAULTS = ["timeout", "late"];
export const LOUD_FAULTS = ["dropped link", "short", "garbled", "overload", "instrument error"];

/** `saboteur.strike(kinds)` gives the fault to commit now, if any. It also has `random`, `lateMs` and `dropLinks`. */
export function faultyDevice(device, saboteur, { kinds, checksDigits }) {
  const { random } = saboteur;
  const among = (...wanted) => saboteur.strike(wanted.filter((kind) => kinds.includes(kind)));
  const anywhereIn = (length) => Math.floor(random.uniform() * length);
  let late;
  let overloads = 0;

  function spoil(kind, reply) {
    const bytes = Buffer.from(reply);
    const length = bytes.at(-1) === 0x0a ? bytes.toString("latin1").trimEnd().length : bytes.length;
    if (kind === "short") return Buffer.concat([bytes.subarray(0, anywhereIn(length)), Buffer.from("\n")]);
    // A changed digit is the hard case, since the reply still parses.
    bytes[anywhereIn(length)] = checksDigits && random.uniform() < 0.7 ? 0x30 + anywhereIn(10) : 0xa0 + anywhereIn(90);
    return bytes;
  }

  return {
    receive(message) {
      const kind = among("instrument error", "dropped link");
      if (kind === "dropped link") return saboteur.dropLinks();
      device.receive(kind ? `QQ${message}` : message);
    },
    async nextReply(signal, addressed) {
      if (late) {
        await sleep(saboteur.lateMs, undefined, { signal }).catch(() => {});
        return signal.aborted ? undefined : [late, (late = undefined)][0];
      }
      const reply = await device.nextReply(signal, addressed);
      if (!reply) return reply;
      const isReading = /^[+-][\d.]+E-\d+\s*$/.test(Buffer.from(reply).toString("latin1"));
      const kind = among("timeout", "late", "short", "garbled", ...(isReading ? ["overload"] : []));
      // An overload is in both copies of a reading.
      if (kind === "overload") overloads = 2;
      if (isReading && overloads-- > 0) return Buffer.from(checksDigits ? "+9.90000000E+37\n" : "+9.99999E+9\r\n");
      if (kind === "late") late = reply;
      if (SILENT_FAULTS.includes(kind)) return this.nextReply(signal, addressed);
      return kind ? spoil(kind, reply) : reply;
    },
    clear: () => ((late = undefined), device.clear()),
    disconnect: () => ((late = undefined), device.disconnect()),
    messageLength: device.messageLength,
    statusByte: () => device.statusByte(),
  };
}
