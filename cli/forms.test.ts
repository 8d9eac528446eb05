// Each command takes every form of what it reads.
import { spawnSync } from "node:child_process";
import { closeSync, existsSync, openSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeSystem } from "../core/formats/system.ts";
import { complex, div, add, mul, ONE, sub } from "../core/math/complex.ts";
import { traceOf, valueAt } from "../core/network/trace.ts";
import { workbookOf, zipOf } from "../testing/archives.ts";
import { TRACE_FORMS } from "../testing/file-forms.ts";
import { scratchFolder, STANDWAVE, standwave } from "../testing/files.ts";
import { makeReadings, makeSystem, spiral, worstError, X_BAND } from "../testing/forward.ts";
import { asCsv, slottedLine } from "../testing/slotted-line.ts";
import { gammaIn } from "../testing/traces.ts";

const frequencies = X_BAND(5);
const truth = spiral(frequencies, 0.4);
const pointsOf = (trace) => Array.from(frequencies, (hertz, point) => ({ hertz, ...valueAt(trace, point) }));
const resultIn = (folder) => readFileSync(join(folder, "out.s1p"), "utf8");

test("a workbook and a zip of files named by bias give the true Γ, and nothing is unpacked to disk", () => {
  const system = makeSystem({ frequencies, states: 7 });
  const biases = ["-1V", "-400mV", "0V", "0p5V", "900mV", "1.2V", "10V"];
  const { values } = makeReadings(system, truth);
  const rows = Array.from(frequencies, (hertz, point) => [hertz / 1e6, ...values.subarray(7 * point, 7 * point + 7)]);
  const folder = scratchFolder({
    "in/bench.zip": zipOf(
      Object.fromEntries(writeSystem(system).map(({ text }, state) => [`../vna/${biases[state]}.s3p`, text])),
    ),
    "in/run.xlsx": workbookOf({ Run: [["f (MHz)", ...biases], ...rows] }),
  });
  const { status, stderr } = standwave(
    folder,
    "estimate",
    "in/run.xlsx",
    "--system",
    "in/bench.zip",
    "--reading-unit",
    "V",
    "-o",
    "out.s1p",
  );
  expect([status, stderr]).toEqual([0, expect.stringContaining("-1V.s3p, -400mV.s3p, 0V.s3p, 0p5V.s3p")]);
  expect(worstError(gammaIn(resultIn(folder)), truth)).toBeLessThan(1e-6);
  expect(readdirSync(folder, { recursive: true })).toHaveLength(4);
  expect(standwave(folder, "inspect", "in/bench.zip").stdout).toContain("State 4: 0p5V.s3p");
});

test("a 75 Ω bench is corrected by an open, and by a definition that was saved at 50 Ω", () => {
  const seen = (gamma) =>
    add(complex(0.05, -0.02), div(mul(complex(0.7, 0.5), gamma), sub(ONE, mul(complex(0.1, 0.1), gamma))));
  const file = (ohms, valueOf) =>
    `# Hz S RI R ${ohms}\n${pointsOf(traceOf(frequencies, (_, point) => valueOf(point)))
      .map(({ hertz, re, im }) => `${hertz} ${re} ${im}\n`)
      .join("")}`;
  const raw = (re) => file(75, () => seen(complex(re)));
  const folder = scratchFolder({
    "device.s1p": file(75, (point) => seen(valueAt(truth, point))),
    "a.s1p": raw(1),
    "b.s1p": raw(0),
    // 150 Ω reflects 1/3 on 75 Ω, and 1/2 on 50 Ω.
    "c.s1p": raw(1 / 3),
    "150.s1p": file(50, () => complex(0.5)),
  });
  const standards = ["a.s1p=open", "b.s1p=match", "c.s1p=150.s1p"].flatMap((each) => ["--standard", each]);
  const correct = (guide) =>
    standwave(folder, "correct", "device.s1p", ...standards, "--waveguide", guide, "-o", "out.s1p");
  expect(correct("WR-90").stderr).toMatch(/radiates/);
  expect(correct("tem").stderr).toMatch(/renormalized from 50 Ω/);
  expect(resultIn(folder)).toMatch(/^# .* R 75$/m);
  expect(worstError(gammaIn(resultIn(folder)), truth)).toBeLessThan(1e-9);
});

test("report and compare take a maker's files, and the report carries Touchstone", () => {
  const folder = scratchFolder({
    "pna.csv": TRACE_FORMS.Keysight(pointsOf(truth)),
    DATA: TRACE_FORMS["CITIfile with a list"](pointsOf(spiral(frequencies, 0.8))),
  });
  expect(standwave(folder, "compare", "DATA", "--reference", "pna.csv").stdout).toMatch(/^DATA +0\.4000 +0\.0000/m);
  expect(standwave(folder, "report", "pna.csv", "-o", "out.html").status).toBe(0);
  const [, name, data] = /download="([^"]*)" href="data:[^,]*,([^"]*)"/.exec(
    readFileSync(join(folder, "out.html"), "utf8"),
  );
  expect(name).toBe("pna.s1p");
  expect(worstError(gammaIn(decodeURIComponent(data)), truth)).toBeLessThan(1e-9);
});

test("slotted-line takes the load and the short from one table, in microamperes", () => {
  const [load, short] = [complex(0.3, -0.2), complex(-1)].map((gamma) => slottedLine(gamma));
  const rows = load.map(([position, reading], i) => [position, short[i][1], reading]);
  const folder = scratchFolder({
    "both.csv": ["Position (mm),Short (µA),Horn (µA)", ...rows].join("\n"),
    "one.csv": asCsv(load),
  });
  const { re, im } = JSON.parse(standwave(folder, "slotted-line", "both.csv", "--json").stdout);
  expect(Math.hypot(re - 0.3, im + 0.2)).toBeLessThan(0.02);
  expect(standwave(folder, "slotted-line", "one.csv")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/--short/),
  });
});

test.skipIf(!existsSync("/dev/full"))("a standard output that is full is named as the cause", () => {
  const folder = scratchFolder({ "a.s1p": "# GHz S RI R 50\n1 0.1 0\n" });
  const full = openSync("/dev/full", "w");
  const result = spawnSync(process.execPath, [STANDWAVE, "inspect", "a.s1p"], {
    cwd: folder,
    encoding: "utf8",
    stdio: ["ignore", full, "pipe"],
  });
  closeSync(full);
  expect(result).toMatchObject({
    status: 1,
    stderr: "standwave: standard output: the disk is full; make room and try again\n",
  });
});
