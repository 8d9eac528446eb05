// Every detector driver, crossed with every kind of step that a user takes with it.
import { describe, expect, test, vi } from "vitest";
import { linearGrid } from "../core/network/grid.ts";
import { DRIVER_NAMES, DRIVERS } from "../drivers/instruments/catalogue.ts";
import { constant, fileLoad, worstError } from "../testing/forward.ts";
import { compiler } from "../testing/native/libraries.ts";
import { arduino, CHOPPED, wiredStation } from "../testing/rig.ts";
import { messages } from "../testing/wizard.ts";

const UHF = { preset: "uhf", powerDbm: -5 };
/** Each one's parts, and its bench if that is not X band's. */
const DETECTORS = {
  "scpi-dmm": [{ detector: "scpi-dmm" }],
  "fluke-8840a": [{ detector: "fluke-8840a" }],
  sr830: [{ source: CHOPPED, detector: "sr830" }],
  sr860: [{ source: CHOPPED, detector: "sr860" }],
  "scpi-power-meter": [{ detector: ["scpi-power-meter", { zero: true }] }],
  "scpi-analyzer": [{ detector: "scpi-analyzer" }],
  "hp-8563e": [{ detector: "hp-8563e" }],
  "hp-8563e, on a log scale": [{ detector: ["hp-8563e", { scale: "log5" }] }],
  "hp-8563e, by the thesis's procedure": [{ detector: ["hp-8563e", { method: "thesis" }] }],
  "hp-8563e-video": [{ detector: ["hp-8563e-video", { input: "ai1" }] }],
  "hp-8510c": [{ source: "hp-8510c", detector: "hp-8510c" }],
  "daq-analog": [{ detector: "daq-analog" }],
  tinysa: [{ detector: "tinysa" }, UHF],
  labjack: [{ detector: "labjack" }],
  custom: [{ detector: arduino("detector") }],
};
const TRUTH = [0.3, -0.4];
const LOAD = fileLoad(constant(linearGrid(1e6, 300e9, 2), ...TRUTH));
const PATIENCE = { timeout: 120_000, interval: 5 };

test("no detector driver is left out here", () => {
  expect(DRIVER_NAMES.filter((name) => DRIVERS[name].roles.detector && !DETECTORS[name])).toEqual([]);
});

describe.for(Object.keys(DETECTORS))("%s", (name) => {
  const [parts, options] = DETECTORS[name];
  const works = test.skipIf(/daq|video/.test(name) && !compiler);

  async function open(more) {
    const wired = await wiredStation(parts, { ...options, ...more });
    wired.hardware.load = LOAD;
    return wired;
  }

  async function errorOf({ station }) {
    const { gamma } = await station.call("export.result");
    return worstError(gamma, constant(gamma.frequencies, ...TRUTH));
  }

  works("it follows RF off and on in bring-up, and its dark reading shows a bench with no RF", async () => {
    const { station, hardware } = await open();
    const { startHz, powerDbm } = station.state.project.settings.sweep;
    const levelWith = async (rf) => {
      await station.call("bringUp.watch", { hertz: startHz, powerDbm, state: 0, rf });
      await vi.waitUntil(() => station.state.bringUp?.setting.rf === rf, PATIENCE);
      expect(hardware.output).toBe(rf);
      const [{ unit, values }] = station.state.bringUp.detectors;
      return unit.startsWith("dB") ? 10 ** (values.at(-1) / 10) : Math.abs(values.at(-1));
    };
    const [on, off, again] = [await levelWith(true), await levelWith(false), await levelWith(true)];
    expect(off / on).toBeLessThan(0.02);
    expect(again / on).toBeCloseTo(1, 1);

    hardware.load = { kind: "short" };
    const check = () => station.call("wizard.take", { job: { kind: "bench" } }).then(messages, String);
    expect(await check()).toMatch(/^pass: RF reaches/);
    hardware.faults = { ...hardware.faults, sourceDisconnected: true };
    expect(await check()).toMatch(/^fail: .*no (RF|signal)|Check that RF reaches it/i);
  });

  works("it measures a standard, and then a known load although the link is lost in mid-sweep", async () => {
    const wired = await open({ unattended: false });
    const { station } = wired;
    wired.hardware.load = { kind: "short" };
    expect(messages({ findings: await station.call("standards.measure", "short") })).not.toMatch(/fail/);

    wired.hardware.load = LOAD;
    let cuts = 0;
    // At the sweep's second frequency, as the first reading is taken.
    const { detectorWatts } = wired.hardware;
    wired.hardware.detectorWatts = function (...args) {
      const { startHz, stopHz } = station.state.project.settings.sweep;
      if (this.output && Math.abs(this.frequency - (startHz + stopHz) / 2) < 1e3 && cuts++ === 0) wired.dropLinks();
      return detectorWatts.apply(this, args);
    };
    station.subscribe(
      ({ patch }) => patch?.bench?.activity?.paused && setImmediate(() => station.call("bench.resume")),
    );
    await station.call("measure.single");
    expect(cuts).toBeGreaterThan(0);
    expect(await errorOf(wired)).toBeLessThan(0.02);
  });
});

test.for(["scpi-analyzer", "hp-8563e", "hp-8563e, by the thesis's procedure", "tinysa"])(
  "%s takes a null for a reading, at a frequency's first state too",
  async (name) => {
    const [parts, options] = DETECTORS[name];
    const { station, hardware } = await wiredStation(parts, options);
    const { sweep, bench } = station.state.project.settings;
    const { detectorWatts } = hardware;
    hardware.detectorWatts = function (...args) {
      const inNull = this.frequency === sweep.stopHz && [0, 4].includes(bench.states.indexOf(this.controlSetting));
      return inNull ? 0 : detectorWatts.apply(this, args);
    };
    await station.call("measure.single");
    const [{ content }] = await station.call("export.readings");
    const levels = content.trim().split("\n").at(-1).split(",").slice(1).map(Number);
    expect(levels.flatMap((dbm, state) => (dbm < -70 ? [state] : []))).toEqual([0, 4]);
  },
);
