import { setImmediate as turn } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { overwrite } from "../core/estimation/graded-trace.ts";
import { smallProject, testStation } from "../testing/projects.ts";
import { Feed } from "./feed.ts";

async function watched(change) {
  const station = await testStation({ projectFolder: smallProject(change) });
  const feed = new Feed(station);
  const next = async (everything = false) => (await feed.answer("window.next", everything)).value;
  return { station, feed, next, first: await next(true) };
}

test("a window that falls behind gets one update with the newest of all, and the project and the hold lose nothing", async () => {
  const { station, next, first } = await watched(({ display }) => (display.hold = "maximum"));
  expect(Object.keys(first.state)).toEqual(Object.keys(station.state));
  for (const load of ["match", "short", "air", "match"]) {
    await station.call("simulation.connect", load);
    await station.call("measure.single");
  }
  await station.call("bench.stop");

  const { state, trace } = await next();
  expect(state.measure.last.number).toBe(4);
  expect(state.bench).toMatchObject({ rf: "off", activity: undefined });
  expect(overwrite(first.trace.points, trace.first, trace.points).re).toEqual(station.trace.re);
  expect(Math.abs(trace.points.re[2])).toBeLessThan(0.1);
  expect(state.history.held.maximum[2]).toBeCloseTo(1, 1);
  expect((await station.call("sweeps.list", { first: 0, count: 9 })).total).toBe(4);
  expect(
    await Promise.race([
      next(),
      turn()
        .then(turn)
        .then(() => "nothing more"),
    ]),
  ).toBe("nothing more");
});

test("a reply waits for the update that holds its change, but the request itself does not", async () => {
  const { station, feed, next } = await watched();
  let reply;
  void feed.answer("project.setSweep", { points: 7 }).then((answered) => (reply = answered));
  await vi.waitUntil(() => station.trace.re.length === 7);
  await turn().then(turn);
  expect(reply).toBeUndefined();

  const { state, trace } = await next();
  expect([state.project.settings.sweep.points, trace.first, trace.points.re.length]).toEqual([7, undefined, 7]);
  expect(reply).toBeUndefined();
  await vi.waitUntil(() => reply?.ok);
});

test("a watched point's standing wave goes with the trace, and is gone when the trace is", async () => {
  const { station } = await watched();
  await station.call("measure.watchWave", 2);
  await station.call("measure.single");
  expect(station.state.waves[0].wave.gamma.re).toBeCloseTo(station.trace.re[2], 9);
  await station.call("project.setSweep", { points: 7 });
  expect(station.state.waves).toEqual([{ point: 2 }]);
});
