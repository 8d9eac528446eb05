import { expect, onTestFinished, test, vi } from "vitest";
import { gammaIn } from "../../testing/traces.ts";
import { virtualClock } from "../../drivers/clock.ts";
import { constant, rmsError } from "../../testing/forward.ts";
import { openStation } from "../station.ts";

/** `speed` is simulated seconds per real one. */
async function open(speed) {
  const station = await openStation({ simulationClock: virtualClock(speed), unattended: true });
  onTestFinished(() => station.close());
  const events = [];
  // What crosses Electron's IPC must survive structured cloning.
  station.subscribe((event) => events.push(structuredClone(event)));
  const until = (check) => vi.waitFor(async () => check(await station.call("station.state")), { timeout: 60_000 });
  const exportError = async (re) => {
    const gamma = gammaIn((await station.call("export.touchstone")).content);
    return rmsError(gamma, constant(gamma.frequencies, re));
  };
  return { station, events, until, exportError };
}

test("a single sweep streams its points with progress and time left, and ends with RF off", async () => {
  const { station, events, exportError } = await open(1);
  await station.call("simulation.connect", "short");
  await station.call("measure.single");
  await station.call("bench.stop");

  const streamed = events.filter(({ type, points }) => type === "points" && points.re.length < 101);
  expect(streamed.length).toBeGreaterThan(3);
  for (const { points } of streamed) expect(rmsError(points, constant(points.frequencies, -1))).toBeLessThan(0.03);
  const bench = events.flatMap(({ patch }) => patch?.bench ?? []);
  expect(bench.some(({ rf, activity }) => rf === "on" && activity.total === 1111 && activity.secondsLeft > 0)).toBe(
    true,
  );
  expect(bench.at(-1)).toMatchObject({ rf: "off", activity: undefined });
  expect(await exportError(-1)).toBeLessThan(0.01);
});

test("Run sweeps until Stop, and an export never mixes two loads", async () => {
  const { station, until, exportError } = await open(5);
  await station.call("measure.run");
  await until(({ measure }) => expect(measure.last?.number).toBeGreaterThan(1));
  await station.call("simulation.connect", "match");
  expect(await exportError(0)).toBeLessThan(0.01);

  await station.call("bench.stop");
  await until(({ measure, bench }) =>
    expect([measure.sweeping, bench.activity, bench.rf]).toEqual([undefined, undefined, "off"]),
  );
});

test("a sweep that is stopped is not exported", async () => {
  const { station, until } = await open(0.05);
  const single = station.answer("measure.single");
  await until(({ bench }) => expect(bench.rf).toBe("on"));
  await station.call("bench.stop");
  expect(await single).toEqual({ ok: false, message: "stopped before the end" });
  await expect(station.call("export.touchstone")).rejects.toThrow(/no whole sweep/);
});

test("sixteen averages cut the error about four times", async () => {
  const { station, exportError } = await open();
  await station.call("simulation.connect", "match");
  await station.call("measure.single");
  const once = await exportError(0);
  await station.call("project.setSweep", { averages: 16 });
  await station.call("measure.single");
  expect(once / (await exportError(0))).toSatisfy((gain) => gain > 3 && gain < 5.3);
});

test("a sweep below cutoff says why, and measuring goes on once it is put right", async () => {
  const { station, until, exportError } = await open();
  await station.call("simulation.connect", "short");
  await station.call("project.setSweep", { startHz: 5e9 });
  await until(({ measure }) => expect(measure.calibration.problem).toMatch(/cutoff/));
  await expect(station.call("measure.single")).rejects.toThrow(/cutoff/);
  await station.call("project.setSweep", { startHz: 9e9, points: 11 });
  await station.call("measure.single");
  expect(await exportError(-1)).toBeLessThan(0.015);
});

test.each([
  ["constructor", undefined, /not a request/],
  ["project.setSweep", { points: 0 }, /^it must be at least 1$/],
  ["project.setSweep", { stopHz: 1e9 }, /above the start/],
  ["simulation.connect", "../outside.s1p", /not a load/],
  [
    "simulation.connect",
    { name: "narrow.s1p", bytes: new TextEncoder().encode("# GHz\n9 0 0\n10 0 0") },
    /narrow.s1p covers 9 GHz to 10 GHz/,
  ],
])("%s refuses %j and changes nothing", async (name, params, message) => {
  const { station } = await open();
  const before = structuredClone((await station.call("station.state")).project.settings);
  expect(await station.answer(name, params)).toEqual({ ok: false, message: expect.stringMatching(message) });
  expect((await station.call("station.state")).project.settings).toEqual(before);
});
