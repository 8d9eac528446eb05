// Times a task on the simulated instruments, over loopback connections, against the time that the instruments need.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import koffi from "koffi";
import { linearGrid } from "../core/network/grid.ts";
import { realClock } from "../drivers/clock.ts";
import { startRig } from "../station/bench/rig-project.ts";
import { openStation } from "../station/station.ts";
import { constant, fileLoad, rmsError } from "../testing/forward.ts";
import { compiler, fakeDaqmx } from "../testing/native/libraries.ts";

const GAMMA = [0.3, -0.4];
/** Runs of each bench. The median is reported. */
const RUNS = 3;
/**
 * These run in parallel with the source and the first detector, so their time is not added to the instruments' time.
 */
const ALONGSIDE = /-(channel\d|reference|oscillator)$/;

/** `settings` replace each part's settings, and `others` the rest of its assignment. `work` is what is timed. */
export async function timeOnRig(
  { settings = {}, others = {}, ...options },
  points,
  clock,
  work = (station) => station.call("measure.single"),
) {
  const folder = mkdtempSync(join(tmpdir(), "standwave-bench-"));
  process.env.STANDWAVE_HOME = join(folder, "home");
  const rig = await startRig(join(folder, "project"), { preset: "x-band", ...options, load: { kind: "match" }, clock });
  const daq = compiler && (await fakeDaqmx(rig.daq));
  if (daq) process.env.STANDWAVE_DAQMX_LIBRARY = daq.library;
  rig.hardware.load = fileLoad(constant(linearGrid(1e6, 300e9, 2), ...GAMMA));
  let [waited, until] = [0, 0];
  // Waits that overlap count once.
  function sleep(seconds) {
    const end = clock.now() + seconds;
    [waited, until] = [waited + Math.min(seconds, Math.max(0, end - until)), Math.max(until, end)];
    return clock.sleep(seconds);
  }
  const instrumentClock = { now: clock.now, sleep };
  const station = await openStation({ projectFolder: join(folder, "project"), instrumentClock, unattended: true });
  for (const part of Object.keys({ ...settings, ...others })) {
    const own = station.state.project.settings.instruments.assignments[part];
    await station.call("instruments.assign", {
      part,
      assignment: { ...own, settings: settings[part] ?? {}, ...others[part] },
    });
  }
  await station.call("project.setSweep", { points });
  // The first sweep also starts the threads and loads the libraries.
  if (clock === realClock) await station.call("measure.single");

  const counted = Object.entries(rig.devices).flatMap(([name, device]) => (ALONGSIDE.test(name) ? [] : device));
  const instrumentTime = () => [...counted, rig.daq].reduce((total, { busySeconds }) => total + busySeconds, waited);
  // The stand-in for NI-DAQmx reaches its board by a socket, which the real library does not.
  const secondsInCalls = daq ? koffi.load(daq.library).func("double secondsInCalls()") : () => 0;
  const standInTime = () => secondsInCalls() - rig.daq.busySeconds;
  const runs = [];
  while (runs.length < (clock === realClock ? RUNS : 1)) {
    const [start, instrumentBefore, standInBefore] = [clock.now(), instrumentTime(), standInTime()];
    await work(station, instrumentClock, rig);
    runs.push({
      seconds: clock.now() - start,
      own: instrumentTime() - instrumentBefore,
      standIn: standInTime() - standInBefore,
    });
  }
  runs.sort((a, b) => a.seconds / a.own - b.seconds / b.own);
  const { gamma } = await station.call("export.result");
  await station.close();
  await Promise.all([rig.close(), daq?.close()]);
  rmSync(folder, { recursive: true });
  const error = rmsError(gamma, constant(gamma.frequencies, ...GAMMA));
  return { ...runs[runs.length >> 1], slowest: runs.at(-1).seconds / runs.at(-1).own, error };
}
