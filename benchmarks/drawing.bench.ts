// The window, in Chromium: how soon a sweep is on the screen, whether drawing holds anything up, and whether memory grows.
import { copyGraded } from "../core/estimation/graded-trace.ts";
import { median } from "../core/math/statistics.ts";
import { target } from "./target.ts";
import { withWindow } from "./window.ts";
import { setTimeout as pause } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { stringify } from "devalue";
import { build } from "esbuild";

const BLOCKS = 10;
const REDRAWS = 10;
/** Neither side then waits for a display's next frame. */
const UNLIMITED_FRAMES = ["--disable-frame-rate-limit", "--disable-gpu-vsync"];

/** Runs in the page: it keeps the socket, and the number of the request that waits for the next update. */
function tapSocket() {
  window.WebSocket = class extends WebSocket {
    send(message) {
      window.socket = this;
      if (message.includes("window.next")) window.waiting = JSON.parse(message)[1];
      super.send(message);
    }
  };
}

/** Runs in the page: the time from an update's arrival to the paint after every chart shows it. */
async function replay(round) {
  const painted = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  while (!window.waiting) await painted();
  const shown = [...document.querySelectorAll("main canvas")].map(
    (chart) =>
      new Promise((resolve) => {
        let { figure } = chart;
        const set = (next) => resolve((figure = next));
        Object.defineProperty(chart, "figure", { configurable: true, get: () => figure, set });
      }),
  );
  const data = window.updates[round % 2].replace('"ID"', window.waiting);
  window.waiting = undefined;
  const start = performance.now();
  window.socket.dispatchEvent(new MessageEvent("message", { data }));
  await Promise.all(shown);
  await painted();
  return performance.now() - start;
}

/** Runs in the page: the same charts, redrawn by plotly.js alone. */
async function redrawBare(round) {
  const figures = structuredClone(window.figures[round % 2]);
  const start = performance.now();
  await Promise.all(
    figures.map(({ data, layout }, i) =>
      window.BarePlotly.react(window.bare[i], data, layout, { displayModeBar: false }),
    ),
  );
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now() - start;
}

/** Runs in the page. */
function showOnly(who) {
  document.querySelector("main").style.visibility = who === "ours" ? "" : "hidden";
  for (const chart of window.bare) chart.style.visibility = who === "bare" ? "" : "hidden";
}

async function latency(station, page, plotly) {
  const updates = [];
  for (const round of [0, 1]) {
    await station.call("measure.single");
    const { measure, waves } = station.state;
    const trace = { first: 0, points: copyGraded(station.trace) };
    const value = { state: { measure, waves }, notices: [], trace };
    updates[round] = stringify({ id: "ID", reply: { ok: true, value } });
  }
  await pause(1500);
  await page.evaluate(plotly);
  await page.evaluate((updates) => (window.updates = updates), updates);
  for (const round of [0, 1]) {
    await page.evaluate(replay, round);
    await page.evaluate((round) => {
      const charts = [...document.querySelectorAll("main canvas")];
      const sized = ({ figure, clientWidth: width, clientHeight: height }) => ({
        data: figure.data,
        layout: { ...figure.layout, width, height },
      });
      (window.figures ??= [])[round] = structuredClone(charts.map(sized));
      window.bare ??= charts.map((chart) => {
        const { left, top } = chart.getBoundingClientRect();
        const element = document.body.appendChild(document.createElement("div"));
        Object.assign(element.style, { position: "fixed", left: `${left}px`, top: `${top}px` });
        return element;
      });
    }, round);
  }
  // In alternating blocks, so that a change in the computer's speed falls on both alike.
  const times = { ours: [], bare: [] };
  for (let block = 0; block < BLOCKS; block++) {
    for (const who of ["bare", "ours"]) {
      await page.evaluate(showOnly, who);
      await pause(300);
      for (let round = 0; round < REDRAWS; round++)
        times[who].push(await (who === "ours" ? page.evaluate(replay, round) : page.evaluate(redrawBare, round)));
    }
  }
  const [ours, bare] = [median(times.ours), median(times.bare)];
  const figure = (value) => Number(value.toFixed(1));
  return { "ours (ms)": figure(ours), "bare (ms)": figure(bare), "times as fast": figure(bare / ours) };
}

async function acquisition(station, page) {
  const seconds = async () => {
    const start = performance.now();
    for (let sweep = 0; sweep < 4; sweep++) await station.call("measure.single");
    return (performance.now() - start) / 4e3;
  };
  const watched = await seconds();
  await page.goto("about:blank");
  // The server ends any sweep soon after its last tab has gone.
  await pause(4000);
  return watched / (await seconds());
}

async function memory(station, page) {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const session = await page.context().newCDPSession(page);
  const rows = {};
  for (let sweep = 1; sweep <= 5000; sweep++) {
    await station.call("measure.single");
    if (sweep % 1000 > 0) continue;
    await pause(500);
    collect();
    await session.send("HeapProfiler.collectGarbage");
    const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
    const { usedSize, backingStorageSize } = await session.send("Runtime.getHeapUsage");
    const megabytes = (bytes) => Number((bytes / 2 ** 20).toFixed(1));
    rows[sweep] = {
      "station (MB)": megabytes(heapUsed + arrayBuffers),
      "with its workers, resident (MB)": megabytes(rss),
      "window (MB)": megabytes(usedSize + backingStorageSize),
    };
  }
  return rows;
}

export async function run() {
  const {
    outputFiles: [{ text: plotly }],
  } = await build({
    stdin: { contents: 'import Plotly from "plotly.js/lib/core"; window.BarePlotly = Plotly;', resolveDir: "." },
    bundle: true,
    minify: true,
    write: false,
    define: { global: "globalThis" },
    loader: { ".css": "empty" },
  });
  const timed = (size) =>
    withWindow({ ...size, args: UNLIMITED_FRAMES, script: tapSocket }, (station, page) =>
      latency(station, page, plotly),
    );
  const small = await timed({ points: 101 });
  const large = await timed({ points: 1601, traces: 4 });
  console.table({ "101 points": small, "1,601 points, four traces": large });
  const slowing = await withWindow({ points: 101, paced: true }, acquisition);
  console.log(`A sweep with the window open takes ${slowing.toFixed(3)} times as long as without.`);
  console.table(await withWindow({ points: 21 }, memory));
  const figures = {
    drawingVsPlotly: small["times as fast"],
    drawingVsPlotlyLarge: large["times as fast"],
    sweepWithWindow: slowing,
  };
  target("the speed over bare plotly.js", Math.min(figures.drawingVsPlotly, figures.drawingVsPlotlyLarge), {
    least: 4,
  });
  target("a sweep's time with the window over that without", slowing, { most: 1.05 });
  return figures;
}
