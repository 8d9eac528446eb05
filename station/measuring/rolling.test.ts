import { expect, onTestFinished, test, vi } from "vitest";
import { distance } from "../../core/math/complex.ts";
import { valueAt } from "../../core/network/trace.ts";
import { InstrumentError } from "../../drivers/roles.ts";
import { smallProject, testStation } from "../../testing/projects.ts";
import { holdTuner } from "../../testing/tuner.ts";
import { LiveMeasurement } from "./live.ts";

const STATES = 11;
const [START, END] = [
  { re: 0.4, im: 0.1 },
  { re: -0.3, im: -0.1 },
];
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 5 });

/** The bench takes only the readings that `read` allows it. */
async function tuning(display = {}) {
  let [time, allowed, wake] = [0, 0, () => {}];
  const tuner = holdTuner(START);
  const simulationClock = {
    now: () => time,
    async sleep(seconds) {
      time += seconds;
      while (tuner.readings > allowed) await new Promise((resolve) => (wake = resolve));
      await new Promise(setImmediate);
    },
  };
  const station = await testStation({ projectFolder: smallProject(), simulationClock, unattended: false });
  const read = (count) => ((allowed += count), wake());
  onTestFinished(() => (read(Infinity), tuner.release()));
  await station.call("display.set", display);
  await station.call("display.singleFrequency", 10.3e9);
  await station.call("measure.run");
  const shows = (gamma) => until(() => expect(distance(valueAt(station.trace, 0), gamma)).toBeLessThan(0.02));
  return { station, tuner, read, shows };
}

test.each([1, 3])("a change in the middle of a set shows after %i sets' readings, and no more", async (sets) => {
  const { station, tuner, read, shows } = await tuning({ averagedSweeps: sets });
  const turnAt = 2 * sets * STATES + 4;
  tuner.onReading = (count) => count === turnAt && tuner.turnTo(END);
  read(turnAt - 1);
  await shows(START);
  read(1 + sets * STATES);
  await shows(END);
  await until(() => expect(station.state.measure.last.health.level).not.toBe("fail"));
});

test("the best outlasts a worse load, and ends with a reset or another frequency; a set is kept, and recalls", async () => {
  const { station, tuner, read, shows } = await tuning();
  const bestIs = (gamma) =>
    until(() => expect(distance(valueAt(station.state.history.best, 0), gamma)).toBeLessThan(0.02));
  read(STATES);
  await shows(START);
  read(Infinity);
  tuner.turnTo(END);
  await bestIs(END);
  tuner.turnTo(START);
  await shows(START);
  await bestIs(END);
  await station.call("measure.resetBest");
  await bestIs(START);
  await station.call("bench.stop");
  expect(station.state.bench.rf).toBe("off");

  await station.call("display.singleFrequency", 10.4e9);
  expect(station.state.history.best).toBeUndefined();

  const { sweeps } = await station.call("sweeps.list", { first: 0, count: 10 });
  await station.call("sweeps.recall", sweeps.at(-1).id);
  expect(distance(valueAt(station.trace, 0), START)).toBeLessThan(0.02);
});

test("after an instrument's fault, no reading from before it is used", async () => {
  const { station, tuner, read, shows } = await tuning();
  read(2 * STATES + 3);
  await shows(START);
  // One estimate of the old load is still being made when the run has been resumed.
  let release;
  const { estimate } = LiveMeasurement.prototype;
  const slow = vi.spyOn(LiveMeasurement.prototype, "estimate").mockImplementationOnce(async function (...args) {
    await new Promise((resolve) => (release = resolve));
    return estimate.apply(this, args);
  });
  onTestFinished(() => slow.mockRestore());
  read(1);
  await until(() => expect(release).toBeDefined());
  tuner.onReading = () => {
    tuner.onReading = undefined;
    throw new InstrumentError("the meter does not answer");
  };
  read(Infinity);
  await until(() => expect(station.state.bench.activity.paused).toContain("does not answer"));
  expect(station.state.measure.last).toBeUndefined();

  const errors = [];
  station.subscribe(({ type, points }) => type === "points" && errors.push(distance(valueAt(points, 0), END)));
  tuner.turnTo(END);
  await station.call("bench.resume");
  const resumedAt = tuner.readings;
  await until(() => expect(tuner.readings).toBeGreaterThan(resumedAt + 2));
  release();
  await until(() => expect(errors.length).toBeGreaterThan(10));
  expect(Math.max(...errors)).toBeLessThan(0.02);
});
