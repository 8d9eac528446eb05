// What the station says of RF, against what the simulated source is doing.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { STANDWAVE } from "../../testing/files.ts";
import { testStation } from "../../testing/projects.ts";
import { watchedSource, wiredProject } from "../../testing/rig.ts";

const open = ({ folder, clock }) => testStation({ projectFolder: folder, instrumentClock: clock });
const shows = (station, rf) => vi.waitFor(() => expect(station.state.bench.rf).toBe(rf), { timeout: 60_000 });

/** For a test that waits out a deaf source's timeouts. */
async function impatient(timeoutSeconds) {
  const rig = await watchedSource();
  const path = join(rig.folder, "project.json");
  const settings = JSON.parse(readFileSync(path, "utf8"));
  writeFileSync(path, JSON.stringify({ ...settings, instruments: { ...settings.instruments, timeoutSeconds } }));
  return rig;
}

test("after a kill in mid-sweep RF is said to be on, and Stop switches it off", async () => {
  const rig = await watchedSource();
  const child = spawn(process.execPath, [STANDWAVE, "measure", "--project", rig.folder, "-o", `${rig.folder}/a.s1p`]);
  await rig.untilRf(true);
  child.kill("SIGKILL");
  await once(child, "exit");

  const station = await open(rig);
  await shows(station, "on");
  expect(rig.hardware.output).toBe(true);
  await station.call("bench.stop");
  expect([rig.hardware.output, station.state.bench.rf]).toEqual([false, "off"]);
});

test("Stop switches off a source that was switched on by hand, before and after a sweep", async () => {
  const rig = await watchedSource();
  const station = await open(rig);
  await shows(station, "off");
  for (let round = 0; round < 2; round++) {
    rig.devices["scpi-generator"].receive("OUTP ON");
    await rig.untilRf(true);
    await station.call("bench.stop");
    expect(rig.hardware.output).toBe(false);
    await station.call("project.setSweep", { points: 3 });
    await station.call("measure.single");
    await station.call("bench.stop");
  }
});

test("RF that was found on goes off at quit", async () => {
  const rig = await watchedSource();
  rig.devices["scpi-generator"].receive("OUTP ON");
  const station = await open(rig);
  await shows(station, "on");
  expect([await station.close(), rig.hardware.output]).toEqual([undefined, false]);
});

test("a source that cannot say is unknown until Stop", async () => {
  const rig = await wiredProject({ source: "hp-8510c", detector: "hp-8510c" });
  const station = await open(rig);
  expect(station.state.bench.rf).toBe("unknown");
  await station.call("bench.stop");
  expect(station.state.bench.rf).toBe("off");
});

test("a source that does not answer is unknown, and Stop says that it failed", async () => {
  const rig = await impatient(0.05);
  rig.source.deaf = true;
  const station = await open(rig);
  const notices = [];
  station.subscribe(({ message }) => message && notices.push(message));
  await station.call("bench.stop");
  expect([station.state.bench.rf, notices]).toEqual(["unknown", [expect.stringMatching(/RF may still be on/)]]);
});

test("a command that cannot switch RF off as it ends says so, and fails", async () => {
  const rig = await impatient(0.3);
  const child = spawn(process.execPath, [STANDWAVE, "measure", "--project", rig.folder, "-o", `${rig.folder}/a.s1p`]);
  let said = "";
  child.stderr.on("data", (text) => (said += text));
  await rig.untilRf(true);
  rig.source.deaf = true;
  child.kill("SIGINT");
  expect([(await once(child, "close"))[0], rig.hardware.output]).toEqual([1, true]);
  expect(said).toMatch(/RF may still be on/);
});
