// Where makers' instruments depart from plain SCPI, or from what one might assume of them.
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { linearGrid } from "../../core/network/grid.ts";
import { virtualClock } from "../../drivers/clock.ts";
import { MODELS } from "../../drivers/simulation/models.ts";
import { servePrologix } from "../../drivers/simulation/servers/prologix.ts";
import { serveVxi11 } from "../../drivers/simulation/servers/vxi11.ts";
import { compiler } from "../../testing/native/libraries.ts";
import { altered, measureLoad, reassign, SUPPLY, wiredStation } from "../../testing/rig.ts";
import { ask, closing, connect, socat } from "../../testing/transports.ts";
import { Rack } from "./rack.ts";

const DMM = { detector: "scpi-dmm" };
const onOutput = (output) => ({ ...DMM, shifter: [SUPPLY[0], { ...SUPPLY[1], output }] });
const only = (wanted, change) => (device, name) => (name === wanted ? altered(device, change(device)) : device);

async function twoPort({ station }, assignment, timeoutSeconds = 60) {
  const { settings } = station.state.project;
  const instruments = { timeoutSeconds, assignments: { ...settings.instruments.assignments, vna: assignment } };
  const bench = await closing(new Rack(virtualClock(), () => {}).bench({ ...settings, instruments }));
  return bench.vna.measureTwoPort(linearGrid(9e9, 12e9, 11));
}

const SCPI_MODELS = Object.entries(MODELS).flatMap(([driver, models]) =>
  driver.startsWith("scpi") ? models.map((model) => [model, driver]) : [],
);

test.for(SCPI_MODELS)("%s recovers a known load, with no retry", async ([model, driver]) => {
  const parts = /meter|analyzer/.test(driver) ? { detector: driver } : DMM;
  const { error, station, hardware } = await measureLoad(parts, { models: [model], preset: "uhf", points: 1 });
  expect(error).toBeLessThan(0.015);
  expect([hardware.output, hardware.controlSetting]).toEqual([false, 1]);
  expect((await station.call("instruments.log")).traffic.filter(({ direction }) => direction === "note")).toEqual([]);
});

test.for(["pna", "ena"])("a one-port calibration of the %s does not pass for a two-port one", async (driver) => {
  const wired = await wiredStation(DMM);
  wired.devices[driver].calibratedPorts = 1;
  await expect(twoPort(wired, { driver, resource: wired.resources[driver], settings: {} })).rejects.toThrow(
    /S11 has no full two-port correction \(.*1.*\)\. Calibrate both/,
  );
});

test("an E3631A is not switched on while another of its outputs is set, unless the user has done so", async () => {
  const { station, devices } = await wiredStation(onOutput(1), { models: ["E3631A"] });
  const { outputs } = devices["scpi-supply"];
  outputs[1].volts = 24;
  await expect(station.call("measure.single")).rejects.toThrow(/P25V would come on at 24 V\. Set that output/);
  expect(outputs.map(({ on }) => on)).toEqual([false, false, false]);
  for (const output of outputs) output.on = true;
  await station.call("measure.single");
  expect(outputs[1].volts).toBe(24);
});

test.runIf(socat)("a SCPI board that is deaf after its serial port opens is asked again", async () => {
  let missed = 0;
  const wrap = only("scpi-dmm", (device) => ({ receive: (message) => ++missed > 2 && device.receive(message) }));
  const { station } = await wiredStation(DMM, { serial: ["scpi-dmm"], wrap });
  expect(await station.call("instruments.test", "detector")).toMatch(/Multimeter/);
  expect((await station.call("instruments.log")).traffic.map(({ direction }) => direction)).not.toContain("note");
});

describe("an 8510C that holds the bus off while it sweeps", () => {
  function slow(device, ms) {
    let busy = Promise.resolve();
    const receive = (message) => {
      if (message === "S11;SING;") busy = sleep(ms);
      device.receive(message);
    };
    return altered(device, { receive, idle: () => busy });
  }

  test("is waited for beyond the timeout, on a gateway", async () => {
    const wired = await wiredStation(DMM);
    const gateway = await closing(serveVxi11({ "gpib0,16": slow(wired.devices["hp-8510c"], 700) }));
    const network = await twoPort(
      wired,
      { driver: "hp-8510c", resource: gateway.resource("gpib0,16"), settings: {} },
      0.4,
    );
    expect(network.frequencies).toHaveLength(11);
  });

  test("is sent its line again by way of a renamed AR488, which drops it, and is never told to save", async () => {
    const { devices } = await wiredStation(DMM);
    const heard = [];
    const options = { ar488: true, version: "Prologix GPIB-USB version 6.107", onLine: (line) => heard.push(line) };
    const transport = await connect(
      (await closing(servePrologix({ 16: slow(devices["hp-8510c"], 3300) }, options))).resource(16),
    );
    await transport.write("S11;SING;");
    expect(await ask(transport, "OUTPSTAT;")).toBe("000,000");
    expect(heard.filter((line) => /OUTPSTAT|savecfg/.test(line))).toEqual(["OUTPSTAT;", "OUTPSTAT;"]);
  });
});

test.for([
  ["lacks the procedure", { lacksClear: true }, {}],
  ["is not to have one", {}, { deviceClear: false }],
])("an instrument that %s gets no device clear", async ([, server, change]) => {
  let clears = 0;
  const prepare = async (wired) => {
    const host = await closing(
      serveVxi11({ inst0: altered(wired.devices["scpi-dmm"], { clear: () => clears++ }) }, server),
    );
    await reassign(wired, "detector", { resource: host.resource("inst0"), ...change });
  };
  expect((await measureLoad(DMM, { prepare, points: 1 })).error).toBeLessThan(0.015);
  expect(clears).toBe(0);
});

test.runIf(compiler)("a DAQ that has only ±10 V says so, once", async () => {
  const { notices } = await measureLoad({ detector: "daq-analog" }, { prepare: ({ daq }) => (daq.ranges = [10]) });
  expect(notices).toEqual([expect.stringMatching(/^DAQ Dev1: its nearest range is ±10 V, not ±0.2 V/)]);
});

test.runIf(compiler)("the 8563E's video is read at 10 dB/div on the 5 dB/div scale too", async () => {
  const { error } = await measureLoad({ detector: ["hp-8563e-video", { input: "ai1", scale: "log5" }] }, { points: 1 });
  expect(error).toBeLessThan(0.015);
});

test("a standing hardware error of the 8563E is reported, and stops nothing", async () => {
  const prepare = ({ devices }) => (devices["hp-8563e"].standingErrors = [718]);
  const { error, notices } = await measureLoad({ detector: "hp-8563e" }, { prepare, points: 1 });
  expect(error).toBeLessThan(0.015);
  expect(notices).toEqual([expect.stringContaining("hardware error 718")]);
});

test("a generator that presets to RF on is switched off before its level is raised", async () => {
  const heard = [];
  const wrap = only("scpi-generator", (device) => ({
    receive: (message) => (heard.push(message), device.receive(message === "*RST" ? "*RST;:OUTP ON" : message)),
  }));
  expect((await measureLoad(DMM, { wrap, points: 1 })).error).toBeLessThan(0.015);
  expect(heard.slice(heard.indexOf("*RST"), heard.indexOf("POW 0"))).toContain("OUTP OFF");
});

test.for(["scpi-dmm", "scpi-power-meter"])("a garbled reading of the %s is blamed on its own query", async (driver) => {
  const prepare = ({ devices }) => devices[driver].scpi.on(driver === "scpi-dmm" ? "FETCh?" : "FETCh#?", () => "1.2.3");
  await expect(measureLoad({ detector: driver }, { prepare })).rejects.toThrow(
    /"FETC\?": the reply "1.2.3" is not a number/,
  );
});
