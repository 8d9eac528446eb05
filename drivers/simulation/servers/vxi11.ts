import { LOOPBACK } from "../../loopback.ts";
import { CORE, ERROR, FLAG, PROCEDURE, REASON } from "../../transports/vxi11.ts";
import { LONGEST_DATA, type XdrField, type XdrReader } from "../../transports/xdr.ts";
import type { SimulatedDevice } from "../device.ts";
import { type Procedures, serveRpc } from "./rpc.ts";
import { type BusServer, type ServerOptions } from "./server.ts";
import { Talker } from "./talker.ts";

interface Vxi11Options extends ServerOptions {
  /** The most data that one read gives. */
  replyBytes?: number;
  /** The server lacks the device_clear procedure altogether. */
  lacksClear?: boolean;
}

/** The most data that one write may carry. */
const MAX_RECV_SIZE = 1024;
const NO_DATA = new Uint8Array();
const NO_ABORT_PORT = 0;
/** Trigger, lock and unlock, which have no effect here. */
const ACCEPTED = [14, 18, 19];
/** Service requests and the interrupt channel. */
const UNSUPPORTED = [20, 25, 26];

/**
 * A LAN instrument, `{ inst0: device }`, or a GPIB gateway, `{ "gpib0,16": device, "gpib0,18": other }`.
 * As on GPIB, a reply that was not read stays in the device when its link goes.
 */
export async function serveVxi11(
  devices: Record<string, SimulatedDevice>,
  options: Vxi11Options = {},
): Promise<BusServer<string>> {
  const { replyBytes = LONGEST_DATA } = options;
  const talkers = new Map(Object.entries(devices).map(([name, device]) => [name.toLowerCase(), new Talker(device)]));
  let lastLink = 0;

  function connect(gone: AbortSignal): Procedures {
    const links = new Map<number, Talker>();
    /** `blanks` fills the results after the error, for a link that does not exist. */
    const onLink =
      (run: (talker: Talker, args: XdrReader) => XdrField[] | Promise<XdrField[]>, ...blanks: XdrField[]) =>
      (args: XdrReader) => {
        const talker = links.get(args.word());
        return talker ? run(talker, args) : [ERROR.badLink, ...blanks];
      };

    const procedures: Procedures = {
      ...Object.fromEntries(ACCEPTED.map((procedure) => [procedure, onLink(() => [ERROR.none])])),
      ...Object.fromEntries(UNSUPPORTED.map((procedure) => [procedure, () => [ERROR.unsupported]])),
      [PROCEDURE.createLink](args) {
        const [, , , name] = [args.word(), args.word(), args.word(), args.bytes()];
        const talker = talkers.get(name.toString("latin1").toLowerCase());
        if (!talker) return [ERROR.notAccessible, 0, 0, 0];
        links.set(++lastLink, talker);
        return [ERROR.none, lastLink, NO_ABORT_PORT, MAX_RECV_SIZE];
      },
      [PROCEDURE.write]: onLink(write, 0),
      [PROCEDURE.read]: onLink((talker, args) => read(talker, args, gone), 0, NO_DATA),
      [PROCEDURE.readStatus]: onLink(({ device }) => [ERROR.none, device.statusByte()], 0),
      [PROCEDURE.clear]: onLink((talker) => {
        talker.clear();
        return [ERROR.none];
      }),
      [PROCEDURE.remote]: onLink(() => [ERROR.none]),
      [PROCEDURE.local]: onLink(() => [ERROR.none]),
      [PROCEDURE.destroyLink]: (args) => [links.delete(args.word()) ? ERROR.none : ERROR.badLink],
    };
    if (options.lacksClear) delete procedures[PROCEDURE.clear];
    return procedures;
  }

  async function write(talker: Talker, args: XdrReader): Promise<XdrField[]> {
    const [timeoutMs, , flags, data] = [args.word(), args.word(), args.word(), args.bytes()];
    if (data.length > MAX_RECV_SIZE) return [ERROR.badParameter, 0];
    if (!(await talker.ready(timeoutMs / 1e3))) return [ERROR.timeout, 0];
    talker.listen(data, (flags & FLAG.end) !== 0);
    return [ERROR.none, data.length];
  }

  async function read(talker: Talker, args: XdrReader, gone: AbortSignal): Promise<XdrField[]> {
    const [wanted, timeoutMs, , flags, character] = Array.from({ length: 5 }, () => args.word());
    const termChar = flags & FLAG.termChar ? character & 0xff : undefined;
    const chunk = await talker.talk(timeoutMs / 1e3, gone, Math.min(wanted, replyBytes), termChar);
    if (!chunk) return [ERROR.timeout, 0, NO_DATA];
    const reason =
      (chunk.bytes.length === wanted ? REASON.count : 0) |
      (termChar !== undefined && chunk.bytes.at(-1) === termChar ? REASON.termChar : 0) |
      (chunk.end ? REASON.end : 0);
    return [ERROR.none, reason, chunk.bytes];
  }

  const server = await serveRpc(CORE, connect, options);
  return { ...server, resource: (name) => `TCPIP::${LOOPBACK},${server.port}::${name}::INSTR` };
}
