// Whose data a script is given.
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { expect, test, vi } from "vitest";
import { remote } from "../../../testing/remote.ts";
import { altered, wiredStation } from "../../../testing/rig.ts";

const until = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 2 });
const READS = ["CALC:DATA? SDATA", "CALC:LIM:FAIL?", "SYST:HEAL?"];

/** A match on simulated instruments, a −10 dB limit, and a client. The meter's link can be cut. */
async function bench() {
  const meter = { cut: false };
  const wrap = (device, name) =>
    name !== "scpi-dmm"
      ? device
      : altered(device, { receive: (message) => (meter.cut ? wired.dropLinks() : device.receive(message)) });
  const wired = await wiredStation({ detector: "scpi-dmm" }, { wrap, unattended: false });
  await wired.station.call("display.set", { limits: [{ maxDb: -10 }] });
  const client = await (await remote(wired.station)).open();
  const refusals = async () => {
    const codes = [];
    for (const read of READS) codes.push(parseInt(await client.error(`*CLS;:${read}`)));
    return codes;
  };
  return { ...wired, ...wired.station, ...client, meter, refusals };
}

test("each round of INIT, *OPC? and a read is a new sweep, which has left the bench", async () => {
  const { hardware, query, transport } = await bench();
  for (let round = 0; round < 12; round++) {
    const short = round % 2;
    hardware.load = { kind: short ? "short" : "match" };
    await transport.write("INIT");
    expect([await query("*OPC?"), hardware.output]).toEqual(["1", false]);
    expect(parseFloat(await query("CALC:DATA? SDATA"))).toBeCloseTo(-short, 1);
    expect(await query("CALC:LIM:FAIL?;:SYST:ERR:COUN?")).toBe(`${short};0`);
  }
});

test("a cut link ends what the window's Run had measured, during the pause and after Stop", async () => {
  const { call, state, meter, refusals, error } = await bench();
  await call("measure.run");
  await until(() => state.measure.last?.verdict?.verdict === "pass");
  meter.cut = true;
  await until(() => state.bench.activity?.paused);
  expect([await refusals(), state.measure.last]).toEqual([[-240, -240, -240], undefined]);
  await call("bench.stop");
  await error("INIT:CONT OFF");
  expect(await refusals()).toEqual([-230, -230, -230]);
});

test.for([
  ["Stop and a refused INIT", ({ call, error }) => call("bench.stop").then(() => error("INIT"))],
  ["an INIT with the output off", ({ error }) => error("OUTP OFF;:INIT")],
  ["an INIT behind a refused command", ({ error }) => error("SOUR:POW 99;:INIT")],
  ["a change of power", ({ error }) => error("SOUR:POW -20")],
  ["a change of averaging", ({ error }) => error("SENS:AVER:COUN 2;STAT ON")],
])("there are no data after %s", async ([, act]) => {
  const opened = await bench();
  expect(await opened.query("INIT;*OPC?;:CALC:LIM:FAIL?")).toBe("1;0");
  await act(opened);
  expect(await opened.refusals()).toEqual([-230, -230, -230]);
});

test("S11 does not stand in for a measurement that was refused", async () => {
  const { query, error } = await (await remote()).open();
  await query("INIT;*OPC?");
  expect(await error("CALC:PAR:DEF:EXT 'thru','S21'")).toMatch(/^-224,/);
  expect(await error("CALC:DATA? SDATA")).toMatch(/^-221,.*define S11/);
  expect((await query("CALC:PAR:SEL 'CH1_S11_1';:CALC:DATA? SDATA")).split(",")).toHaveLength(42);
  expect(await error("CALC:PAR:SEL 'thru'")).toMatch(/^-224,/);
  expect(await error("CALC:MARK:Y?")).toMatch(/^-221,/);
  for (const definition of ["CALC:PAR:DEF 'S21'", "CALC:PAR1:DEF S22", "CALC:MEAS2:DEF 'S21'", "CALC:CUST:DEF S21"]) {
    expect(await error(`*CLS;:CALC:MEAS1:DEF S11;:${definition}`)).toMatch(/^-(224|1\d\d),/);
    expect(await error("CALC:DATA? SDATA"), definition).toMatch(/^-221,/);
  }
});

test("once control is taken back, a client with a continuous trigger reads the window's sweep", async () => {
  const { station, open } = await remote();
  const { query } = await open();
  await query("INIT:CONT ON;*OPC?");
  await station.call("bench.stop");
  await station.call("simulation.connect", "short");
  await station.call("measure.single");
  expect(parseFloat(await query("CALC:DATA? SDATA"))).toBeCloseTo(-1, 1);
  expect([await query("SYST:ERR:COUN?"), station.state.measure.sweeping]).toEqual(["0", undefined]);
});

test("a block is one error, and its bytes are never commands", async () => {
  const { station, port } = await remote();
  const bytes = "\nSENS:SWE:POIN 3\n".repeat(5000);
  const socket = connect(port, "127.0.0.1").end(`CALC:DATA SDATA,#5${bytes.length}${bytes}\nSYST:ERR:COUN?\n`);
  expect(await text(socket)).toBe("1\n");
  expect(station.state.project.settings.sweep.points).toBe(21);
});
