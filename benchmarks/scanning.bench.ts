// Scans of the simulated panel: on each firmware over loopback connections, and a long one on the embedded bench.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { realClock, virtualClock } from "../drivers/clock.ts";
import { openStation } from "../station/station.ts";
import { target } from "./target.ts";
import { timeOnRig } from "./wired.ts";

/** Four by three pixels at the band's step, near where a stock GRBL homes to or a Marlin does, so that homing counts for little. */
const cornersAt = (at) => ({ from: { x: at, y: at }, to: { x: at + 0.018, y: at + 0.012 } });
const SIX_PORT = { preset: "six-port", detector: "labjack", settings: { source: {} } };

/** The six-port's sweeps are the quickest, so there the stage's share is the largest. */
const BENCHES = {
  "GRBL, multimeter": [{ stage: "grbl", detector: "scpi-dmm", settings: { source: {}, shifter: {}, detector: {} } }, 1],
  "Marlin, multimeter": [
    { stage: "marlin", detector: "scpi-dmm", settings: { source: {}, shifter: {}, detector: {} } },
    1,
  ],
  "GRBL, six-port on a LabJack": [{ ...SIX_PORT, stage: "grbl" }, 1],
  "Marlin, six-port on a LabJack": [{ ...SIX_PORT, stage: "marlin" }, 1],
};

const cpuMs = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e3;

/** The processor time of the last tenth of 10,000 pixels over that of the second, with a bench that takes none. */
async function growth() {
  const folder = mkdtempSync(join(tmpdir(), "standwave-bench-"));
  process.env.STANDWAVE_HOME = folder;
  const station = await openStation({ simulationClock: virtualClock() });
  await station.call("project.setSweep", { points: 3 });
  await station.call("scan.set", { from: { x: 0, y: 0 }, to: { x: 0.099, y: 0.099 }, step: 0.001 });
  const times = [];
  station.subscribe(({ patch }) => patch?.scans?.list[0] && (times[patch.scans.list[0].done] ??= cpuMs()));
  await station.call("scan.take");
  await station.close();
  rmSync(folder, { recursive: true });
  return {
    ratio: (times[10_000] - times[9000]) / (times[2000] - times[1000]),
    ms: (times[10_000] - times[9000]) / 1000,
  };
}

export async function run() {
  const rows = {};
  for (const [name, [options, points]] of Object.entries(BENCHES)) {
    let predicted;
    const { seconds, own } = await timeOnRig(options, points, realClock, async (station) => {
      await station.call("scan.set", { ...cornersAt(options.stage === "grbl" ? 0.18 : 0), step: 0.006 });
      await station.call("scan.take");
      // A six-port's sweep of one frequency is too short to predict from.
      predicted = (await station.call("scan.plan")).seconds ?? NaN;
    });
    rows[name] = { seconds, "over their own": seconds / own, predicted };
  }
  const short = (row) => Object.fromEntries(Object.entries(row).map(([key, value]) => [key, Number(value.toFixed(3))]));
  console.table(Object.fromEntries(Object.entries(rows).map(([name, row]) => [name, short(row)])));
  const { ratio, ms } = await growth();
  const figures = {
    scanVsOwnTime: Math.max(...Object.values(rows).map((row) => row["over their own"])),
    lateVsEarlyPixel: ratio,
    msPerPixel: ms,
  };
  target("a scan's time over the stage's and the instruments' own", figures.scanVsOwnTime, { most: 1.1 });
  target("a late pixel's cost over an early one's", figures.lateVsEarlyPixel, { most: 1.3 });
  return figures;
}
