// A minute of Run on a computer four times as slow: how old the trace on the screen gets, and how soon Stop shows.
import { target } from "./target.ts";
import { withWindow } from "./window.ts";
import { setTimeout as pause } from "node:timers/promises";

const SLOWING = 4;
const RUN_MS = 60_000;

/** Identifies one state of the trace. The page has its own copy of this function. */
const signature = (values) => values.reduce((sum, value) => sum + (value || 0), 0);

/** Runs in the page: after each paint, it notes which trace is on the Smith chart, and whether RF shows as off. */
function watchPaints() {
  window.paints = [];
  const note = () => {
    const { x } = document.querySelector(".round canvas").figure.data.find(({ name }) => name === "Γ");
    const shown = {
      trace: x.reduce((sum, value) => sum + (value || 0), 0),
      rf: document.querySelector(".rf").textContent,
    };
    setTimeout(() => window.paints.push({ ...shown, time: Date.now() }));
    requestAnimationFrame(note);
  };
  requestAnimationFrame(note);
}

async function slowRun(station, page) {
  const superseded = new Map();
  let newest = signature(station.trace.re);
  station.subscribe(({ type }) => {
    if (type !== "points") return;
    superseded.set(newest, Date.now());
    newest = signature(station.trace.re);
  });
  const sweep = page.getByRole("group", { name: "Sweep", exact: true });
  const stop = await sweep.getByRole("button", { name: "Stop" }).boundingBox();
  await station.call("display.set", { limits: [{ maxDb: -10 }] });
  await (await page.context().newCDPSession(page)).send("Emulation.setCPUThrottlingRate", { rate: SLOWING });
  await sweep.getByRole("button", { name: "Run" }).click();
  await page.evaluate(watchPaints);
  await pause(RUN_MS);
  const pressed = Date.now();
  await page.mouse.click(stop.x + stop.width / 2, stop.y + stop.height / 2);
  await page.waitForFunction(() => window.paints.at(-1).rf === "RF off", undefined, { timeout: 120_000 });

  const paints = await page.evaluate(() => window.paints);
  // A trace is on the screen until the next paint, and old from when the station had a newer one.
  // Stop puts the last whole sweep back, which is rightly old.
  const running = paints.filter(({ time }) => time <= pressed);
  const ages = running.slice(1).map(({ time }, i) => time - (superseded.get(running[i].trace) ?? time));
  return {
    sweeps: station.state.measure.last?.number ?? 0,
    "traces a second": Number((new Set(paints.map(({ trace }) => trace)).size / (RUN_MS / 1e3)).toFixed(1)),
    "oldest (ms)": Math.max(...ages),
    "Stop to RF off (ms)": paints.find(({ time, rf }) => time > pressed && rf === "RF off").time - pressed,
  };
}

export async function run() {
  const paced = await withWindow({ points: 1601, traces: 4, paced: true }, slowRun);
  const flatOut = await withWindow({ points: 1601, traces: 4 }, slowRun);
  console.table({ "The simulator at its own pace": paced, "The simulator flat out": flatOut });
  const worst = (name) => Math.max(paced[name], flatOut[name]);
  const figures = { oldestTraceMs: worst("oldest (ms)"), stopShownMs: worst("Stop to RF off (ms)") };
  target("the oldest trace, in ms,", figures.oldestTraceMs, { most: 500 });
  target("Stop to RF off, in ms,", figures.stopShownMs, { most: 1000 });
  return figures;
}
