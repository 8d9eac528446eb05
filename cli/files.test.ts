// Files as people save them, through the built command; and files past the limits.
import { readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { writeReadings } from "../core/formats/readings/write.ts";
import { writeSystem } from "../core/formats/system.ts";
import { gammaIn } from "../testing/traces.ts";
import { LIMITS } from "../core/limits.ts";
import { openReadings, openTrace } from "../station/ground/inputs.ts";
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

test("an ambiguous heading is refused until each flag that the message names is given", () => {
  const text = writeReadings(device)
    .replace(/ \((GHz|V)\)/g, "")
    .replace("State 3", "State 2");
  const folder = scratchFolder({ ...benchFiles(system, {}), "r.csv": text });
  const inspect = (...flags) => standwave(folder, "inspect", "r.csv", ...flags);
  const estimate = (...flags) =>
    standwave(folder, "estimate", "r.csv", "--system", "system", "-o", "out.s1p", ...flags);
  const flags = [];
  for (const [command, ...flag] of [
    [inspect, "--states-by-position"],
    [estimate, "--reading-unit", "V"],
    [inspect, "--frequency-unit", "GHz"],
  ]) {
    expect(command(...flags)).toMatchObject({ status: 1, stderr: expect.stringContaining(flag[0]) });
    flags.push(...flag);
  }
  expect([inspect(...flags).status, estimate(...flags).status]).toEqual([0, 0]);
  expect(errorOf(folder, "out.s1p")).toBeLessThan(1e-6);
});

describe("the limits", () => {
  const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i + 1)).join("\n");
  const heading = (states) => `Frequency (Hz),${lines(states, (k) => `State ${k} (V)`).replaceAll("\n", ",")}`;
  const sheet = (points, states) => `${heading(states)}\n${lines(points, (hertz) => hertz + ",1".repeat(states))}`;
  const onePort = (points) => `# Hz S RI\n${lines(points, (hertz) => `${hertz} 0 1`)}`;
  /** As the commands open a file. */
  const open = (name, content) =>
    (name.endsWith(".csv") ? openReadings : openTrace)(join(scratchFolder({ [name]: content }), name), collector());

  test("are themselves accepted", async () => {
    expect((await open("a.s1p", onePort(LIMITS.points))).gamma.frequencies).toHaveLength(200_001);
    expect((await open("a.csv", sheet(2, LIMITS.states))).states).toBe(256);
  });

  test.each([
    ["200,001 frequencies", "a.s1p", () => onePort(LIMITS.points + 1)],
    ["200,001 frequencies", "a.csv", () => sheet(LIMITS.points + 1, 3)],
    ["256 states", "a.csv", () => sheet(2, LIMITS.states + 1)],
    ["4,000,000 readings", "a.csv", () => sheet(20_001, 200)],
    ["1,048,576 characters", "a.s1p", () => "1 ".repeat(2 ** 20)],
  ])("refuse more than %s in %s", (limit, name, text) =>
    expect(open(name, text())).rejects.toThrow(`at most ${limit}`),
  );

  test("are checked in a huge file's ASCII, and what passes is read in its own encoding", async () => {
    const padding = `# ${"-".repeat(60_000)}\r\n`.repeat(420);
    const huge = (points) => Buffer.from(`\ufeff${sheet(points, 3).replaceAll("(V)", "(µV)")}\n${padding}`, "utf16le");
    await expect(open("a.csv", huge(LIMITS.points + 1))).rejects.toThrow("at most 200,001");
    expect((await open("a.csv", huge(2))).values).toEqual(new Float64Array(6).fill(1e-6));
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
