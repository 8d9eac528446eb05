import { promisify } from "node:util";
import { messageOf } from "../../core/errors.ts";
import type { TransportMedium } from "./framing.ts";
import { type SerialSender, serialSender } from "./handshake.ts";
import { resynchronize } from "./resynchronize.ts";
import { type LineDiscipline, type SerialSettings, TransportError } from "./transport.ts";
import { terminated, Wire, wireMedium } from "./wire.ts";

type SerialWire = Wire & { sender: SerialSender };

/** A receiver that expects one stop bit takes two as well, and a 34401A or an E3631A must have two. */
export const SERIAL_DEFAULTS: SerialSettings = { baudRate: 9600, dataBits: 8, parity: "none", stopBits: 2 };

const WATCH_MS = 500;

const REMEDIES: [RegExp, string][] = [
  [/permission denied/i, "may not be opened by this user; on Linux, join the dialout group"],
  [/lock|busy|access denied/i, "is in use; close the other program that has it open"],
  [/no such file|not found/i, "does not exist; check its name and its cable"],
];

async function loadSerialPort() {
  try {
    return (await import("serialport")).SerialPort;
  } catch (error) {
    const cause = messageOf(error).split("\n")[0];
    throw new TransportError("unavailable", `serial ports cannot be used (${cause}); install Standwave again`);
  }
}

/** Lists the serial ports without opening any. */
export async function listSerialPorts(): Promise<string[]> {
  const ports = await (await loadSerialPort()).list().catch((error) => {
    throw new TransportError(
      "unavailable",
      `serial ports cannot be listed (${messageOf(error)}); type the port's name`,
    );
  });
  return ports.map(({ path }) => path);
}

export async function openSerialWire(path: string, settings: SerialSettings, seconds: number): Promise<SerialWire> {
  const SerialPort = await loadSerialPort();
  try {
    const port = new SerialPort({ ...settings, path, autoOpen: false });
    await promisify(port.open.bind(port))();
    const drain = promisify(port.drain.bind(port));
    // On Unix a pulled cable can read as endless empty data, with no error. Draining the port then fails.
    const watch = setInterval(() => port.isOpen && void drain().catch(() => port.close(() => {})), WATCH_MS).unref();
    port.once("close", () => clearInterval(watch));
    const wire = new Wire(port, path, seconds, async () => {
      if (!port.isOpen) return;
      await drain().catch(() => {});
      await promisify(port.close.bind(port))();
    });
    // A pseudo-terminal has no modem lines. A port that is gone is reported by the next write.
    const lines = {
      write: (bytes: Buffer) => wire.send(bytes),
      dsr: () => new Promise<boolean | undefined>((resolve) => port.get((_, status) => resolve(status?.dsr))),
      setDtr: (dtr: boolean) => new Promise<void>((resolve) => port.set({ dtr }, () => resolve())),
    };
    return Object.assign(wire, { sender: serialSender(lines, path, settings, seconds) });
  } catch (error) {
    const cause = messageOf(error);
    const remedy = REMEDIES.find(([sign]) => sign.test(cause))?.[1] ?? `cannot be opened (${cause})`;
    throw new TransportError("disconnected", `the serial port ${path} ${remedy}`);
  }
}

export function serialMedium(
  path: string,
  settings: SerialSettings,
  seconds: number,
  discipline: LineDiscipline,
): Promise<TransportMedium> {
  return wireMedium(
    () => openSerialWire(path, settings, seconds),
    ({ sender }, message, busySeconds) => sender.write(terminated(message, discipline.terminator), busySeconds),
    async (medium, wire, reopen) => {
      if (wire().broken) await reopen();
      const interrupt = (message: Buffer) => wire().sender.interrupt(terminated(message, discipline.terminator));
      await resynchronize({ ...medium, interrupt }, path, seconds, discipline);
    },
  );
}
