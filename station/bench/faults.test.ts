import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { ignoreWarnings } from "../../core/errors.ts";
import { readReadings } from "../../core/formats/readings/read.ts";
import { seededRandom } from "../../core/math/random.ts";
import { faultyDevice, LOUD_FAULTS, SILENT_FAULTS } from "../../testing/faulty-device.ts";
import { arduino, wiredStation } from "../../testing/rig.ts";
import { scanBench, STAGES } from "../../testing/scan-bench.ts";

const patience = vi.hoisted(() => ({ seconds: Infinity, modbus: Infinity }));

// Drivers allow up to 20 s for a reply. On a busy machine a short allowance only adds faults.
vi.mock("../../drivers/transports/open.ts", async (original) => {
  const module = await original();
  async function openTransport(...args) {
    const transport = await module.openTransport(...args);
    const readLine = (seconds) => transport.readLine(Math.min(seconds, patience.seconds));
    const readBytes = (count, seconds) => transport.readBytes(count, Math.min(seconds, patience.seconds));
    return { ...transport, readLine, readBytes };
  }
  return { ...module, openTransport };
});

vi.mock("../../drivers/transports/modbus.ts", async (original) => {
  const module = await original();
  return {
    ...module,
    openModbus: (resource, seconds) => module.openModbus(resource, Math.min(seconds, patience.modbus)),
  };
});

/** `npm run bench -- fuzz` sets FUZZ_RUNS, and so makes the long run. */
const [FAULTS_PER_BENCH, FAULTS_PER_STAGE] = process.env.FUZZ_RUNS ? [110, 30] : [25, 8];
/** A run goes on beyond its count until it has met this many kinds of fault, but no further than `MOST_FAULTS`. */
const KINDS = 5;
const MOST_FAULTS = 200;
const BEHIND_PROLOGIX = ["fluke-8840a", "hp-8510c"];

const storedValues = (folder) =>
  readdirSync(join(folder, "sweeps"))
    .filter((name) => name.endsWith(".csv"))
    .sort()
    .map((name) => readFileSync(join(folder, "sweeps", name), "utf8"))
    .map((text) => [...readReadings(text, ignoreWarnings).values].filter(Number.isFinite));

test.for([
  [1, { detector: "scpi-dmm" }],
  [2, { detector: "scpi-power-meter" }],
  [3, { detector: "hp-8563e" }],
  [4, { source: "hp-8510c", detector: "fluke-8840a" }],
  [5, { source: "hp-8510c", detector: "hp-8510c" }],
  [
    6,
    { source: "windfreak", shifter: ["labjack", { safeVolts: 1 }], detector: ["labjack", { samples: 4 }] },
    { preset: "uhf" },
  ],
  [7, { source: "tinysa", detector: "tinysa" }, { preset: "uhf", powerDbm: -20 }],
  [8, { source: arduino("source"), shifter: arduino("shifter", { safeVolts: 1 }), detector: arduino("detector") }],
])(
  `${FAULTS_PER_BENCH} faults with seed %i on %j spoil no reading and lose none`,
  { timeout: 600_000 },
  async ([seed, parts, options]) => {
    const random = seededRandom(seed);
    const struck = [];
    let [armed, burst] = [false, 0];
    const saboteur = {
      random,
      lateMs: 150,
      dropLinks: () => wired.dropLinks(),
      strike(kinds) {
        // Now and then faults come in a burst that outlasts the retries.
        if (!armed || kinds.length === 0 || random.uniform() > (burst > 0 ? 0.3 : 0.01)) return undefined;
        burst = burst > 0 ? burst - 1 : random.uniform() < 0.15 ? 3 : 0;
        struck.push(kinds[Math.floor(random.uniform() * kinds.length)]);
        return struck.at(-1);
      },
    };
    // The adapter itself waits 3 s for a silent instrument, so silence is left out behind it. A changed digit is left
    // out for the Fluke and a home-made board, which give no second copy of a reading to compare with.
    const wrap = (device, name) =>
      faultyDevice(device, saboteur, {
        kinds: BEHIND_PROLOGIX.includes(name)
          ? LOUD_FAULTS.filter((kind) => kind !== "short")
          : [...LOUD_FAULTS, ...SILENT_FAULTS],
        checksDigits: name !== "fluke-8840a" && name !== "custom",
      });
    const wired = await wiredStation(parts, {
      ...options,
      wrap,
      points: 2,
      faults: { noiseFactor: 0 },
      unattended: false,
    });
    const { station, hardware, folder } = wired;
    hardware.load = { kind: "shim", length: 0.009 };
    await station.call("measure.single");
    const [truth] = storedValues(folder);

    let pauses = 0;
    station.subscribe(({ patch }) => {
      if (!patch?.bench?.activity?.paused) return;
      expect(patch.bench.activity.paused).toMatch(/ at .*: .*\. [A-Z].*\.$/);
      pauses++;
      setImmediate(() => void station.call("bench.resume"));
    });
    patience.seconds = patience.modbus = 0.1;
    wired.dropLinks();
    const off = parts.source === "tinysa" ? "unconfirmed" : "off";
    let sweeps = 1;
    const isCovered = () => struck.length >= FAULTS_PER_BENCH && pauses > 0 && new Set(struck).size >= KINDS;
    for (; !isCovered() && struck.length < MOST_FAULTS; sweeps++) {
      armed = true;
      await station.call("measure.single");
      await station.call("bench.stop");
      expect(hardware.output && station.state.bench.rf === "off").toBe(false);
      armed = false;
      await vi.waitFor(async () => {
        await station.call("bench.stop");
        expect([hardware.output, station.state.bench.rf, hardware.controlSetting]).toEqual([false, off, 1]);
      }, 60_000);
    }
    patience.seconds = patience.modbus = Infinity;

    const stored = storedValues(folder);
    expect(stored).toHaveLength(sweeps);
    for (const values of stored)
      expect(values.map((value, i) => value / truth[i])).toEqual(truth.map(() => expect.closeTo(1, 5)));
    expect(pauses).toBeGreaterThan(0);
    expect(new Set(struck).size).toBeGreaterThanOrEqual(KINDS);
  },
);

test.for(["GRBL with $HX", "Marlin"])("faults on the link of %s put no pixel in a wrong place", async (name) => {
  const random = seededRandom(Number(process.env.FUZZ_SEED ?? 9));
  const struck = [];
  const isDone = () =>
    (struck.length >= FAULTS_PER_STAGE && new Set(struck).size >= KINDS) || struck.length >= MOST_FAULTS;
  const saboteur = {
    random,
    lateMs: 150,
    dropLinks: () => wired.dropLinks(),
    strike(kinds) {
      if (kinds.length === 0 || isDone() || random.uniform() > 0.008) return undefined;
      struck.push(kinds[Math.floor(random.uniform() * kinds.length)]);
      return struck.at(-1);
    },
  };
  const spoil = (device) => ({
    ...faultyDevice(device, saboteur, { kinds: [...LOUD_FAULTS, ...SILENT_FAULTS], checksDigits: true }),
    connected: device.connected,
  });
  const wired = await scanBench(STAGES[name], { spoil });
  await wired.station.call("project.setSweep", { points: 1 });
  patience.seconds = 0.1;
  onTestFinished(() => void (patience.seconds = Infinity));
  while (!isDone()) await wired.scansRightly();
  expect(new Set(struck).size).toBeGreaterThanOrEqual(KINDS);
});

test("a dead instrument pauses the sweep with RF off, and Resume takes only the readings that are missing", async () => {
  let [dead, readings] = [false, 0];
  const wrap = (device, name) => ({
    ...faultyDevice(device, { strike: () => undefined }, { kinds: [] }),
    receive(message) {
      if (name === "scpi-dmm" && message === "INIT" && wired.hardware.output && ++readings === 20) dead = true;
      if (name === "scpi-dmm" && dead) wired.dropLinks();
      else device.receive(message);
    },
  });
  const wired = await wiredStation({ detector: ["scpi-dmm", { dark: false }] }, { wrap, unattended: false });
  const { station, hardware, folder } = wired;
  const single = station.call("measure.single");
  await vi.waitFor(() => expect(station.state.bench.activity?.paused).toBeDefined(), 60_000);
  expect(station.state.bench.activity.paused).toMatch(/^SCPI multimeter at TCPIP.*, command .*lost\. Check its power/);
  expect([hardware.output, hardware.controlSetting, station.state.bench.rf]).toEqual([false, 1, "off"]);
  expect(storedValues(folder)[0]).toHaveLength(19);

  dead = false;
  await station.call("bench.resume");
  await single;
  expect([readings, storedValues(folder)[0].length]).toEqual([34, 33]);
});

test.for([
  ["scpi-generator", /frequency is 12200000000 in place of 12400000000/],
  [arduino("source", { frequencyQuery: "F?" }), /frequency is 12200000 in place of 12400000/],
])("a source that stops at the end of its range, and reports no error, is a fault: %#", async ([source, fault]) => {
  const wrap = (device) => ({
    ...faultyDevice(device, { strike: () => undefined }, { kinds: [] }),
    receive: (message) => device.receive(message.replace(/^(FREQ|F) 124/, "$1 122")),
  });
  const { station, hardware } = await wiredStation({ source, detector: "scpi-dmm" }, { wrap });
  await expect(station.call("measure.single")).rejects.toThrow(fault);
  expect(hardware.output).toBe(false);
});

test("a source that cannot be reached leaves RF unknown, and Stop tries again", async () => {
  let dead = false;
  const wrap = (device, name) => ({
    ...faultyDevice(device, { strike: () => undefined }, { kinds: [] }),
    receive(message) {
      if (name === "scpi-generator" && message === "FREQ 10300000000") dead = true;
      if (name === "scpi-generator" && dead) wired.dropLinks();
      else device.receive(message);
    },
  });
  const wired = await wiredStation({ detector: "scpi-dmm" }, { wrap });
  const notices = [];
  wired.station.subscribe(({ message }) => notices.push(message));
  await expect(wired.station.call("measure.single")).rejects.toThrow(/SCPI signal generator at /);
  expect([wired.station.state.bench.rf, wired.hardware.output]).toEqual(["unknown", true]);
  expect(notices.join()).toMatch(/switch the source off by hand/);
  dead = false;
  await wired.station.call("bench.stop");
  expect([wired.station.state.bench.rf, wired.hardware.output]).toEqual(["off", false]);
});

test.for([
  [
    "an overloaded meter",
    { detector: ["scpi-dmm", { dark: false }] },
    { detectorOffset: -0.1, sourceDriftDb: 20 },
    /input is overloaded\. Lower/,
  ],
  ["a tone above the screen", { detector: "hp-8563e" }, { sourceDriftDb: 25 }, /above the reference level\. Raise/],
  ["no tone", { detector: "scpi-analyzer" }, { sourceDisconnected: true }, /finds no tone near 8.2 GHz/],
  [
    "a state beyond the limits",
    { detector: "scpi-dmm", shifter: ["scpi-supply", { maxVolts: 7 }] },
    {},
    /needs 7.5 V, outside/,
  ],
])("%s gives no reading", async ([, parts, faults, message]) => {
  const { station, hardware } = await wiredStation(parts, { faults });
  await expect(station.call("measure.single")).rejects.toThrow(message);
  expect(hardware.output).toBe(false);
  expect(hardware.controlSetting).toBeLessThanOrEqual(3);
});
