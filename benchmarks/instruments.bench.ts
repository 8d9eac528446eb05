// Sweeps of the simulated instruments over loopback connections.
import { linearGrid } from "../core/network/grid.ts";
import { realClock, virtualClock } from "../drivers/clock.ts";
import { Rack } from "../station/bench/rack.ts";
import { compiler } from "../testing/native/libraries.ts";
import { target } from "./target.ts";
import { timeOnRig } from "./wired.ts";

const UHF = { preset: "uhf" };
/** Each driver's default settings, but for the shifter's range. */
const DEFAULTS = { source: {}, shifter: {}, detector: {} };
const DAQ = { driver: "daq-analog", resource: "Dev1" };
const SIX_PORT = { preset: "six-port" };
const CHANNELS = ["detector", "channel2", "channel3", "channel4"];
const eachChannel = (make) => Object.fromEntries(CHANNELS.map((part, i) => [part, make(i && i + 1)]));

/** Every driver that sweeps, with enough points for a few seconds. */
const BENCHES = {
  "SCPI generator, supply and multimeter": [{ detector: "scpi-dmm", settings: DEFAULTS }, 3],
  "Fluke 8840A": [{ detector: "fluke-8840a", settings: DEFAULTS }, 2],
  "SCPI power meter": [{ detector: "scpi-power-meter", settings: DEFAULTS }, 3],
  "SCPI spectrum analyzer": [{ detector: "scpi-analyzer", settings: DEFAULTS }, 2],
  "HP 8563E": [{ detector: "hp-8563e", settings: DEFAULTS }, 1],
  "HP 8510C": [{ detector: "hp-8510c", settings: DEFAULTS }, 3],
  "Windfreak and LabJack": [{ ...UHF, source: "windfreak", shifter: "labjack", detector: "labjack" }, 8],
  "Two tinySAs": [{ ...UHF, source: "tinysa", shifter: "labjack", detector: "tinysa" }, 8],
  "Your own commands": [{ source: "custom", shifter: "custom", detector: "custom" }, 8],
  "W band, with a reference": [{ preset: "w-band", detector: "scpi-dmm", settings: { ...DEFAULTS, reference: {} } }, 3],
  "W band, a mixer and an analyzer": [{ preset: "w-band", detector: "scpi-analyzer", settings: DEFAULTS }, 2],
  "Six-port on four multimeters": [
    { ...SIX_PORT, detector: "scpi-dmm", settings: { source: {}, ...eachChannel(() => ({})) } },
    21,
  ],
  "Six-port on four SR860s": [{ ...SIX_PORT, detector: "sr860" }, 11],
  SR830: [{ detector: "sr830" }, 2],
  SR860: [{ detector: "sr860" }, 2],
  "GRBL stage": [{ shifter: "grbl", detector: "scpi-dmm" }, 1],
  "Six-port on a LabJack": [{ ...SIX_PORT, detector: "labjack", settings: { source: {} } }, 21],
  ...(compiler && {
    "Six-port on a DAQ": [
      {
        ...SIX_PORT,
        detector: "scpi-dmm",
        settings: { source: {} },
        others: eachChannel((input) => ({ ...DAQ, settings: { input: `ai${input}` } })),
      },
      41,
    ],
    "DAQ analog": [{ detector: "scpi-dmm", others: { shifter: DAQ, detector: DAQ } }, 15],
    "DAQ digital": [
      {
        preset: "ka-band",
        detector: "scpi-dmm",
        others: { shifter: { ...DAQ, driver: "daq-digital" }, detector: DAQ },
      },
      10,
    ],
    "8563E video": [
      {
        detector: "hp-8563e",
        others: { detector: { driver: "hp-8563e-video", settings: { input: "ai1" } } },
        settings: { shifter: {} },
      },
      2,
    ],
  }),
};

/** A two-port of 1,601 points, or of 201 on the 8510C. */
const twoPort = (driver) => async (station, clock, rig) => {
  const { settings } = station.state.project;
  const { assignments } = settings.instruments;
  const vna = { driver, resource: rig.resources[driver], settings: {} };
  const bench = await new Rack(clock, () => {}).bench({
    ...settings,
    instruments: { ...settings.instruments, assignments: { ...assignments, vna } },
  });
  await bench.vna.measureTwoPort(linearGrid(9e9, 12e9, driver === "hp-8510c" ? 201 : 1601));
  await bench.close();
};

export async function run() {
  const rows = {};
  for (const [name, [options, points]] of Object.entries(BENCHES))
    rows[name] = await timeOnRig(options, points, realClock);
  for (const vna of ["pna", "ena", "hp-8510c"])
    rows[`${vna} as VNA`] = await timeOnRig(
      { detector: vna === "hp-8510c" ? vna : "scpi-dmm" },
      1,
      realClock,
      twoPort(vna),
    );
  const paced = Object.values(rows).map(({ seconds, own }) => seconds / own);
  const analyzer = (method) =>
    timeOnRig({ detector: "hp-8563e", settings: { detector: { method } } }, 101, virtualClock());
  const [thesis, fast] = [await analyzer("thesis"), await analyzer("fast")];
  Object.assign(rows, { "8563E thesis, 101 points, simulated time": thesis, "8563E fast, the same": fast });
  const row = ({ seconds, own, slowest, standIn, error }) => ({
    seconds: Number(seconds.toFixed(2)),
    "over the instruments' own": Number((seconds / own).toFixed(3)),
    "its slowest run": Number(slowest.toFixed(3)),
    "less the stand-in's socket": Number(((seconds - standIn) / own).toFixed(3)),
    "rms error": Number(error.toFixed(5)),
  });
  console.table(Object.fromEntries(Object.entries(rows).map(([name, each]) => [name, row(each)])));
  const figures = {
    sweepVsInstrumentTime: Math.max(...paced),
    fastVsThesisTime: fast.seconds / thesis.seconds,
    fastVsThesisError: fast.error / thesis.error,
  };
  target("a sweep's time over the instruments' own", figures.sweepVsInstrumentTime, { most: 1.1 });
  target("the fast method's time over the thesis's", figures.fastVsThesisTime, { most: 0.1 });
  target("its error over the thesis's", figures.fastVsThesisError, { most: 1.25 });
  return figures;
}
