// What is peculiar to the cheap instruments. That each recovers a load is in drivers.test.ts.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ignoreWarnings } from "../../core/errors.ts";
import { readReadings } from "../../core/formats/readings/read.ts";
import { virtualClock } from "../../drivers/clock.ts";
import { rmsError, shim } from "../../testing/forward.ts";
import { findPython } from "../../testing/python.ts";
import { altered, arduino, measureLoad, wiredStation } from "../../testing/rig.ts";
import { closing } from "../../testing/transports.ts";
import { Rack } from "./rack.ts";

const DMM = { detector: "scpi-dmm" };
const assignmentsOf = (station) => station.state.project.settings.instruments.assignments;

test.for([
  ["a tinySA beyond its band", { detector: "tinysa" }, {}, /covers 100 kHz to 6 GHz, not 8.2 GHz/],
  ["a tinySA beyond its power", { ...DMM, source: "tinysa" }, { preset: "uhf" }, /gives -115 to -19 dBm, not 0 dBm/],
  [
    "a basic tinySA beyond the level that its firmware allows",
    { ...DMM, source: "tinysa" },
    { preset: "uhf", models: ["tinySA"], powerDbm: 10 },
    /gives -38 to 9 dBm, not 10 dBm/,
  ],
  [
    "a SynthUSB3 beyond its band",
    { ...DMM, source: "windfreak" },
    { models: ["SynthUSB3"] },
    /gives 12.5 MHz to 6.4 GHz, not 8.2 GHz/,
  ],
  ["a Windfreak with no reference", { ...DMM, source: ["windfreak", { reference: "0" }] }, {}, /does not lock/],
  ["a LabJack that clips", { detector: ["labjack", { input: 1 }] }, {}, /overloaded/],
  [
    "a command that a board refuses",
    { ...DMM, shifter: arduino("shifter", { select: "G9 {value}" }) },
    {},
    /"G9 0": it reports error "error:20"/,
  ],
  ["a board with no reading query", { detector: arduino("detector", { read: "" }) }, {}, /lacks its "Reading query"/],
  [
    "parts that disagree on one board's terminator",
    { shifter: arduino("shifter"), detector: arduino("detector", { terminator: "lf" }) },
    {},
    /differ in "A command ends with"/,
  ],
])("%s gives no reading", async ([, parts, options, message]) => {
  const { station, hardware } = await wiredStation(parts, options);
  await expect(station.call("measure.single")).rejects.toThrow(message);
  expect(hardware.output).toBe(false);
});

test("a tinySA that was left paused as a source follows the sweep, and goes off when paused again", async () => {
  const prepare = ({ devices: { "tinysa-source": source } }) => {
    for (const command of ["mode low output", "modulation am", "output on", "resume", "pause"]) source.receive(command);
    source.disconnect();
    return source.idle();
  };
  const options = { preset: "uhf", powerDbm: -20, prepare };
  const { error, station, devices, hardware } = await measureLoad({ source: "tinysa", detector: "tinysa" }, options);
  expect(error).toBeLessThan(0.015);
  expect(devices["tinysa-source"].modulation).toBe("off");

  await prepare({ devices });
  expect(hardware.output).toBe(true);
  await station.call("bench.stop");
  expect(hardware.output).toBe(false);
});

test("a NanoVNA is not taken for a tinySA, nor one tinySA for two", async () => {
  const wrap = (device, name) =>
    name === "tinysa"
      ? altered(device, {
          nextReply: (...args) =>
            device.nextReply(...args).then((reply) => reply && Buffer.from("version\r\n1.2.27\r\nch> ")),
        })
      : device;
  const { station } = await wiredStation({ detector: "tinysa" }, { wrap });
  await expect(station.call("instruments.test", "detector")).rejects.toThrow(/calls itself "1.2.27"/);
  await station.call("instruments.assign", { part: "source", assignment: assignmentsOf(station).detector });
  await expect(station.call("measure.single")).rejects.toThrow(/serves as one part at a time/);
});

test("a source with your own commands is shown as off only where it can be asked", async () => {
  const { station, hardware } = await measureLoad({ ...DMM, source: arduino("source", { output: "" }) }, { points: 1 });
  expect([hardware.output, station.state.bench.rf]).toEqual([false, "unconfirmed"]);
});

test("a stranger's commands are shown before the first is sent, and editing one does not allow the rest", async () => {
  const heard = [];
  const wrap = (device, name) =>
    name === "custom"
      ? altered(device, { receive: (message) => (heard.push(message), device.receive(message)) })
      : device;
  const { station } = await wiredStation(
    { ...DMM, source: arduino("source", { setUp: "P -99" }) },
    { wrap, foreign: true },
  );
  const edit = (settings) => {
    const { source } = assignmentsOf(station);
    return station.call("instruments.assign", {
      part: "source",
      assignment: { ...source, settings: { ...source.settings, ...settings } },
    });
  };
  await edit({ power: "P {dBm:2}" });
  await station.call("bench.stop");
  for (const request of [["measure.single"], ["instruments.test", "source"]])
    await expect(station.call(...request)).rejects.toThrow(
      /none has been sent.*Source at TCPIP.*: ID \| P -99 \| F \{kHz:3\}/,
    );
  expect(heard).toEqual([]);

  await station.call(
    "instruments.allow",
    (await station.call("instruments.unapproved")).map(({ digest }) => digest),
  );
  await edit({ setUp: "P -98" });
  await station.call("measure.single");
  expect(heard).toContain("P -98\r");
  await expect(edit({ frequency: "F {process.exit()}" })).rejects.toThrow(/must hold \{Hz\} or/);
  await expect(edit({ on: "RF 1\nRF 2" })).rejects.toThrow(/one line of plain ASCII/);
});

describe("a shifter that is turned by hand", () => {
  async function handBench() {
    const wired = await wiredStation({ ...DMM, shifter: ["by-hand", { unit: "mm" }] }, { points: 5 });
    const { station, hardware, clock } = wired;
    hardware.load = { kind: "shim", length: 0.009 };
    const person = { asked: [], leavesAt: Infinity };
    station.subscribe(({ patch }) => {
      const prompt = patch?.bench?.activity?.prompt;
      if (!prompt || person.asked.push(prompt) === person.leavesAt) return;
      hardware.setControl(Number(/to (\S+) mm/.exec(prompt)[1]));
      void clock.sleep(1).then(() => station.call("bench.resume"));
    });
    const error = async () => {
      const { gamma } = await station.call("export.result");
      return rmsError(gamma, shim(gamma.frequencies, 0.009));
    };
    return { ...wired, person, error };
  }

  test("is asked for once a state", async () => {
    const { station, person, error } = await handBench();
    await station.call("measure.single");
    expect(person.asked).toEqual(
      station.state.project.settings.bench.states.map((at) => `Set the phase shifter to ${at} mm`),
    );
    expect(await error()).toBeLessThan(0.015);
  });

  test("loses no reading to Stop, and goes on from the state that it had reached", async () => {
    const { station, person, error, folder, hardware } = await handBench();
    person.leavesAt = 5;
    const stopped = station.call("measure.single").catch((error) => error);
    await vi.waitUntil(() => person.asked.length === 5, 60_000);
    await expect(station.call("project.setSweep", { points: 7 })).rejects.toThrow(/this would end it/);
    await station.call("bench.stop");
    expect([(await stopped).message, hardware.output]).toEqual(["stopped before the end", false]);
    await vi.waitFor(() => expect(station.state.interrupted).toMatchObject({ done: 20, total: 55 }), 60_000);
    const journal = readdirSync(join(folder, "sweeps")).find((name) => name.endsWith(".unfinished.csv"));
    expect(readReadings(readFileSync(join(folder, "sweeps", journal), "utf8"), ignoreWarnings)).toMatchObject({
      states: 4,
      unit: "V",
    });

    await station.call("measure.single", { resume: true });
    expect(person.asked).toHaveLength(12);
    expect(await error()).toBeLessThan(0.015);
  });
});

test("bring-up shows the detector following the state and RF, and Stop ends it", async () => {
  const { station, hardware } = await wiredStation(DMM);
  hardware.load = { kind: "short" };
  const reading = async (change) => {
    const setting = { hertz: 10e9, powerDbm: 0, state: 0, rf: true, ...change };
    await station.call(change ? "bringUp.adjust" : "bringUp.watch", setting);
    await vi.waitFor(() => expect(station.state.bringUp?.setting).toEqual(setting), 60_000);
    return station.state.bringUp.detectors[0].values.at(-1);
  };
  const [first, other, weaker, dark] = [
    await reading(),
    await reading({ state: 5 }),
    await reading({ powerDbm: -10 }),
    await reading({ rf: false }),
  ];
  expect(Math.abs(other / first - 1)).toBeGreaterThan(0.1);
  expect(weaker / first).toBeCloseTo(0.1, 1);
  expect(Math.abs(dark / first)).toBeLessThan(0.01);
  await reading();
  await station.call("bench.stop");
  await vi.waitFor(() => expect([station.state.bringUp, hardware.output]).toEqual([undefined, false]));
  await station.call("bringUp.adjust", { hertz: 9e9, powerDbm: 0, state: 0, rf: true });
  expect([station.state.bench.activity, station.state.bench.rf]).toEqual([undefined, "off"]);
});

const python = findPython("pymodbus.server");

test.runIf(python)("the LabJack driver reads and writes the maker's registers on pymodbus's server", async () => {
  const script = `
import asyncio, logging, struct
logging.disable()
from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server.async_io import ModbusTcpServer
class Block(ModbusSequentialDataBlock):
    def setValues(self, address, values):
        super().setValues(address, values)
        form = ">f" if len(values) == 2 else ">H"
        print(address, round(struct.unpack(form, struct.pack(">%dH" % len(values), *values))[0], 6), flush=True)
values = [0] * 61000
for address, form, value in [(55100, ">I", 0x00112233), (60000, ">f", 7), (60028, ">I", 470012345), (4, ">f", -0.03125)]:
    values[address:address + 2] = struct.unpack(">2H", struct.pack(form, value))
async def main():
    context = ModbusServerContext(ModbusSlaveContext(hr=Block(0, values), zero_mode=True), single=True)
    server = ModbusTcpServer(context, address=("127.0.0.1", 0))
    serving = asyncio.create_task(server.serve_forever())
    await server.serving
    print(server.server.sockets[0].getsockname()[1], flush=True)
    await serving
asyncio.run(main())`;
  const server = spawn(python, ["-c", script], { stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => void server.kill());
  const lines = createInterface(server.stdout);
  const [port] = await once(lines, "line");
  const written = [];
  lines.on("line", (line) => written.push(line));

  const { settings } = (await wiredStation(DMM)).station.state.project;
  const labjack = (settings) => ({ driver: "labjack", resource: `TCPIP::127.0.0.1::${port}::SOCKET`, settings });
  const assignments = {
    ...settings.instruments.assignments,
    shifter: labjack({ output: "DAC1" }),
    detector: labjack({ input: 2, differential: true }),
  };
  const rack = new Rack(virtualClock(), ignoreWarnings);
  expect(await rack.identify("detector", assignments.detector, 60)).toBe("LabJack T7 470012345");
  const bench = await closing(
    rack.bench({ bench: { ...settings.bench, states: [1, 2] }, instruments: { ...settings.instruments, assignments } }),
  );
  await bench.shifter.select(3.25);
  expect(await bench.channels[0].read()).toBe(-0.03125);
  await vi.waitFor(() =>
    expect(written).toEqual(["1002 0.0", "40004 0.1", "41002 3", "41502 0", "42004 0.0", "1002 3.25"]),
  );
});
