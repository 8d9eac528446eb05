// The simulators work with third-party clients, and expose the usual mistakes of a driver.
import { execFile } from "node:child_process";
import { Socket } from "node:net";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { findPython, onPath } from "../../scripts/tools.mjs";
import { ask, closing, connect } from "../../testing/transports.ts";
import { realClock, virtualClock } from "../clock.ts";
import { portIn } from "../loopback.ts";
import { PORTMAPPER } from "../transports/rpc.ts";
import { CORE } from "../transports/vxi11.ts";
import { NO_FAULTS } from "./faults.ts";
import { serveRig, simulatedRig } from "./rig.ts";
import { serveRpc } from "./servers/rpc.ts";

const run = async (program, ...args) => (await promisify(execFile)(program, args)).stdout.trim();

async function quietRig() {
  const clock = virtualClock();
  const rig = simulatedRig("x-band", clock);
  Object.assign(rig.hardware, { faults: { ...NO_FAULTS, noiseFactor: 0 }, load: { kind: "short" } });
  const served = await closing(serveRig(rig));
  return { ...rig, ...served, clock, open: (name) => connect(served.resources[name]) };
}

/** Tells clients that VXI-11's core channel is on `port`. */
function servePortmapper(port) {
  const wanted = [CORE.number, CORE.version, PORTMAPPER.tcp];
  const getPort = (args) => [wanted.every((word) => args.word() === word) ? port : 0];
  return serveRpc(PORTMAPPER, () => ({ [PORTMAPPER.getPort]: getPort }), { port: PORTMAPPER.port });
}

const python = findPython("pyvisa", "pyvisa_py");

test.runIf(python)("pyvisa-py sweeps the bench over socket and VXI-11", async () => {
  const { resources, hardware } = await quietRig();
  const script = `
import json, sys, pyvisa
manager = pyvisa.ResourceManager("@py")
def connect(name):
    resource = json.loads(sys.argv[1])[name]
    if resource.endswith("INSTR"):
        # Older releases always ask the portmapper, and take no port in the name.
        from pyvisa_py.protocols import rpc
        host, port = resource.split("::")[1].split(",")
        class Portmapper:
            def __init__(self, *args): pass
            def get_port(self, mapping): return int(port)
            def close(self): pass
        rpc.TCPPortMapperClient = Portmapper
        resource = resource.replace("," + port, "", 1)
    return manager.open_resource(resource, read_termination="\\n", write_termination="\\n", timeout=60000)
source, supply, analyzer, vna = map(connect, ["scpi-generator", "scpi-supply", "hp-8563e", "pna"])
source.query("FREQ 10 GHz;:POW 0;:OUTP ON;*OPC?")
supply.query("VOLT 5;:OUTP ON;*OPC?")
analyzer.clear()
analyzer.write("SNGLS;CF 10GHZ;SP 2MHZ;RB 30KHZ;TS;MKPK HI;")
vna.write("FORM REAL,64;:FORM:BORD SWAP;:SENS:SWE:POIN 801;:CALC:PAR:EXT 'a',S21;:CALC:PAR:SEL 'a';:SENS:SWE:MODE SING")
vna.read_termination = None
print(json.dumps({
    "identity": source.query("*IDN?"), "dbm": float(analyzer.query("MKA?;")), "status": supply.read_stb(),
    "values": len(vna.query_binary_values("CALC:DATA? SDATA", datatype="d")),
}))`;
  const seen = JSON.parse(await run(python, "-c", script, JSON.stringify(resources)));
  expect(seen).toMatchObject({ identity: "Standwave simulator,Generator,0,1.0", values: 1602, status: 0 });
  expect([hardware.frequency, hardware.controlSetting]).toEqual([10e9, 5]);
  expect(Math.abs(seen.dbm - 10 * Math.log10(hardware.detectorWatts() * 1e3))).toBeLessThan(0.2);
});

describe.runIf(onPath("lxi"))("lxi-tools", () => {
  test("talks over a raw socket", async () => {
    const { resources } = await quietRig();
    const port = resources["scpi-dmm"].split("::")[2];
    expect(await run("lxi", "scpi", "-r", "-a", "127.0.0.1", "-p", port, "*IDN?")).toMatch(/simulator,Multimeter/);
  });

  test("talks over VXI-11, and so do we, through a portmapper", async ({ skip }) => {
    const { resources, hardware } = await quietRig();
    const port = Number(/,(\d+)/.exec(resources["scpi-supply"])[1]);
    await closing(servePortmapper(port)).catch(() => skip("port 111 is taken, or is for root alone"));
    expect(await run("lxi", "scpi", "-a", "127.0.0.1", "VOLT 4.5;:OUTP ON;*OPC?")).toBe("1");
    expect(hardware.controlSetting).toBe(4.5);
    expect(Number(await ask(await connect("TCPIP::127.0.0.1::INSTR"), "VOLT?"))).toBe(4.5);
  });
});

test("an unknown command queues an error, in each instrument's own way", async () => {
  const { open } = await quietRig();
  for (const [name, query, error] of [
    ["scpi-generator", "SYST:ERR?", /^-113,/],
    ["hp-8563e", "ERR?;", /^112$/],
    ["hp-8510c", "OUTPERRO;", /SYNTAX/],
  ]) {
    const instrument = await open(name);
    await instrument.write("BOGUS 1");
    expect(await ask(instrument, query)).toMatch(error);
    expect(await ask(instrument, query)).toMatch(/^\+?0/);
  }
  expect(await ask(await open("fluke-8840a"), "*IDN?")).toBe("+1.0071E+21");
});

test("a reading before the shifter has settled is stale", async () => {
  const { open, hardware, clock } = await quietRig();
  const [supply, meter] = [await open("scpi-supply"), await open("scpi-dmm")];
  hardware.output = true;
  await ask(supply, "VOLT 3;:OUTP ON;*OPC?");
  const before = await ask(meter, "READ?");
  await ask(supply, "VOLT 6;*OPC?");
  expect(await ask(meter, "READ?")).toBe(before);
  await clock.sleep(0.01);
  expect(Math.abs((await ask(meter, "READ?")) / before - 1)).toBeGreaterThan(0.1);
});

test("an off-tune 8563E sees noise, its marker is stale until a sweep, and a device clear presets it", async () => {
  const { open, hardware } = await quietRig();
  Object.assign(hardware, { output: true, frequency: 10e9, faults: NO_FAULTS });
  const analyzer = await open("hp-8563e");
  const level = async (commands) => Number(await ask(analyzer, `${commands}MKPK HI;MKA?;`));
  expect(await level("SNGLS;CF 10GHZ;SP 0HZ;RB 100HZ;TS;")).toBeLessThan(-90);
  expect(await level("RB 100KHZ;")).toBeLessThan(-90);
  expect(await level("TS;")).toBeGreaterThan(-30);
  await analyzer.clear();
  expect(Number(await ask(analyzer, "CF?;"))).toBe(13.25e9);
});

test("a client that has closed its side still gets a reply that takes time", async () => {
  const rig = simulatedRig("x-band", realClock);
  const { sockets } = await closing(serveRig(rig));
  rig.hardware.output = true;
  const socket = new Socket().connect(portIn(sockets["scpi-dmm"]), "127.0.0.1").end("VOLT:NPLC 2;:MEAS:VOLT:DC? DEF\n");
  expect(Number(await text(socket))).toBeLessThan(-1e-3);
});

test("the spellings of other programs are understood", async () => {
  const { open } = await quietRig();
  for (const [name, commands] of Object.entries({
    "scpi-generator": "POW:LEV:IMM:AMPL MAX;:SYST:LOC;*ESE 1;*OPC",
    "scpi-supply": "APPL 2,0.1;:MEAS:CURR?",
    "scpi-dmm": "CONF:VOLT:DC AUTO;:CONF?",
    "scpi-power-meter": "SENS1:FREQ 1GHZ;:INIT1:CONT OFF;:INIT1;:FETC1?",
    pna: "FORM ASC,0",
  })) {
    expect(await ask(await open(name), `${commands};:SYST:ERR?`), name).toMatch(/\+0,"No error"$/);
  }
});
