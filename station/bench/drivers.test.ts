// Every driver against its simulator, over the wire.
import { describe, expect, test } from "vitest";
import { fitFrequencyError } from "../../core/detector/frequency-error.ts";
import { ignoreWarnings } from "../../core/errors.ts";
import { readReadings } from "../../core/formats/readings/read.ts";
import { distance } from "../../core/math/complex.ts";
import { linearGrid } from "../../core/network/grid.ts";
import { parameterAt } from "../../core/network/network.ts";
import { instrumentBench } from "../../drivers/instruments/bench.ts";
import { DRIVER_NAMES } from "../../drivers/instruments/catalogue.ts";
import { REFERENCE_ERROR_PPM } from "../../drivers/simulation/devices/spectrum.ts";
import { systemMatrix } from "../../drivers/simulation/parts.ts";
import { openTransport } from "../../drivers/transports/open.ts";
import { compiler } from "../../testing/native/libraries.ts";
import { arduino, CHOPPED, measureLoad, STAGE, SUPPLY, wiredStation } from "../../testing/rig.ts";
import { STAGES } from "../../testing/scan-bench.ts";
import { closing, socat } from "../../testing/transports.ts";
import { presetSettings } from "../project/schema/settings.ts";

const on8510 = (settings) => ({ source: "hp-8510c", detector: ["hp-8510c", settings] });
const BENCHES = {
  "SCPI generator, supply and multimeter": { detector: "scpi-dmm" },
  "Fluke 8840A": { detector: "fluke-8840a" },
  SR830: { source: CHOPPED, detector: "sr830" },
  SR860: { source: CHOPPED, detector: "sr860" },
  "Keysight power meter": { detector: ["scpi-power-meter", { zero: true }] },
  "power meter, with a setting that only the first release had": { detector: ["scpi-power-meter", { family: "nrp" }] },
  "SCPI spectrum analyzer": { detector: "scpi-analyzer" },
  "8563E, fast": { detector: "hp-8563e" },
  "8563E, thesis procedure, linear": { detector: ["hp-8563e", { method: "thesis" }] },
  "8563E, thesis procedure, log": { detector: ["hp-8563e", { method: "thesis", scale: "log2" }] },
  "8510C as source, with a diode": { source: "hp-8510c", detector: "scpi-dmm" },
  "8510C, complex S21": on8510({}),
  "8510C, corrected S21 magnitude": on8510({ quantity: "magnitude", correction: true }),
  "8510C, raw b2": on8510({ quantity: "b2" }),
  "DAQ output and input": { shifter: "daq-analog", detector: "daq-analog" },
  "DAQ digital lines": { shifter: "daq-digital", detector: "daq-analog" },
  "8563E video through the DAQ": { detector: ["hp-8563e-video", { input: "ai1" }] },
};
const UHF = { preset: "uhf" };
const LABJACK = ["labjack", { safeVolts: 1 }];
/** Each over its real transport: a serial port, or Modbus TCP. */
const BUDGET = {
  "SynthHD, and a T7 as control and voltmeter": [
    { source: "windfreak", shifter: ["labjack", { output: "TDAC0", maxVolts: 8, safeVolts: 1 }], detector: "labjack" },
  ],
  "SynthUSB3, and a T4 behind an amplifier": [
    { source: "windfreak", shifter: LABJACK, detector: ["labjack", { input: 1, gain: -200 }] },
    { ...UHF, models: ["SynthUSB3", "T4"] },
  ],
  "two tinySA Ultras": [
    { source: "tinysa", detector: "tinysa" },
    { ...UHF, powerDbm: -20 },
  ],
  "two basic tinySAs": [
    { source: "tinysa", detector: "tinysa" },
    { ...UHF, models: ["tinySA"] },
  ],
  "a GRBL stage": [{ shifter: STAGE, detector: "scpi-dmm" }],
  "one Arduino in all three parts": [
    { source: arduino("source"), shifter: arduino("shifter", { safeVolts: 1 }), detector: arduino("detector") },
  ],
};
const VNAS = ["hp-8510c", "pna", "ena"];

test("no driver is left out here", () => {
  const covered = JSON.stringify([BENCHES, BUDGET, VNAS, STAGES, SUPPLY, "scpi-generator", "by-hand"]);
  expect(DRIVER_NAMES.filter((name) => !covered.includes(`"${name}"`))).toEqual([]);
});

test.for(Object.keys(BENCHES))("%s recovers a known load, and ends safe", async (name, { skip }) => {
  skip(name.includes("DAQ") && !compiler);
  const preset = name.includes("digital") ? "ka-band" : "x-band";
  const { error, hardware, provenance } = await measureLoad(BENCHES[name], { preset, points: 2 });
  expect(error).toBeLessThan(preset === "ka-band" ? 0.03 : 0.015);
  expect([hardware.output, hardware.controlSetting]).toEqual([false, BENCHES[name].shifter ? 0 : 1]);
  // The project does not say so; the instruments do.
  expect(provenance.simulated).toBe(true);
});

test.runIf(socat).for(Object.keys(BUDGET))("%s recovers a known load, and ends safe", async (name) => {
  const [parts, options] = BUDGET[name];
  const serial = ["windfreak", "tinysa", "custom", "grbl"];
  const { error, hardware, provenance, station, notices } = await measureLoad(parts, { ...options, serial, points: 2 });
  expect(error).toBeLessThan(0.015);
  expect([hardware.output, hardware.controlSetting, provenance.simulated, notices]).toEqual([false, 1, true, []]);
  expect(station.state.bench.rf).toBe(name.includes("tinySA") ? "unconfirmed" : "off");
});

test.for(VNAS)("%s measures a two-port", async (driver) => {
  const { hardware, resources, clock } = await wiredStation({ detector: "scpi-dmm" });
  const assign = (driver) => ({ driver, resource: resources[driver], settings: {} });
  const assignments = {
    source: assign("scpi-generator"),
    shifter: assign("scpi-supply"),
    detector: assign("scpi-dmm"),
  };
  const wiring = { clock, timeoutSeconds: 60, openTransport: (resource) => openTransport(resource) };
  const bench = await closing(
    instrumentBench(
      {
        assignments: { ...assignments, vna: assign(driver) },
        layout: presetSettings("x-band", "VNA").bench,
        ratings: {},
      },
      wiring,
    ),
  );
  // The 8510C has a step sweep that holds 11 points, and none that holds 7.
  for (const frequencies of [11, 7].map((points) => linearGrid(9e9, 12e9, points))) {
    const network = await bench.vna.measureTwoPort(frequencies);
    frequencies.forEach((hertz, point) => {
      const truth = systemMatrix("x-band", hertz, hardware.controlSetting);
      for (const [to, from] of ["11", "12", "21", "22"]) {
        expect(distance(parameterAt(network, point, +to, +from), truth[to - 1][from - 1])).toBeLessThan(5e-4);
      }
    });
  }
});

test("two detectors are read in one sweep", async () => {
  const { station } = await measureLoad({ detector: "scpi-power-meter", secondDetector: "scpi-analyzer" });
  const [watts, dbm] = (await station.call("export.readings")).map(({ content }) =>
    readReadings(content, ignoreWarnings),
  );
  expect([watts.unit, dbm.unit]).toEqual(["W", "dBm"]);
  watts.values.forEach((value, i) => expect(10 * Math.log10(value * 1e3)).toBeCloseTo(dbm.values[i], 1));
});

test("the analyzer follows a source that is far off, and its offsets give the error", async () => {
  const { station } = await measureLoad({ detector: "hp-8563e" }, { faults: { frequencyErrorPpm: 40 } });
  const { ppm } = fitFrequencyError((await station.call("instruments.log")).offsets);
  expect(ppm).toBeCloseTo(40 + REFERENCE_ERROR_PPM, 2);
});

test.runIf(compiler)("without its dark reading, the DAQ's bias spoils Γ", async () => {
  const { error } = await measureLoad({ shifter: "daq-analog", detector: ["daq-analog", { dark: false }] });
  expect(error).toBeGreaterThan(0.04);
});

describe("commands and replies", () => {
  /** What one instrument was sent and answered in a sweep of one point, less the polling, each line once. */
  async function transcript(parts, instrument) {
    const { station } = await measureLoad(parts, { points: 1, faults: { noiseFactor: 0 } });
    const { traffic } = await station.call("instruments.log");
    expect(traffic[0].number).toBe(1);
    const lines = traffic.filter((entry) => entry.instrument.includes(instrument));
    return lines.map(({ direction, text }) => `${direction === "sent" ? ">" : "<"} ${text}`);
  }

  // prettier-ignore
  test.for([
    ["generator", { detector: "fluke-8840a" }, ["> *IDN?", "> OUTP OFF", "< 0", "> *RST", "> FREQ:MODE CW", "> POW 0", "> FREQ 8200000000", "> *OPC?", "< 1", "> SYST:ERR?", '< +0,"No error"', "> FREQ?", "> OUTP ON", "> OUTP OFF"]],
    ["supply", { detector: "fluke-8840a" }, ["> VOLT 1", "> CURR 0.05", "> OUTP ON", "> VOLT 3", "> MEAS:VOLT?", "> VOLT 8", "> VOLT 1"]],
    ["Fluke", { detector: "fluke-8840a" }, ["> G8", "> * F1 R1 S1 T2", "> G0", "< 1112", "> ?", "< +000.000E-3", /^< -00\d\.\d{3}E-3$/]],
    ["multimeter", { detector: ["scpi-dmm", { dark: false }] }, ["> CONF:VOLT:DC 0.1", "> VOLT:DC:NPLC 1", "> INIT", "> FETC?", /^< -\d\.\d{8}E-03$/]],
    ["power meter", { detector: "scpi-power-meter" }, ["> INIT:CONT OFF", "> UNIT:POW W", "> SENS:AVER:COUN 4", "> SENS:FREQ 8200000000", "> INIT", "> FETC?", /^< \+\d\.\d{8}E-06$/]],
    ["spectrum analyzer", { detector: "scpi-analyzer" }, ["> FREQ:SPAN 20000", "> CALC:MARK:MAX", "> CALC:MARK:X?", "> FREQ:SPAN 0", "> TRAC:DATA? TRACE1"]],
    ["8563E", { detector: "hp-8563e" }, ["> ID?;", "> FREF INT;RL -10DBM;TDF P;", "> CF 8200000000HZ;SP 20000HZ;RB 300HZ;", "> TS;DONE?;", "> MKPK HI;", "> MKF?;", /^> CF 82000028[\d.]+HZ;SP 0HZ;RB 3000HZ;$/, "> TRA?;"]],
    ["8510C", on8510({}), ["> OUTPIDEN;", "> ATTP1 90;", "> CHAN1;S21;POIN51;SINP;", "> CWFREQ 8200000000;", "> OUTPACTI;", "> ATTP1 0;", "> FORM2;OUTPDATA;", "< (408 bytes)", "> ATTP1 90;"]],
  ])("%s", async ([instrument, parts, inOrder]) => {
    const lines = await transcript(parts, instrument);
    let from = 0;
    for (const wanted of inOrder) {
      const fits = (line) => (wanted instanceof RegExp ? wanted.test(line) : line === wanted);
      from = lines.findIndex((line, i) => i >= from && fits(line)) + 1;
      expect(from, `${wanted} in\n${lines.slice(0, 70).join("\n")}`).toBeGreaterThan(0);
    }
    // An instrument from before SCPI takes the star for a reset, or for an error.
    if (/^(Fluke|85)/.test(instrument)) expect(lines).not.toContain("> *IDN?");
  });
});
