// Tuning, in Chromium: from a step of the load, at a random moment, to the paint of its new value, less one set of states.
import { setTimeout as pause } from "node:timers/promises";
import { distance, polar } from "../core/math/complex.ts";
import { seededRandom } from "../core/math/random.ts";
import { decibels, valueAt } from "../core/network/trace.ts";
import { TIMES } from "../drivers/simulation/embedded-bench.ts";
import { holdTuner } from "../testing/tuner.ts";
import { target } from "./target.ts";
import { withWindow } from "./window.ts";

const STEPS = 100;
/** Every load is outside this limit, so ON TARGET is always wrong. */
const LIMIT_DB = -20;
/** A value is the new one once it is this near to it, and stays so. */
const NEAR = { gamma: 0.02, db: 0.5 };
const now = () => performance.timeOrigin + performance.now();

/**
 * A clock that waits in real time without using the processor, as an instrument does. It catches up at most 2 ms of
 * timer lag.
 */
function instrumentClock() {
  let [time, due] = [0, 0];
  return {
    now: () => time,
    async sleep(seconds) {
      time += seconds;
      due = Math.max(due, performance.now() - 2) + 1e3 * seconds;
      while (performance.now() < due) await pause(due - performance.now());
    },
  };
}

/** Runs in the page: it notes what each frame shows, and the time once that frame has been painted. */
function watchPaints() {
  window.paints = [];
  const note = () => {
    const { x, y } = document.querySelector(".round canvas").figure.data.find(({ name }) => name === "Γ");
    const text = (selector) => document.querySelector(`.reading ${selector}`).textContent;
    const shown = { re: x[0], im: y[0], db: Number(text(".value").replace("−", "-")), standing: text(".standing") };
    setTimeout(() => window.paints.push({ ...shown, time: performance.timeOrigin + performance.now() }));
    requestAnimationFrame(note);
  };
  requestAnimationFrame(note);
}

async function steps(station, page, averages) {
  const random = seededRandom(averages);
  const loadAt = (step) => polar((step % 2 ? 0.15 : 0.4) + 0.15 * random.uniform(), 2 * Math.PI * random.uniform());
  const tuner = holdTuner(loadAt(-1));
  try {
    await station.call("project.saveAs", { name: "Tuning" });
    await station.call("project.setSweep", { averages });
    await station.call("display.set", { limits: [{ maxDb: LIMIT_DB }] });
    await station.call("display.singleFrequency", 10.3e9);
    await station.call("measure.run");
    await page.getByText("OFF TARGET").waitFor();
    await page.evaluate(watchPaints);
    await pause(2000);

    // The set's time is the instruments' own, so that any wait of ours between readings counts against us.
    const setMs = 1e3 * station.state.project.settings.bench.states.length * (TIMES.settle + TIMES.read * averages);
    const [changes, estimates] = [[], []];
    station.subscribe(
      ({ type, points }) => type === "points" && estimates.push({ ...valueAt(points, 0), time: now() }),
    );
    for (let step = 0; step < STEPS; step++) {
      changes.push({ gamma: loadAt(step), time: now() });
      tuner.turnTo(changes[step].gamma);
      await pause(250 + setMs * (1 + random.uniform()));
    }
    changes.push({ time: now() });
    const paints = await page.evaluate(() => window.paints);
    const delays = (shown, isNew) =>
      changes.slice(0, -1).map(({ gamma, time }, step) => {
        const own = shown.filter((each) => each.time > time && each.time < changes[step + 1].time);
        return (own[own.findLastIndex((each) => !isNew(each, gamma)) + 1]?.time ?? Infinity) - time - setMs;
      });
    const isNear = (shown, gamma) => distance(shown, gamma) < NEAR.gamma;
    const isPainted = (paint, gamma) =>
      isNear(paint, gamma) && Math.abs(paint.db - decibels(gamma)) < NEAR.db && paint.standing === "OFF TARGET";
    const quantile = (values, share) => Math.round(values.toSorted((a, b) => a - b)[Math.ceil(share * STEPS) - 1]);
    const painted = delays(paints, isPainted);
    return {
      "one set": Math.round(setMs),
      median: quantile(painted, 0.5),
      "95 %": quantile(painted, 0.95),
      worst: quantile(painted, 1),
      "the station's median": quantile(delays(estimates, isNear), 0.5),
      "frames a second": Math.round((1e3 * paints.length) / (paints.at(-1).time - paints[0].time)),
      "wrongly on target": paints.filter(({ standing }) => standing === "ON TARGET").length,
    };
  } finally {
    tuner.release();
  }
}

export async function run() {
  const rows = {};
  for (const averages of [1, 30]) {
    const work = (station, page) => steps(station, page, averages);
    rows[`Averaging ${averages}`] = await withWindow({ points: 101, clock: instrumentClock() }, work);
  }
  console.log(`From each of ${STEPS} steps of the load to its paint, less one set of states, in ms:`);
  console.table(rows);
  const worst = (name) => Math.max(...Object.values(rows).map((row) => row[name]));
  target("the delay beyond one set of states, for 95 % of the steps, in ms,", worst("95 %"), { most: 50 });
  target("the count of frames wrongly on target", worst("wrongly on target"), { most: 0 });
  return { tuningDelayMs: worst("95 %") };
}
