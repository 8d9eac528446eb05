// What a unit costs in a batch of 200 and in one of 2,000, with one unit in twenty retested; and what its report costs.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeTrace } from "../core/formats/result.ts";
import { seededRandom } from "../core/math/random.ts";
import { mean, median } from "../core/math/statistics.ts";
import { linearGrid } from "../core/network/grid.ts";
import { decibels, valueAt } from "../core/network/trace.ts";
import { judgeLimits } from "../core/traces/limit-check.ts";
import { virtualClock } from "../drivers/clock.ts";
import { presetSettings } from "../station/project/schema/settings.ts";
import { openStation } from "../station/station.ts";
import { resonatorTrace } from "../testing/resonator.ts";
import { target } from "./target.ts";

const SIZES = [200, 2000];
const ROUNDS = 5;
const UNITS_A_ROUND = 20;

const open = (projectFolder) => openStation({ projectFolder, simulationClock: virtualClock() });

/** One unit is measured, and its files and its sweep are copied for the others. The sweep is short, so storing shows. */
async function projectWith(units) {
  const folder = mkdtempSync(join(tmpdir(), "standwave-bench-"));
  const settings = presetSettings("x-band", "Benchmark");
  settings.sweep.points = 11;
  writeFileSync(join(folder, "project.json"), JSON.stringify(settings));
  const station = await open(folder);
  await station.call("display.set", { limits: [{ maxDb: -10 }] });
  await station.call("production.measure", "FIRST");
  await station.close();

  const [batch, sweeps] = [join(folder, "production", "Batch 1"), join(folder, "sweeps")];
  const [files, swept] = [readdirSync(batch).filter((name) => name.startsWith("FIRST")), readdirSync(sweeps)];
  for (let unit = 1; unit < units; unit++) {
    for (const name of files) {
      const content = readFileSync(join(batch, name), "utf8");
      writeFileSync(join(batch, name.replace("FIRST", `OLD${unit}`)), content.replaceAll("FIRST", `OLD${unit}`));
    }
    const id = `2020-01-01-${String(unit).padStart(6, "0")}-000-single`;
    for (const name of swept) cpSync(join(sweeps, name), join(sweeps, name.replace(/^[^.]+/, id)));
  }
  return folder;
}

/** Antennas that scatter about their design, so that a few fail. Each takes the place of one measured unit's data. */
async function antennaBatch(units, points) {
  const folder = mkdtempSync(join(tmpdir(), "standwave-bench-"));
  const settings = presetSettings("x-band", "Benchmark");
  settings.sweep.points = points;
  writeFileSync(join(folder, "project.json"), JSON.stringify(settings));
  const station = await open(folder);
  const markers = [{ hertz: 10e9 }, { hertz: 10.6e9 }, { search: "bandwidth", levelDb: -10 }];
  await station.call("display.set", { limits: [{ startHz: 10e9, stopHz: 10.6e9, maxDb: -10 }], markers });
  await station.call("production.measure", "FIRST");
  const { limits } = station.state.project.settings.display;
  await station.close();

  const pathOf = (name) => join(folder, "production", "Batch 1", name);
  const record = JSON.parse(readFileSync(pathOf("FIRST.unit.json"), "utf8"));
  const header = readFileSync(pathOf("FIRST.s1p"), "utf8").match(/(?<=^! ).*/gm);
  for (const name of ["FIRST.unit.json", "summary.csv"]) rmSync(pathOf(name));
  const [random, grid] = [seededRandom(1), linearGrid(record.band.startHz, record.band.stopHz, points)];
  for (let unit = 0; unit < units; unit++) {
    const antenna = {
      frequency: 10.3e9 + 25e6 * random.normal(),
      unloadedQ: 9,
      coupling: 0.9 + 0.03 * random.normal(),
    };
    const trace = resonatorTrace(grid, antenna, 0.001, random);
    const { verdict, label, reason, worst } = judgeLimits(trace, limits);
    const magnitudesDb = trace.re.map((_, point) => decibels(valueAt(trace, point)));
    const db = Math.max(...magnitudesDb);
    const serial = `SN${String(unit).padStart(5, "0")}`;
    const own = {
      ...{ serial, file: `${serial}.s1p`, verdict, label, reason },
      takenAt: new Date(Date.parse(record.takenAt) + unit).toISOString(),
      margin: { db: worst.marginDb, hertz: worst.hertz },
      peak: { db, hertz: grid[magnitudesDb.indexOf(db)] },
    };
    writeFileSync(pathOf(own.file), writeTrace(trace, 50, header));
    writeFileSync(pathOf(`${serial}.unit.json`), JSON.stringify({ ...record, ...own }));
  }
  return folder;
}

/** From the request to the file, the first time that it is asked for. */
async function reportCost(points) {
  const folder = await antennaBatch(2000, points);
  const station = await open(folder);
  await station.call("production.open");
  const cost = {};
  for (const what of ["report", "pack"]) {
    const start = performance.now();
    const { content } = await station.call(`production.${what}`);
    cost[`${what}Seconds`] = Number(((performance.now() - start) / 1000).toFixed(2));
    cost[`${what}MB`] = Number((Buffer.byteLength(content) / 1e6).toFixed(2));
    if (what === "report") cost.traces = content.split("</title></path>").length - 1;
  }
  await station.close();
  rmSync(folder, { recursive: true });
  target(`the traces in a report of 2,000 units of ${points} points`, cost.traces, { least: 2000, most: 2000 });
  target(`the seconds for that report`, cost.reportSeconds, { most: 5 });
  target(`its size in MB`, cost.reportMB, { most: 10 });
  return cost;
}

export async function run() {
  const reports = { 201: await reportCost(201), 1001: await reportCost(1001) };
  console.log("A report and a pack of 2,000 units, by the points of a sweep");
  console.table(reports);

  const lines = [];
  for (const units of SIZES) {
    const folder = await projectWith(units);
    const station = await open(folder);
    const start = performance.now();
    await station.call("production.open");
    lines.push({ units, folder, station, openMs: performance.now() - start, times: [] });
  }
  // The two take turns, so that other work on the machine slows both alike. The first round warms the compiler up.
  for (let unit = 0; unit < (ROUNDS + 1) * UNITS_A_ROUND; unit++) {
    for (const { station, times } of unit % 2 ? lines : lines.toReversed()) {
      const start = performance.now();
      await station.call("production.measure", `SN${unit % UNITS_A_ROUND === 10 ? unit - 1 : unit}`);
      (times[Math.floor(unit / UNITS_A_ROUND)] ??= []).push(performance.now() - start);
    }
  }
  const rows = {};
  for (const { units, folder, station, openMs, times } of lines) {
    await station.close();
    rmSync(folder, { recursive: true });
    rows[units] = { unitMs: Number(median(times.slice(1).map(mean)).toFixed(1)), openMs: Math.round(openMs) };
  }
  console.table(rows);
  const ratio = Number((rows[2000].unitMs / rows[200].unitMs).toFixed(2));
  console.log(`A unit costs ${ratio} times as much at 2,000 units as at 200`);
  target("a unit's cost at 2,000 units over that at 200", ratio, { most: 1.2 });
  return { batch: { ...rows, ratio, reports } };
}
