import { readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { writeTrace } from "../core/formats/result.ts";
import { writeSdatcv } from "../core/formats/sdatcv.ts";
import { writeUncertainty } from "../core/formats/uncertainty.ts";
import { fitMaterial } from "../core/index.ts";
import { traceOf } from "../core/network/trace.ts";
import { scratchFolder, standwave } from "../testing/files.ts";
import { filledLine, relaxing } from "../testing/layers.ts";
import { linearGrid } from "../core/network/grid.ts";

const gammaOf = (behind) => traceOf(linearGrid(1e9, 6e9, 51), filledLine([[12, 2.1, 0.02]], behind, Infinity));
const SAMPLE = ["--fixture", "filled", "--waveguide", "tem", "--layer", "fit:fit"];

test("material fits two files together, as standwave/core does, and an uncertainty file replaces the assumption", () => {
  const stated = {
    ...gammaOf(0),
    covariance: new Float64Array(153).map((_, i) => (i % 3 === 1 ? 0 : 0.03 ** 2)),
    quality: new Uint8Array(51),
  };
  const files = {
    "a.s1p": writeTrace(gammaOf(0), 50, []),
    "b.s1p": writeTrace(gammaOf(-1), 50, []),
    "a.csv": writeUncertainty(stated),
    "a.sdatcv": writeSdatcv(stated, 50, () => {}),
  };
  const folder = scratchFolder(files);
  const run = (...args) => standwave(folder, "material", ...args, ...SAMPLE);

  const both = JSON.parse(run("a.s1p", "b.s1p", "--backing", "match", "--backing", "short", "--json").stdout);
  expect(both.layers).toMatchObject([
    { thickness: expect.closeTo(0.012, 5), permittivity: expect.closeTo(2.1, 2), lossTangent: expect.closeTo(0.02, 3) },
  ]);
  const options = { fixture: "filled", waveguide: "tem", layers: ["fit:fit"], backing: ["match", "short"] };
  expect(
    fitMaterial([{ name: "a.s1p", content: files["a.s1p"] }, gammaOf(-1)], options).layers[0].permittivity,
  ).toBeCloseTo(both.layers[0].permittivity, 6);

  const [assumed, given] = [[], ["--uncertainty", "a.csv"]].map(
    (flags) => run("a.s1p", "--backing", "match", ...flags).stdout,
  );
  expect(assumed).toMatch(/Layer 1 +12\.0\d* ± .*No uncertainty came with the trace/s);
  const reach = (text) => Number(/± ([\d.]+)/.exec(text)[1]);
  expect(reach(given) / reach(assumed)).toBeGreaterThan(3);
  // A file's own covariance counts as an uncertainty file does.
  const own = JSON.parse(run("a.sdatcv", "--backing", "match", "--json").stdout);
  const [byLibrary, byArrays] = [
    { name: "a.sdatcv", content: files["a.sdatcv"] },
    { ...stated, quality: undefined },
  ].map((sweep) => fitMaterial(sweep, { ...options, backing: "match" }).layers[0].uncertainty.thickness);
  expect(own.layers[0].uncertainty.thickness / byArrays).toBeCloseTo(1, 2);
  expect(byLibrary / byArrays).toBeCloseTo(1, 2);
  expect(run("b.s1p", "--backing", "wood")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("not a backing"),
  });
});

test("-o saves a liquid's permittivity against frequency, and says how it was made", () => {
  const epsilon = relaxing(5.6, [[27, 3.1]]);
  const text = writeTrace(traceOf(linearGrid(1e9, 6e9, 21), filledLine([[10, epsilon]], 0, Infinity)), 50, []);
  const folder = scratchFolder({ "a.s1p": text });
  const run = (...args) => standwave(folder, "material", "a.s1p", ...SAMPLE.with(-1, "10mm:fit"), ...args);
  expect(run("--backing", "match", "-o", "out.csv").stdout).toMatch(/Debye fit of layer 1 +32\.6 ± /);
  const { data } = Papa.parse(readFileSync(join(folder, "out.csv"), "utf8"), {
    header: true,
    dynamicTyping: true,
    skipEmptyLines: true,
  });
  expect(data).toHaveLength(21);
  for (const row of data) {
    const { re, im } = epsilon(row["Frequency (Hz)"]);
    const near = { Permittivity: re, "Loss factor": -im, "Loss tangent": -im / re, "Fitted permittivity": re };
    for (const [name, value] of Object.entries(near))
      expect(Math.abs(row[name] - value)).toBeLessThan(row[`u(${name})`]);
  }
  expect(data[0].Origin).toMatch(
    /Layers: 10mm:fit.*filled, in tem.*a\.s1p, backed by match.*dispersive.*smooth error is assumed/,
  );
  expect(run("--backing", "match", "-o", "a.s1p").stderr).toContain("one of the inputs");
  expect(
    standwave(folder, "material", "a.s1p", ...SAMPLE.with(-1, "1mm:fit-0j"), "--backing", "short", "-o", "bad.csv"),
  ).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("THE MODEL DOES NOT FIT"),
    stderr: expect.stringContaining("no permittivity to save"),
  });
});
