// What visa.c's calls do. Constants are from the VISA specification, and are not shared with the code under test.
import { listen } from "../../drivers/loopback.ts";
import { messageSplitter } from "../../drivers/simulation/servers/server.ts";
import { Talker } from "../../drivers/simulation/servers/talker.ts";

const STATUS = {
  termChar: 0x3fff0005,
  maxCount: 0x3fff0006,
  VI_ERROR_INV_OBJECT: 0xbfff000e,
  VI_ERROR_RSRC_NFOUND: 0xbfff0011,
  VI_ERROR_TMO: 0xbfff0015,
  VI_ERROR_NSUP_ATTR: 0xbfff001d,
  VI_ERROR_CONN_LOST: 0xbfff00a6,
};
const ATTRIBUTES = { 0x3fff001a: "timeout", 0x3fff0038: "termCharEnabled" };
const SERIAL = {
  0x3fff0021: "baud",
  0x3fff0022: "bits",
  0x3fff0023: "parity",
  0x3fff0024: "stop",
  0x3fff00b3: "endIn",
};

const LINES = { dsr: 0x3fff00b1, dtr: 0x3fff00b2 };

/** A device may be an `Rs232Port`. */
export async function serveVisaBridge(devices, { aliases = {} } = {}) {
  const talkers = new Map(
    Object.entries(devices).map(([name, device]) => [name, device instanceof Talker ? device : new Talker(device)]),
  );
  const handles = new Map();
  // Above 2³¹, where a handle taken as signed would show.
  let lastHandle = 0xf0000000;
  const add = (object) => (handles.set(++lastHandle, { ...object, over: new AbortController() }), lastHandle);

  function close(handle) {
    const object = handles.get(handle);
    handles.delete(handle);
    object.over.abort();
    if (object.socket) object.talker.device.disconnect();
    for (const [child, { manager }] of handles) if (manager === object) close(child);
  }

  async function read(session, count) {
    const { talker, socket, serial, over } = session;
    const termChar = session.termCharEnabled || (serial && session.endIn === 2) ? 0x0a : undefined;
    const deadline = performance.now() + session.timeout;
    let bytes = Buffer.alloc(0);
    const result = (status) => [status, bytes.toString("hex")];
    for (;;) {
      const seconds = (deadline - performance.now()) / 1e3;
      const piece = await talker.talk(seconds, over.signal, count - bytes.length, termChar);
      if (!piece) return result(over.signal.aborted ? STATUS.VI_ERROR_CONN_LOST : STATUS.VI_ERROR_TMO);
      bytes = Buffer.concat([bytes, piece.bytes]);
      if (piece.end && !socket && !serial) return result(0);
      if (bytes.at(-1) === termChar) return result(serial ? 0 : STATUS.termChar);
      if (bytes.length === count) return result(STATUS.maxCount);
    }
  }

  const calls = {
    find: (manager) =>
      talkers.size > 0
        ? [0, add({ manager, names: [...talkers.keys()] }), talkers.size]
        : [STATUS.VI_ERROR_RSRC_NFOUND],
    next: (list) => (list.names.length > 0 ? [0, list.names.shift()] : [STATUS.VI_ERROR_RSRC_NFOUND]),
    open(manager, given) {
      const name = aliases[given] ?? given;
      if (!talkers.has(name)) return [STATUS.VI_ERROR_RSRC_NFOUND];
      const [socket, serial] = [name.endsWith("SOCKET"), name.startsWith("ASRL")];
      return [0, add({ manager, name, talker: talkers.get(name), socket, serial, timeout: 2000, endIn: 2 })];
    },
    get({ name, talker }, attribute) {
      if (Number(attribute) === LINES.dsr && talker.cable) return [0, Number(talker.cable.dsr())];
      return Number(attribute) === 0xbfff0002 ? [0, name] : [STATUS.VI_ERROR_NSUP_ATTR];
    },
    set(session, attribute, value) {
      const { cable } = session.talker;
      if (Number(attribute) === LINES.dtr && cable) return (cable.setDtr(value === "1"), [0]);
      const name = ATTRIBUTES[attribute] ?? (session.serial && SERIAL[attribute]);
      if (name) session[name] = Number(value);
      return [name ? 0 : STATUS.VI_ERROR_NSUP_ATTR];
    },
    write({ talker, socket, serial }, hex) {
      talker.listen(Buffer.from(hex, "hex"), !socket && !serial);
      return [0];
    },
    read: (session, count) => read(session, Number(count)),
    clear({ talker, socket, serial }) {
      if (!socket && !serial) talker.clear();
      return [0];
    },
    describe: (_, status) => [0, `${Object.keys(STATUS).find((name) => STATUS[name] === status >>> 0)}.`],
  };

  function run(call, handle, ...args) {
    if (call === "manager") return [0, add({})];
    const object = handles.get(Number(handle));
    if (!object) return [STATUS.VI_ERROR_INV_OBJECT];
    if (call === "close") return (close(Number(handle)), [0]);
    return object.over.signal.aborted ? [STATUS.VI_ERROR_CONN_LOST] : calls[call](object, ...args);
  }

  const server = await listen((socket) => {
    const answer = async (line) => socket.write(`${(await run(...line.split(" "))).join(" ")}\n`);
    socket.on("data", messageSplitter(answer));
  });
  const dropLinks = () => handles.forEach(({ talker, over }) => talker && over.abort());
  return { ...server, dropLinks };
}
