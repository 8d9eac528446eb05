import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { gammaIn } from "../testing/traces.ts";
import { writeTouchstone } from "../core/formats/touchstone/write.ts";
import { add, complex, mul } from "../core/math/complex.ts";
import { linearGrid } from "../core/network/grid.ts";
import { onePort } from "../core/network/network.ts";
import { traceOf, valueAt } from "../core/network/trace.ts";
import { benchFiles } from "../testing/bench-files.ts";
import { inProcess } from "../testing/command.ts";
import { scratchFolder, standwave } from "../testing/files.ts";
import { constant, makeReadings, makeSystem, rmsError, spiral, worstError, X_BAND } from "../testing/forward.ts";
import { findPython, runPython } from "../testing/python.ts";

const grid = X_BAND();
const system = makeSystem();
const truth = spiral(grid, 0.6);
const FILES = benchFiles(system, {
  "device.csv": makeReadings(system, truth),
  "é a=b/match=1.csv": makeReadings(system, constant(grid, 0)),
});
const ESTIMATE = ["estimate", "device.csv", "--system", "system", "-o", "out.s1p"];

const s1p = (gamma) => writeTouchstone(onePort(gamma));
const textOf = (folder, name = "out.s1p") => readFileSync(join(folder, name), "utf8");
const gammaOf = (folder) => gammaIn(textOf(folder));
const edit = (folder, name, change) => writeFileSync(join(folder, name), change(textOf(folder, name)));

describe("estimate", () => {
  test("needs no standard, and notes the square law", () => {
    const folder = scratchFolder(FILES);
    expect(standwave(folder, ...ESTIMATE)).toMatchObject({ status: 0, stderr: expect.stringContaining("square law") });
    expect(worstError(gammaOf(folder), truth)).toBeLessThan(1e-7);
    expect(textOf(folder)).toMatch(/^! Correction: free/m);
  });

  test("takes a standard whose paths hold spaces, accents and =", async () => {
    const folder = scratchFolder({ ...FILES, "x=y.s1p": s1p(constant(grid, 0)) });
    expect(
      (await inProcess(folder, ...ESTIMATE, "--correction", "scale", "--standard", "é a=b/match=1.csv=x=y.s1p")).status,
    ).toBe(0);
    expect(worstError(gammaOf(folder), truth)).toBeLessThan(1e-7);
  });

  test("takes a log detector's law", async () => {
    const readings = makeReadings(system, truth, { detect: (power) => -0.025 * (10 * Math.log10(power) - 20) });
    const folder = scratchFolder(benchFiles(system, { "device.csv": readings }));
    expect((await inProcess(folder, ...ESTIMATE, "--log-detector", "-25,20")).status).toBe(0);
    expect(worstError(gammaOf(folder), truth)).toBeLessThan(1e-7);
  });

  test("loses only the reading of an empty cell, and marks and counts a point that has too few", () => {
    const folder = scratchFolder(FILES);
    edit(folder, "device.csv", (text) => text.replace(/^(8\.2,)[^,]*/m, "$1").replace(/^(12\.4,[^,]*).*/m, "$1"));
    const { status, stderr } = standwave(folder, ...ESTIMATE);
    expect(status).toBe(0);
    expect(stderr).toMatch(/device.csv: line 2: state 1 is empty/);
    expect(stderr).toMatch(/1 of 21 points flagged too-few-readings/);
    expect(gammaOf(folder).re[0]).toBeCloseTo(truth.re[0], 7);
    expect(textOf(folder).match(/.*flagged.*/g)).toEqual([
      expect.stringMatching(/^12.4 .* ! flagged: too-few-readings$/),
    ]);
  });

  const lowGrid = linearGrid(5e9, 6e9, 21);
  test.each([
    ["a missing state", (folder) => rmSync(join(folder, "system/state-4.s3p")), [], /system: state 4 is missing/],
    [
      "unequal state counts",
      (folder) => rmSync(join(folder, "system/state-11.s3p")),
      [],
      /device.csv has 11 states but the system has 10/,
    ],
    [
      "no overlap",
      (folder) => edit(folder, "device.csv", (text) => text.replace("GHz", "MHz")),
      [],
      /no overlap in frequency/,
    ],
    [
      "a frequency below cutoff",
      (folder) =>
        edit(
          folder,
          "device.csv",
          () => benchFiles(system, { low: { ...makeReadings(system, truth), frequencies: lowGrid } }).low,
        ),
      ["--waveguide", "WR-90"],
      /5 GHz is below the 6.557 GHz cutoff/,
    ],
    [
      "fewer than three states",
      (folder) => edit(folder, "device.csv", (text) => text.replace(/^((?:[^,\n]*,){2}[^,\n]*).*/gm, "$1")),
      [],
      /at least three states/,
    ],
    [
      "a cut-off system file",
      (folder) => edit(folder, "system/state-2.s3p", (text) => text.slice(0, -60)),
      [],
      /state-2.s3p: line \d+/,
    ],
    ["a missing file", (folder) => rmSync(join(folder, "device.csv")), [], /device.csv: there is no such file/],
    ["a missing standard", () => {}, ["--standard", "nothing.csv=match"], /nothing.csv: there is no such file/],
    ["an unknown load", () => {}, ["--standard", "device.csv=banana"], /"banana" is not a load/],
    ["a shim with no guide", () => {}, ["--standard", "device.csv=shim:9mm"], /--waveguide/],
    ["an output that is an input", () => {}, ["-o", "device.csv"], /one of the inputs/],
  ])("refuses %s in one message, and leaves the output as it was", async (_, spoil, flags, message) => {
    const folder = scratchFolder({ ...FILES, "out.s1p": "earlier" });
    spoil(folder);
    const { status, stderr, stdout } = await inProcess(folder, ...ESTIMATE, ...flags);
    expect([status, stdout, textOf(folder)]).toEqual([1, "", "earlier"]);
    expect(stderr.split("\n").filter(Boolean)).toEqual([expect.stringMatching(message)]);
  });
});

test("correct undoes a reflectometer's errors", async () => {
  const raw = (gamma) =>
    s1p(traceOf(grid, (_, point) => add(complex(0.1, -0.05), mul(complex(0.3, 0.6), valueAt(gamma, point)))));
  const third = constant(grid, 0.2, 0.9);
  const folder = scratchFolder({
    "raw.s1p": raw(truth),
    "m.s1p": raw(constant(grid, 0)),
    "s.s1p": raw(constant(grid, -1)),
    "t.s1p": raw(third),
    "poor.s1p": raw(constant(grid, 0.1)),
    "known.s1p": s1p(third),
  });
  const standards = ["m.s1p=match", "s.s1p=short", "t.s1p=known.s1p"].flatMap((standard) => ["--standard", standard]);
  expect((await inProcess(folder, "correct", "raw.s1p", ...standards, "-o", "out.s1p")).status).toBe(0);
  expect(worstError(gammaOf(folder), truth)).toBeLessThan(1e-9);

  const said = (...more) =>
    standwave(folder, "correct", "raw.s1p", ...standards, "--standard", "poor.s1p=match", ...more, "-o", "out.s1p");
  expect(said().stderr).toMatch(/the standards disagree by up to 0\.0[45]/);
  expect(said("--tolerance", "poor.s1p=0.12")).toMatchObject({ status: 0, stderr: "" });
});

test("inspect gives s[point][row][column]", async () => {
  const folder = scratchFolder({ "a.s2p": "# MHz S RI R 75\n5 1 2 3 4 5 6 7 8\n" });
  const s = [
    [
      [
        [1, 2],
        [5, 6],
      ],
      [
        [3, 4],
        [7, 8],
      ],
    ],
  ];
  expect(JSON.parse((await inProcess(folder, "inspect", "a.s2p", "--json")).stdout)).toEqual({
    ports: 2,
    frequenciesHz: [5e6],
    referenceOhms: [75, 75],
    s,
  });
  expect((await inProcess(folder, "inspect", "a.s2p")).stdout).toMatch(/2 ports, 1 point, 5 MHz[^]*S21: 13.98/);
});

describe("measure --simulate", () => {
  const python = findPython("skrf");

  test.each([
    ["x-band", X_BAND(101), 0.008],
    ["ka-band", linearGrid(26.5e9, 40e9, 101), 0.015],
  ])("recovers a user's load on the %s bench", (preset, frequencies, limit) => {
    const load = spiral(frequencies, 0.5);
    const folder = scratchFolder({ "load.s1p": s1p(load) });
    expect(standwave(folder, "measure", "--simulate", "load.s1p", "--preset", preset, "-o", "out.s1p").status).toBe(0);
    expect(rmsError(gammaOf(folder), load)).toBeLessThan(limit);
    expect(textOf(folder)).toMatch(/SIMULATED/);
  });

  test.skipIf(!python)("writes a file that scikit-rf reads to the same values", () => {
    const folder = scratchFolder();
    standwave(folder, "measure", "--simulate", "air", "-o", "out.s1p");
    const script =
      "import json, sys, skrf\nn = skrf.Network(sys.argv[1])\ns = n.s[:, 0, 0]\nprint(json.dumps([n.f.round(3).tolist(), s.real.tolist(), s.imag.tolist()]))";
    const { frequencies, re, im } = gammaOf(folder);
    expect(runPython(python, script, join(folder, "out.s1p"))).toEqual([[...frequencies], [...re], [...im]]);
  });
});

test("every command has help with an example", async () => {
  const commands = [
    ...standwave(".", "--help")
      .stdout.split("Commands:")[1]
      .matchAll(/^ {2}([a-z-]+) \[options\]/gm),
  ].map(([, name]) => name);
  expect(commands).toEqual(expect.arrayContaining(["estimate", "correct", "inspect", "measure", "serve"]));
  for (const name of commands)
    expect(await inProcess(".", name, "--help")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(`Examples?:\n +standwave ${name}`),
    });
});

test.each([
  [[]],
  [["nonsense"]],
  [["estimate"]],
  [[...ESTIMATE, "--correction", "best"]],
  [[...ESTIMATE, "--waveguide", "WR-91"]],
  [["measure", "-o", "a.s1p"]],
  [["serve", "--port", "x"]],
])("%j is bad usage", async (args) =>
  expect(await inProcess(scratchFolder(), ...args)).toMatchObject({ status: 2, stdout: "" }),
);

test("the built command exits with the status of bad usage and of bad input", () => {
  expect([["nonsense"], ESTIMATE].map((args) => standwave(scratchFolder(), ...args).status)).toEqual([2, 1]);
});
