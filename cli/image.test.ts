import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { scratchFolder, standwave } from "../testing/files.ts";
import { findPython, runPython } from "../testing/python.ts";
import { rayScan, scanCsv, scanFiles, scanRows } from "../testing/ray-scan.ts";

const VOID = { x: 0.0162, y: 0.027, depth: 0.009 };
const SCAN = rayScan({ columns: 21, standoff: 0.01, permittivity: 3.8, reflectors: [{ ...VOID, size: 0.03 }] });
const THROUGH = ["--standoff", "10mm", "--permittivity", "3.8", "--depth", "20mm"];
const NEAR_VOID = Object.fromEntries(Object.entries(VOID).map(([name, metres]) => [name, expect.closeTo(metres, 3)]));
const python = findPython("numpy");

test("a table and a folder of Touchstone files each show the void", () => {
  const files = Object.entries(scanFiles(SCAN)).map(([name, text]) => [`panel/${name}`, text]);
  const folder = scratchFolder({ "panel.csv": scanCsv(scanRows(SCAN)), ...Object.fromEntries(files) });
  for (const path of ["panel.csv", "panel"]) {
    const { stdout, stderr } = standwave(folder, "image", path, ...THROUGH, "--json");
    expect(stderr).toBe("");
    expect(JSON.parse(stdout).peaks).toMatchObject([NEAR_VOID]);
  }
  expect(standwave(folder, "image", files[0][0], ...THROUGH).stderr).toMatch(/one position; give the folder/);
});

test("the volume's CSV says how it was made, and which pixel was missing", () => {
  const folder = scratchFolder({ "panel.csv": scanCsv(scanRows(SCAN).filter(([x, y]) => x !== 1.8 || y !== 0)) });
  const { stdout, stderr } = standwave(folder, "image", "panel.csv", ...THROUGH, "-o", "out.csv");
  expect(stderr).toMatch(/1 of 525 pixels is missing, at x = 1.8 mm, y = 0 mm/);
  expect(stdout).toMatch(/\n1 +16.2 +27.0 +[89]\.\d/);
  const [, first, second] = readFileSync(join(folder, "out.csv"), "utf8").split("\n");
  expect([first, second]).toEqual([
    expect.stringMatching(/stand-off of 10 mm/),
    expect.stringMatching(/^1.8,0,0,.*,missing/),
  ]);
  expect(standwave(folder, "image", "panel.csv", ...THROUGH, "-o", "panel.csv").stderr).toMatch(/one of the inputs/);
});

test.skipIf(!python)("NumPy opens the .npz, and finds the void where its axes say", () => {
  const folder = scratchFolder({ "panel.csv": scanCsv(scanRows(SCAN)) });
  standwave(folder, "image", "panel.csv", ...THROUGH, "-o", "out.npz");
  const script = `
import json, sys, numpy
a = numpy.load(sys.argv[1])
k, j, i = numpy.unravel_index(a["image"].argmax(), a["image"].shape)
g = complex(a["gamma"][2, 1, 3])
print(json.dumps(dict(x=a["x"][i], y=a["y"][j], depth=a["depth"][k], g=[g.real, g.imag], origin=bytes(a["origin"]).decode())))`;
  const at = 2 * 525 + 21 + 3;
  expect(runPython(python, script, join(folder, "out.npz"))).toEqual({
    ...NEAR_VOID,
    g: [expect.closeTo(SCAN.re[at], 5), expect.closeTo(SCAN.im[at], 5)],
    origin: expect.stringContaining("permittivity of 3.8"),
  });
});

test("the picture is brightest where the void is, with Y upwards, and the report keeps a file's name as text", () => {
  const folder = scratchFolder({ "a&b.csv": scanCsv(scanRows(SCAN)) });
  for (const output of ["out.png", "out.html"]) standwave(folder, "image", "a&b.csv", ...THROUGH, "-o", output);
  const { width, height, data, text } = decode(readFileSync(join(folder, "out.png")));
  expect(width / height).toBeCloseTo(21 / 25, 2);
  const [column, row] = [(9.5 / 21) * width, (1 - 15.5 / 25) * height].map(Math.floor);
  expect([...data.subarray(4 * (row * width + column)).slice(0, 4)]).toEqual([0xfd, 0xe7, 0x25, 255]);
  expect(text.Description).toMatch(/Each dot is 0.05625 mm/);
  expect(readFileSync(join(folder, "out.html"), "utf8")).toMatch(
    /<h1>a&#38;b.csv<\/h1>[^]*<td>16.2<\/td><td>27.0<\/td>/,
  );
});
