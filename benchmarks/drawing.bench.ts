// The window, in Chromium: how soon a sweep is on the screen, whether drawing holds anything up, and whether memory grows.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { chromium } from "@playwright/test";
import { build } from "esbuild";
import { startServer } from "../cli/server.ts";
import { median } from "../core/math/statistics.ts";
import { virtualClock } from "../drivers/clock.ts";
import { findChromium } from "../scripts/tools.mjs";
import { openStation } from "../station/station.ts";

const BLOCKS = 10;
const REDRAWS = 10;
const BURST = 100;

/** Runs in the page: it keeps the socket, and the last two whole sweeps that came over it. */
function tapSocket() {
  window.sweeps = [];
  window.WebSocket = class extends WebSocket {
    constructor(url) {
      super(url);
      window.socket = this;
      this.addEventListener("message", ({ data, isTrusted }) => {
        if (isTrusted && data.includes('"whole"') && data.includes("true"))
          window.sweeps = [window.sweeps.at(-1), data];
      });
    }
  };
}

/** Runs in the page: the time from the last of `count` sweeps to the paint after every chart is drawn. */
async function replay({ turn, count }) {
  const charts = [...document.querySelectorAll("main .js-plotly-plot")];
  const drawn = charts.map((chart) => new Promise((resolve) => chart.once("plotly_afterplot", resolve)));
  const start = performance.now();
  for (let i = 0; i < count; i++)
    window.socket.dispatchEvent(new MessageEvent("message", { data: window.sweeps[turn % 2] }));
  const late = new Promise((_, reject) => setTimeout(reject, 20_000, new Error(`Turn ${turn} was not drawn.`)));
  await Promise.race([Promise.all(drawn), late]);
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now() - start;
}

/** Runs in the page: the same charts, redrawn by plotly.js alone at the next frame. */
async function redrawBare(turn) {
  const figures = structuredClone(window.figures[turn % 2]);
  const start = performance.now();
  await new Promise(requestAnimationFrame);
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

async function withWindow(browser, { points, paced }, work) {
  const home = (process.env.STANDWAVE_HOME = mkdtempSync(join(tmpdir(), "standwave-bench-")));
  const station = await openStation({ browser: true, simulationClock: paced ? undefined : virtualClock() });
  const server = await startServer(station, 0, "dist/renderer");
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  try {
    await station.call("project.setSweep", { points });
    await page.addInitScript(tapSocket);
    await page.goto(server.url);
    await page.locator(".js-plotly-plot").nth(3).waitFor();
    return await work(station, page);
  } finally {
    await page.close();
    await server.close();
    await station.close();
    rmSync(home, { recursive: true });
  }
}

async function latency(station, page, traces, plotly) {
  for (let trace = 0; trace <= traces; trace++) {
    await station.call("measure.single");
    if (trace < traces - 1) await station.call("display.memorize");
  }
  await pause(1500);
  await page.evaluate(plotly);
  for (const turn of [0, 1]) {
    await page.evaluate(replay, { turn, count: 1 });
    await page.evaluate((turn) => {
      const charts = [...document.querySelectorAll("main .js-plotly-plot")];
      (window.figures ??= [])[turn] = structuredClone(charts.map(({ data, layout }) => ({ data, layout })));
      window.bare ??= charts.map((chart) => {
        const { left, top } = chart.getBoundingClientRect();
        const element = document.body.appendChild(document.createElement("div"));
        Object.assign(element.style, { position: "fixed", left: `${left}px`, top: `${top}px` });
        return element;
      });
    }, turn);
  }
  // In alternating blocks, so that a change in the computer's speed falls on both alike.
  const times = { ours: [], bare: [] };
  for (let block = 0; block < BLOCKS; block++) {
    for (const who of ["bare", "ours"]) {
      await page.evaluate(showOnly, who);
      await pause(300);
      for (let turn = 0; turn < REDRAWS; turn++)
        times[who].push(
          await (who === "ours" ? page.evaluate(replay, { turn, count: 1 }) : page.evaluate(redrawBare, turn)),
        );
    }
  }
  const [ours, bare] = [median(times.ours), median(times.bare)];
  const burst = await page.evaluate(replay, { turn: 0, count: BURST });
  return {
    "ours (ms)": Math.round(ours),
    "bare (ms)": Math.round(bare),
    ratio: Number((ours / bare).toFixed(2)),
    [`${BURST} at once (ms)`]: Math.round(burst),
  };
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
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu"] });
  try {
    const small = await withWindow(browser, { points: 101 }, (station, page) => latency(station, page, 1, plotly));
    const large = await withWindow(browser, { points: 1601 }, (station, page) => latency(station, page, 4, plotly));
    console.table({ "101 points": small, "1,601 points, four traces": large });
    const slowing = await withWindow(browser, { points: 101, paced: true }, acquisition);
    console.log(`A sweep with the window open takes ${slowing.toFixed(3)} times as long as without.`);
    const heaps = await withWindow(browser, { points: 21 }, memory);
    console.table(heaps);
    return { drawingVsPlotly: small.ratio, drawingVsPlotlyLarge: large.ratio, sweepWithWindow: slowing };
  } finally {
    await browser.close();
  }
}
