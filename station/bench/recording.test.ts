import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ignoreWarnings } from "../../core/errors.ts";
import { scratchFolder } from "../../testing/files.ts";
import { BenchRun } from "./run.ts";
import { openReadings } from "../ground/inputs.ts";
import { Project } from "../project/project.ts";
import { readUnfinished, recordSweep } from "./recording.ts";
import { presetSettings } from "../project/schema/settings.ts";

const plan = {
  frequencies: Float64Array.of(8.2e9, 9e9, 10.123456789e9),
  controls: [3, 4, 5],
  averages: 1,
  powerDbm: 0,
};
const target = { path: "raw/air.csv", purpose: "air", resume: true };

/** Detector d's nth reading is `d·(first + n)/7`. Stop comes after `stopAfter` readings. */
function countingRun(first, stopAfter = Infinity, detectors = 1) {
  const stopper = new AbortController();
  const idle = async () => {};
  let taken = 0;
  const bench = {
    source: { setFrequency: idle, setPower: idle, setOutput: idle },
    shifter: { select: idle },
    detectors: Array.from({ length: detectors }, (_, d) => ({
      unit: "V",
      read: async () => ((d + 1) * (first + taken)) / 7,
    })),
  };
  const reportProgress = (done) => done > 0 && ++taken >= stopAfter && stopper.abort(new Error("stopped"));
  return new BenchRun(bench, { signal: stopper.signal, reportRf() {}, reportProgress });
}

async function newProject() {
  const folder = scratchFolder();
  const project = await Project.create(folder, presetSettings("x-band", "Test"));
  const stored = async (name) => [...(await openReadings(join(folder, "raw", name), ignoreWarnings)).values];
  return { project, stored, raw: join(folder, "raw") };
}

const sevenths = (...numbers) => numbers.map((number) => number / 7);

test("a stopped sweep leaves a readable CSV, and goes on from it", async () => {
  const { project, stored, raw } = await newProject();
  await expect(recordSweep(project, countingRun(1, 4), plan, target)).rejects.toThrow("stopped");
  expect(await stored("air.unfinished.csv")).toEqual(sevenths(1, 2, 3, 4, NaN, NaN));
  expect(await readUnfinished(project, plan, target, ["V"])).toMatchObject({ count: 4 });

  const [{ readings }] = await recordSweep(project, countingRun(101), plan, target);
  expect([...readings.values]).toEqual(sevenths(1, 2, 3, 4, 101, 102, 103, 104, 105));
  expect(await stored("air.csv")).toEqual([...readings.values]);
  expect(readdirSync(raw)).toEqual(["air.csv"]);
});

test.each([
  ["another purpose", plan, { ...target, purpose: "match" }],
  ["another power", { ...plan, powerDbm: -3 }, target],
  ["other frequencies", { ...plan, frequencies: Float64Array.of(8.2e9, 9e9, 11e9) }, target],
  ["a fresh start", plan, { ...target, resume: false }],
])("%s takes every reading anew", async (_, secondPlan, secondTarget) => {
  const { project, stored } = await newProject();
  await recordSweep(project, countingRun(1, 4), plan, target).catch(() => {});
  await recordSweep(project, countingRun(11), secondPlan, secondTarget);
  expect(await stored("air.csv")).toEqual(sevenths(11, 12, 13, 14, 15, 16, 17, 18, 19));
});

test("the earlier whole sweep stays until the new one is whole", async () => {
  const { project, stored } = await newProject();
  await recordSweep(project, countingRun(1), plan, target);
  await recordSweep(project, countingRun(11, 8), plan, target).catch(() => {});
  expect(await stored("air.csv")).toEqual(sevenths(1, 2, 3, 4, 5, 6, 7, 8, 9));
});

test("a journal torn at any byte gives whole readings only", async () => {
  const { project, raw } = await newProject();
  await recordSweep(project, countingRun(1, 5), plan, target).catch(() => {});
  const text = readFileSync(join(raw, "air.unfinished.csv"), "utf8");
  const ends = sevenths(1, 2, 3, 4, 5).map((value) => text.indexOf(`,${value}`) + `,${value},`.length);
  for (let length = 0; length <= text.length; length++) {
    writeFileSync(join(raw, "air.unfinished.csv"), text.slice(0, length) + "\0".repeat(length % 2));
    const done = (await readUnfinished(project, plan, target, ["V"]))?.count ?? 0;
    expect(done).toBe(ends.filter((end) => end <= length).length);
  }
});

test("two detectors go on from the last reading that both have", async () => {
  const { project, stored, raw } = await newProject();
  await recordSweep(project, countingRun(1, 5, 2), plan, target).catch(() => {});
  const second = join(raw, "air.detector-2.unfinished.csv");
  writeFileSync(second, readFileSync(second).subarray(0, -1));
  await recordSweep(project, countingRun(11, Infinity, 2), plan, target);
  expect(await stored("air.csv")).toEqual(sevenths(1, 2, 3, 4, 11, 12, 13, 14, 15));
  expect(await stored("air.detector-2.csv")).toEqual(sevenths(2, 4, 6, 8, 22, 24, 26, 28, 30));
});
