// A Prologix GPIB-ETHERNET controller, from its user manual.
import type { Socket } from "node:net";
import { listen, LOOPBACK } from "../../loopback.ts";
import { taskQueue } from "../../../core/task-queue.ts";
import type { SimulatedDevice } from "../device.ts";
import { type BusServer, LONGEST_MESSAGE, sendInFragments, type ServerOptions } from "./server.ts";
import { Talker } from "./talker.ts";

interface PrologixOptions extends ServerOptions {
  /** What `++ver` answers. */
  version?: string;
  /** Behaves as an AR488, which answers `++ver` with any `version` and `++ver real` with its true name. */
  ar488?: boolean;
  /** Called with each line from the host. */
  onLine?(line: string): void;
}

const AR488_VERSION = "AR488 GPIB controller, ver. 0.53.04";
const ESC = "\x1b";
/** What `++eos` adds to each message. */
const ENDINGS = ["\r\n", "\r", "\n", ""];
/** Each setting's initial value, as another program may have left it, and its least and greatest values. */
const SETTINGS: Record<string, [number, number, number]> = {
  mode: [1, 0, 1],
  auto: [1, 0, 1],
  eoi: [1, 0, 1],
  eos: [0, 0, 3],
  eot_enable: [0, 0, 1],
  eot_char: [0, 0, 255],
  read_tmo_ms: [500, 1, 3000],
  savecfg: [1, 0, 1],
};

/** `devices` are by GPIB address; one with a secondary address is under both numbers as `++addr` takes them, "9 96". */
export async function servePrologix(
  devices: Record<number | string, SimulatedDevice>,
  options: PrologixOptions = {},
): Promise<BusServer<number>> {
  const { version = "Prologix GPIB-ETHERNET Controller version 01.06.06.00", fragmentBytes } = options;
  const talkers = new Map(Object.entries(devices).map(([address, device]) => [address, new Talker(device)]));
  const settings = Object.fromEntries(Object.entries(SETTINGS).map(([name, [value]]) => [name, value]));
  const enqueue = taskQueue();
  let address = "0";
  let host: Socket | undefined;

  async function execute(line: string, socket: Socket, interrupted: AbortSignal): Promise<void> {
    const talker = settings.mode === 1 ? talkers.get(address) : undefined;
    const print = (text: string | number) => sendInFragments(socket, Buffer.from(`${text}\r\n`), fragmentBytes);

    /** Unless `untilEoi`, it reads on until the timeout. A read that times out prints nothing. */
    async function read(untilEoi: boolean): Promise<void> {
      do {
        const chunk = await talker?.talk(settings.read_tmo_ms / 1e3, interrupted);
        if (!chunk) return;
        const mark = settings.eot_enable ? [settings.eot_char] : [];
        await sendInFragments(socket, Buffer.concat([chunk.bytes, Buffer.from(mark)]), fragmentBytes);
        await new Promise(setImmediate);
      } while (!untilEoi && !interrupted.aborted);
    }

    if (!line.startsWith("++")) {
      // An ESC or a plus sign that is not escaped never reaches the bus.
      const data = line.replace(new RegExp(`${ESC}([^])|[+${ESC}]`, "g"), "$1");
      // An AR488 silently drops a line that the instrument holds off for longer than the timeout.
      if ((await talker?.ready(options.ar488 ? settings.read_tmo_ms / 1e3 : Infinity)) === false) return;
      talker?.listen(Buffer.from(data + ENDINGS[settings.eos], "latin1"), settings.eoi === 1);
      return settings.auto ? read(true) : undefined;
    }
    const [command, ...values] = line.slice(2).trim().split(/\s+/);
    if (Object.hasOwn(SETTINGS, command)) {
      const [[, least, greatest], value] = [SETTINGS[command], Number(values[0])];
      if (values.length === 0) await print(settings[command]);
      else if (Number.isInteger(value) && value >= least && value <= greatest) settings[command] = value;
    } else if (command === "addr" && values.length > 0) address = values.join(" ");
    else if (command === "addr") await print(address);
    else if (command === "read") await read(values[0] === "eoi");
    else if (command === "clr") talker?.clear();
    else if (command === "spoll") await (talker && print(talker.device.statusByte()));
    else if (command === "ver") await print(options.ar488 && values[0] === "real" ? AR488_VERSION : version);
    else if (command === "srq") await print(0);
    else if (!["ifc", "loc", "llo", "trg"].includes(command)) await print("Unrecognized command");
  }

  const server = await listen((socket, gone) => {
    // The adapter serves one host, and a new connection displaces the old.
    host?.destroy();
    host = socket;
    let line = "";
    let escaped = false;
    let latest = new AbortController();
    gone.addEventListener("abort", () => latest.abort());

    function endLine(whole: string): void {
      // The host's next line ends a read.
      latest.abort();
      latest = new AbortController();
      const { signal } = latest;
      options.onLine?.(whole);
      void enqueue(() => execute(whole, socket, signal));
    }

    socket.on("data", (bytes: Buffer) => {
      for (const character of bytes.toString("latin1")) {
        if (escaped || (character !== "\r" && character !== "\n")) {
          if (line.length < LONGEST_MESSAGE) line += character;
        } else if (line) {
          endLine(line);
          line = "";
        }
        escaped = !escaped && character === ESC;
      }
    });
  }, options.port);
  return { ...server, resource: (primary) => `PRLGX-TCPIP::${LOOPBACK}::${server.port}::${primary}::INSTR` };
}
