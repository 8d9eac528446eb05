// Sweeps of the simulated instruments over loopback connections.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { realClock, virtualClock } from "../drivers/clock.ts";
import { startRig } from "../station/bench/rig-project.ts";
import { openStation } from "../station/station.ts";
import { constant, fileLoad, rmsError, X_BAND } from "../testing/forward.ts";

const GAMMA = [0.3, -0.4];

/** `settings` replace the parts' own. */
async function sweep(detector, settings, points, clock) {
  const folder = mkdtempSync(join(tmpdir(), "standwave-bench-"));
  const rig = await startRig(folder, { preset: "x-band", detector, load: { kind: "match" }, clock });
  rig.hardware.load = fileLoad(constant(X_BAND(2), ...GAMMA));
  let waited = 0;
  const instrumentClock = { now: clock.now, sleep: (seconds) => ((waited += seconds), clock.sleep(seconds)) };
  const station = await openStation({ projectFolder: folder, instrumentClock, unattended: true });
  const { assignments } = (await station.call("station.state")).project.settings.instruments;
  for (const [part, values] of Object.entries(settings)) {
    await station.call("instruments.assign", { part, assignment: { ...assignments[part], settings: values } });
  }
  await station.call("project.setSweep", { points });

  const start = clock.now();
  await station.call("measure.single");
  const seconds = clock.now() - start;
  const own = Object.values(rig.devices).reduce((total, { busySeconds }) => total + busySeconds, waited);
  const { gamma } = await station.call("export.result");
  await station.close();
  await rig.close();
  rmSync(folder, { recursive: true });
  return { seconds, own, error: rmsError(gamma, constant(gamma.frequencies, ...GAMMA)) };
}

export async function run() {
  // In real time, with each driver's default settings.
  const paced = await sweep("scpi-dmm", { source: {}, shifter: {}, detector: {} }, 11, realClock);
  const analyzer = (detector) => sweep("hp-8563e", { detector }, 101, virtualClock());
  const [thesis, fast] = [await analyzer({ method: "thesis" }), await analyzer({ method: "fast" })];
  const row = ({ seconds, own, error }) => ({
    seconds: Number(seconds.toFixed(2)),
    "instruments' own": Number(own.toFixed(2)),
    "rms error": Number(error.toFixed(5)),
  });
  console.table({
    "Multimeter, 11 points, real time": row(paced),
    "8563E thesis, 101 points, simulated time": row(thesis),
    "8563E fast, 101 points, simulated time": row(fast),
  });
  return {
    sweepVsInstrumentTime: paced.seconds / paced.own,
    overheadMsPerReading: ((paced.seconds - paced.own) * 1e3) / (11 * 11),
    fastVsThesisTime: fast.seconds / thesis.seconds,
    fastVsThesisError: fast.error / thesis.error,
  };
}
