// Whatever a client sends, it gets a reply or an error that names the cause, and the server goes on.
import { once } from "node:events";
import { connect } from "node:net";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { Interpreter } from "../../../drivers/scpi/interpreter.ts";
import { remote } from "../../../testing/remote.ts";

// prettier-ignore
const ARGUMENTS = [
  "ON", "OFF", "0", "1", "2", "3", "-1", "0.5", "1e-320", "1e999", "-1e999 GHz", "9 GHz", "1.1e10", "1e13", "MIN", "DEF",
  "S11", "S21", "'S11'", "'a'", "'a',S11", "'CH1_S11_1'", "'1'", "''", "'", "SDATA", "FDATA", "SMIT", "GDEL", "SWR",
  "REAL,32", "ASC", "CW", "SEGM", "LIN", "SING", "CONT", "BUS", "MAN", "IMM", "ALL", "RI", "1,9e9,11e9,-3,-3",
  "SSTOP,1,1,3,9e9,1e10", "CSPAN,1,1,3,0,-1", ",", "#10", "constructor", "__proto__", "x".repeat(300),
];
const SUFFIXES = ["", "", "", "", "1", "1", "2", "0", "101", "9".repeat(400)];
/** These take as long as they are told to, which is no hang. */
const COSTLY = /SWEep:(TIME|POINts)/;
const STOPPED = /^-200,"Execution error;stopped before the end"/;
const END = "1999.0;1999.0;1999.0\n";

/** The server, the header of each of its commands, and the faults that it has logged. */
async function server() {
  const [on, logged] = [vi.spyOn(Interpreter.prototype, "on"), vi.spyOn(console, "error")];
  onTestFinished(() => vi.restoreAllMocks());
  const opened = await remote();
  await opened.station.call("project.setSweep", { points: 3 });
  return { ...opened, headers: on.mock.calls.map(([header]) => header), logged };
}

function unitOf(headers) {
  const piece = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom(...ARGUMENTS) },
    fc.string({ maxLength: 4 }).filter((text) => !/[#;\d]/.test(text)),
  );
  const choices = fc.infiniteStream(fc.nat(SUFFIXES.length - 1));
  return fc.tuple(fc.constantFrom(...headers), choices, piece, fc.nat(3)).map(([mnemonic, choice, argument, roll]) => {
    const header = mnemonic
      .replace(/\[(.*?)]/g, (_, node) => (choice.next().value % 3 ? "" : node))
      .replaceAll("#", () => SUFFIXES[choice.next().value]);
    const isSlow = COSTLY.test(header) && /^(MAX|DEF|[1-3]$)/i.test(argument);
    const isBare = isSlow || (header.endsWith("?") ? roll > 0 : roll === 0);
    return `${header.startsWith("*") ? "" : ":"}${header}${isBare ? "" : ` ${argument}`}`;
  });
}

/** Resolves to all that comes back, which may hold blocks. */
function conversation(port) {
  const socket = connect(port, "127.0.0.1").setEncoding("latin1");
  onTestFinished(() => socket.destroy());
  let received = "";
  socket.on("data", (text) => (received += text));
  return async (message) => {
    received = "";
    socket.write(`${message}\nSYST:VERS?;VERS?;VERS?\n`, "latin1");
    while (!received.endsWith(END)) await once(socket, "data");
    return received.slice(0, -END.length);
  };
}

test("every command, with any suffix and argument, is answered or refused with its cause", async () => {
  const { port, headers, logged } = await server();
  expect(headers.length).toBeGreaterThan(200);
  const send = conversation(port);
  await fc.assert(
    fc.asyncProperty(fc.array(unitOf(headers), { minLength: 8, maxLength: 12 }), async (units) => {
      logged.mockClear();
      await send("SYST:PRES;*CLS");
      for (const unit of units) {
        const reply = await send(unit);
        const errors = [];
        for (let error; (error = await send("SYST:ERR?")) !== '+0,"No error"\n';) errors.push(error);
        // −200 is also what a bug gives, so it is allowed only for a sweep that SYST:LOC has cut short.
        const isCut = (error) => STOPPED.test(error) && units.includes(":SYSTem:LOCal");
        for (const error of errors.filter((each) => !isCut(each)))
          expect(error, unit).toMatch(/^-(?!200)[12]\d\d,"[\w ]+;[ -~]+"\n$/);
        if (/^\S+\?/.test(unit)) expect(reply !== "" || errors.length > 0, unit).toBe(true);
        else expect(reply, unit).toBe("");
      }
      expect(logged).not.toHaveBeenCalled();
    }),
  );
});

test("no bytes, however they are cut, stop the server", async () => {
  const { port, logged } = await server();
  const piece = fc.oneof(
    fc.constantFrom(
      "\n",
      "\r\n",
      ";",
      ":",
      "?",
      " ",
      "'",
      '"',
      "#",
      "#0",
      "#15",
      "#9999999999",
      "*IDN",
      "CALC",
      "FORM",
    ),
    fc.string({ unit: "binary", maxLength: 6 }),
    fc.constantFrom("A", "1", ":A", " ", "'", ",").map((text) => text.repeat(30_000)),
  );
  const send = conversation(port);
  await fc.assert(
    fc.asyncProperty(fc.array(piece, { maxLength: 20 }), async (pieces) => {
      logged.mockClear();
      const socket = connect({ port, host: "127.0.0.1", noDelay: true }).on("error", () => {});
      const closed = new Promise((resolve) => socket.resume().on("close", resolve));
      for (const each of pieces) await new Promise((resolve) => socket.write(each, resolve));
      socket.end();
      await closed;
      expect(await send("SYST:ERR:COUN?")).toMatch(/^(1?\d|20)\n$/);
      expect(logged).not.toHaveBeenCalled();
    }),
  );
});

test("a message of many commands leaves others their turn", async () => {
  const { port } = await server();
  const [send, other] = [conversation(port), conversation(port)];
  await send("SENS:SEGM:LIST SSTOP,1,1,100000,9e9,1e10");
  let done = false;
  const long = send(`*ESE 1;:SENS:SEGM:SWE:POIN:TOT? ACT${";TOT? ACT".repeat(60)};*ESE 2`).then(() => (done = true));
  const seen = new Set();
  while (!done) seen.add(await other("*ESE?"));
  await long;
  expect(seen).toContain("1\n");
});
