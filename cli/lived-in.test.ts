import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeDetectorTable } from "../core/formats/detector-table.ts";
import { readUncertainty } from "../core/formats/uncertainty.ts";
import { complex, distance, polar } from "../core/math/complex.ts";
import { sum } from "../core/math/statistics.ts";
import { benchFiles } from "../testing/bench-files.ts";
import { scratchFolder, standwave } from "../testing/files.ts";
import { BREAKAGES, livedInBench } from "../testing/lived-in-bench.ts";
import { asCsv, slottedLine } from "../testing/slotted-line.ts";

const bench = livedInBench({ seed: 2, points: 41 });
const { system, detector } = bench.characterization;
const FILES = {
  ...benchFiles(system, {
    "slab.csv": bench.read("slab"),
    "plate.csv": bench.read("short"),
    "stuck.csv": bench.read("short", BREAKAGES.stuck()),
  }),
  "detector.csv": writeDetectorTable(detector.table),
  "limits.csv": "Start (GHz),Stop (GHz),Min (dB),Max (dB)\n,,,-10\n",
  "wide.json": '\ufeff{ "turn": 10 }\r\n',
  "linear.json": '{ "directivity": 0.004 }',
  "cut.json": '{\n"turn": 1,\n}',
};
const BENCH = ["--system", "system", "--detector", "detector.csv", "--waveguide", "WR-90"];

function estimate(folder, readings, ...more) {
  const result = standwave(folder, "estimate", readings, ...BENCH, "-o", "out.s1p", "--uncertainty", "u.csv", ...more);
  const text = (name) => readFileSync(join(folder, name), "utf8");
  return result.status === 0
    ? { ...result, header: text("out.s1p"), stated: sum(readUncertainty(text("u.csv")).covariance) }
    : result;
}

test("the budget is ordinary unless it is named or given as a file, and the header says what would help", () => {
  const folder = scratchFolder(FILES);
  const [usual, careful, wide, residuals] = [
    [],
    ["--budget", "careful"],
    ["--budget", "wide.json"],
    ["--vna-residuals", "0.05,0.02,0.05"],
  ].map((more) => estimate(folder, "slab.csv", ...more));
  expect(usual.header).toMatch(
    /^! Budget: ordinary; about 0\.0\d+ rms .*Drift of cables.*Would help most: Measure a flat plate/m,
  );
  expect(usual.header).toMatch(/^! Health: Healthy/m);
  expect(wide.header).toMatch(/^! Budget: wide\.json/m);
  expect(careful.stated).toBeLessThan(0.4 * usual.stated);
  expect(Math.min(wide.stated, residuals.stated)).toBeGreaterThan(1.5 * usual.stated);
});

test.each([
  ["sloppy", /"sloppy" is not a budget/],
  ["linear.json", /linear\.json: directivity .* dB down/],
  ["cut.json", /cut\.json: line 3/],
])("--budget %s is refused", (budget, message) => {
  expect(estimate(scratchFolder(FILES), "slab.csv", "--budget", budget)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
});

test("diagnose says by how much a sound bench has drifted", () => {
  const json = JSON.parse(
    standwave(scratchFolder(FILES), "diagnose", ...BENCH, "--standard", "plate.csv=short", "--json").stdout,
  );
  expect(json).toMatchObject({ cause: "drifted", value: json.drift.size, causes: [{ cause: "drifted" }] });
  expect(json.value).toSatisfy((size) => size > 0.01 && size < 0.15);
  expect(json.remedies.join()).toMatch(/Add a matched load/);
});

test("a dead short behind a stuck shifter gets no verdict, and the report says why", () => {
  const folder = scratchFolder(FILES);
  const { stderr, header } = estimate(folder, "stuck.csv");
  expect(stderr).toMatch(/no point can be trusted: .*shifter/);
  expect(header).toMatch(/^! Health: Shifter stuck/m);
  expect(standwave(folder, "report", "out.s1p", "--limits", "limits.csv", "-o", "out.html")).toMatchObject({
    status: 4,
    stdout: expect.stringContaining("CANNOT SAY, the bench is faulty"),
  });
  expect(readFileSync(join(folder, "out.html"), "utf8")).toMatch(/NOT TO BE TRUSTED\.<\/strong> Shifter stuck/);
});

test("slotted-line gives Γ, the guide wavelength and the classical result, and refuses a short travel", () => {
  const gamma = polar(0.4, -1);
  const folder = scratchFolder({
    "load.csv": asCsv(slottedLine(gamma)),
    "short.csv": asCsv(slottedLine(complex(-1))),
    "part.csv": asCsv(slottedLine(gamma, { to: 45 })),
  });
  const run = (...args) => standwave(folder, "slotted-line", ...args, "--short", "short.csv");
  const json = JSON.parse(run("load.csv", "--json").stdout);
  expect(distance(json, gamma)).toBeLessThan(4 * json.uncertainty.magnitude);
  expect(json).toMatchObject({
    vswr: expect.closeTo(2.33, 1),
    guideWavelength: expect.closeTo(0.044, 4),
    classical: { magnitude: expect.closeTo(0.4, 1) },
  });
  expect(run("load.csv").stdout).toMatch(/^\|Γ\| +0\.(39|40)\d* ± [\d.]+ +0\.\d+$/m);
  expect(run("part.csv")).toMatchObject({ status: 1, stderr: expect.stringMatching(/under half a guide wavelength/) });
});
