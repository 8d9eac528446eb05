// Files as people save them, and files past the limits, through the built command.
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeReadings } from "../core/formats/readings/write.ts";
import { writeSystem } from "../core/formats/system.ts";
import { gammaIn } from "../testing/traces.ts";
import { LIMITS } from "../core/limits.ts";
import { openReadings } from "../station/ground/inputs.ts";
import { benchFiles } from "../testing/bench-files.ts";
import { scratchFolder, standwave } from "../testing/files.ts";
import { collector, constant, makeReadings, makeSystem, spiral, worstError, X_BAND } from "../testing/forward.ts";

const frequencies = X_BAND(5);
const system = makeSystem({ frequencies });
const truth = spiral(frequencies, 0.4);
const [device, match] = [truth, constant(frequencies, 0)].map((gamma) => makeReadings(system, gamma));

function errorOf(folder, name) {
  return worstError(gammaIn(readFileSync(join(folder, name), "utf8")), truth);
}

/** As a German spreadsheet saves it: a title, MHz and µV, the states last to first, and falling frequencies. */
function resaved({ frequencies, states, values }) {
  const order = Array.from({ length: states }, (_, i) => states - 1 - i);
  const rows = Array.from(frequencies, (hertz, point) =>
    [hertz / 1e6, ...order.map((state) => values[point * states + state] * 1e6)].join(";").replaceAll(".", ","),
  );
  const heading = ["FREQ [MHz]", ...order.map((state) => `"state ${state + 1} [µV]"`)].join(";");
  return ["Messung für Horn 3", ";;", heading, ...rows.reverse(), ";;"].join(";\r\n");
}

test("a bench saved by other programs, under awkward names, gives the clean files' result", () => {
  const folder = scratchFolder({
    ...Object.fromEntries(
      writeSystem(system).map(({ name, text }) => [`Prüf stand/${name.toUpperCase()}`, text.replaceAll("\n", "\r")]),
    ),
    "Prüf stand/notes.txt": "torque 0.9 N·m",
    "Prüf stand/coupler.s3p": "not a state",
    "horn a=3.csv": Buffer.from(`\ufeff${resaved(device)}`, "utf16le"),
    "Γ=0 é.csv": Buffer.from(resaved(match), "latin1"),
  });
  const args = ["horn a=3.csv", "--system", "Prüf stand", "--standard", "Γ=0 é.csv=match", "-o", "out é.s1p"];
  const { status, stderr } = standwave(folder, "estimate", ...args);
  expect([status, stderr]).toEqual([0, expect.stringContaining("coupler.s3p")]);
  expect(errorOf(folder, "out é.s1p")).toBeLessThan(1e-6);
});

test.each([
  [/ \(GHz\)/, "", ["--frequency-unit", "GHz"]],
  [/ \(V\)/g, "", ["--reading-unit", "V"]],
  [/State 3 /, "State 2 ", ["--states-by-position"]],
])("a heading with %s changed names the flag that settles it", (from, to, flag) => {
  const folder = scratchFolder({ ...benchFiles(system, {}), "r.csv": writeReadings(device).replace(from, to) });
  for (const command of [
    ["inspect", "r.csv"],
    ["estimate", "r.csv", "--system", "system", "-o", "out.s1p"],
  ]) {
    expect(standwave(folder, ...command)).toMatchObject({ status: 1, stderr: expect.stringContaining(flag[0]) });
    expect(standwave(folder, ...command, ...flag).status).toBe(0);
  }
  expect(errorOf(folder, "out.s1p")).toBeLessThan(1e-6);
});

describe("the limits", () => {
  const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i + 1)).join("\n");
  const heading = (states) => `Frequency (Hz),${lines(states, (k) => `State ${k} (V)`).replaceAll("\n", ",")}`;
  const sheet = (points, states) => `${heading(states)}\n${lines(points, (hertz) => hertz + ",1".repeat(states))}`;
  const onePort = (points) => `# Hz S RI\n${lines(points, (hertz) => `${hertz} 0 1`)}`;
  const inspect = (name, text) => standwave(scratchFolder({ [name]: text }), "inspect", name);

  test("are themselves accepted", () => {
    expect(inspect("a.s1p", onePort(LIMITS.points)).stdout).toMatch(/200,?001 points/);
    expect(inspect("a.csv", sheet(2, LIMITS.states)).stdout).toMatch(/256 states/);
  });

  test.each([
    ["200,001 frequencies", "a.s1p", () => onePort(LIMITS.points + 1)],
    ["200,001 frequencies", "a.csv", () => sheet(LIMITS.points + 1, 3)],
    ["256 states", "a.csv", () => sheet(2, LIMITS.states + 1)],
    ["4,000,000 readings", "a.csv", () => sheet(20_001, 200)],
    ["1,048,576 characters", "a.s1p", () => "1 ".repeat(2 ** 20)],
  ])("refuse more than %s in %s", (limit, name, text) => {
    expect(inspect(name, text())).toMatchObject({ status: 1, stderr: expect.stringContaining(`at most ${limit}`) });
  });

  test("are checked in a huge file's ASCII, and what passes is read in its own encoding", () => {
    const padding = `# ${"-".repeat(60_000)}\r\n`.repeat(420);
    const huge = (points) => Buffer.from(`\ufeff${sheet(points, 3).replaceAll("(V)", "(µV)")}\n${padding}`, "utf16le");
    expect(inspect("a.csv", huge(LIMITS.points + 1)).stderr).toContain("at most 200,001");
    const folder = scratchFolder({ "a.csv": huge(2) });
    return expect(openReadings(join(folder, "a.csv"), collector())).resolves.toMatchObject({
      values: new Float64Array(6).fill(1e-6),
    });
  });

  test("refuse a larger file", () => {
    const folder = scratchFolder({ "a.s1p": "" });
    truncateSync(join(folder, "a.s1p"), LIMITS.fileBytes + 1);
    expect(standwave(folder, "inspect", "a.s1p")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("a.s1p: the file is over 200 MB"),
    });
  });
});
