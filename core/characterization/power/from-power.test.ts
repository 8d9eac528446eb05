import {
  constant,
  coverage,
  makeReadings,
  makeSystem,
  rmsError,
  scattered,
  shim,
  worstError,
  X_BAND,
} from "../../../testing/forward.ts";
import { DEVICES, livedInBench } from "../../../testing/lived-in-bench.ts";
import { measureReadings } from "../../calibration/calibration.ts";
import { variancesAt } from "../../calibration/measurement.ts";
import { ignoreWarnings } from "../../errors.ts";
import { gravest } from "../../finding.ts";
import { readSystem, writeSystem } from "../../formats/system.ts";
import { polar } from "../../math/complex.ts";
import { uncertaintyOfTerms } from "../../model/system.ts";
import { linearGrid } from "../../network/grid.ts";
import { traceOf } from "../../network/trace.ts";
import { parseGuide } from "../../network/waveguide.ts";
import { inferFromPower } from "./from-power.ts";
import { slideStep } from "./slide.ts";
import { describe, expect, test } from "vitest";

const said = ({ findings }) => findings.map(({ level, message }) => `${level}: ${message}`).join("\n");
const measure = (characterization, readings, standards = []) =>
  measureReadings({ characterization, standards }, "a device", readings, ignoreWarnings).measurement;
const EVEN = [3, 6.4, 9.3, 12.9, 15.8, 19.4, 22.3, 25.9];

/** `loadsOf` is given the bench and its plate. */
function onBench(options, loadsOf) {
  const bench = livedInBench({
    points: 15,
    states: 6,
    only: ["harmonic", "knee", "lag", "flangeStep", "flangeLength", "sourceReflection", "wander"],
    ...options,
  });
  const found = inferFromPower(loadsOf(bench, bench.standard("short")), bench.characterization, ignoreWarnings);
  // By way of its files, as a user has it.
  const characterization = { ...bench.characterization, system: readSystem(writeSystem(found.system), ignoreWarnings) };
  const sweeps = DEVICES.map((name) => [measure(characterization, bench.read(name)), bench.truth(name)]);
  const mean = (figure) => sweeps.reduce((sum, [got, truth]) => sum + figure(got, truth), 0) / sweeps.length;
  return { ...found, bench, characterization, sweeps, error: mean(rmsError), covered: mean(coverage) };
}

test.each([
  ["WR-90", X_BAND(13)],
  ["tem", linearGrid(2e9, 18e9, 21)],
])("an exact bench in %s is found from a lossy slide that is moved as it is told", (name, frequencies) => {
  const [guide, system] = [parseGuide(name), makeSystem({ frequencies, states: 4 })];
  const beta = (hertz) =>
    Math.sqrt(((2 * Math.PI * hertz) / 299792458) ** 2 - (guide.width ? (Math.PI / guide.width) ** 2 : 0));
  let depth = 0;
  const depths = Array.from(
    { length: 10 },
    (_, i) => (depth += slideStep(guide, frequencies[0], frequencies.at(-1), i + 1)),
  );
  const loads = [
    { name: "plate", load: { kind: "short" }, readings: makeReadings(system, constant(frequencies, -1)) },
    ...depths.map((each) => ({
      name: "slide",
      load: { kind: "slide" },
      readings: makeReadings(
        system,
        traceOf(frequencies, (hertz) => polar(-0.97, -2 * beta(hertz) * each)),
      ),
    })),
  ];
  const found = inferFromPower(loads, { guide }, ignoreWarnings);
  expect(said(found)).not.toMatch(/fail|warning/);
  expect(found.lengths.slice(1)).toEqual(depths.map((each) => expect.closeTo(each, 5)));
  expect(found.system.inPlace.slideSize).toBeCloseTo(0.97, 3);
  const device = scattered(frequencies, 3, 0.9);
  expect(worstError(measure({ system: found.system }, makeReadings(system, device)), device)).toBeLessThan(2e-3);
});

test.each([
  [1, "x", (depths) => depths],
  [2, "ka", (depths) => depths],
  [3, "x", (depths) => depths.toReversed()],
  [4, "x", (depths) => depths.map((depth) => 60 + 2.3 * depth)],
])("lived-in bench %i at %s band is measured to its stated uncertainty", (seed, band, arrange) => {
  let depths;
  const found = onBench({ seed, band }, (bench, plate) => [
    plate,
    ...bench.slide((depths = arrange(bench.unevenDepths(8)))),
  ]);
  expect(gravest(found.findings)).not.toBe("fail");
  depths.forEach((depth, i) => expect(Math.abs(found.lengths[i + 1] / found.bench.metres - depth)).toBeLessThan(0.1));
  expect(found.error).toBeLessThan(0.015);
  expect(found.covered).toBeGreaterThan(0.88);
  const variances = variancesAt(found.sweeps[0][0], 7);
  expect([variances.vna, variances.system > 0]).toEqual([undefined, true]);
});

test("a later plate finds how the bench's phase has drifted since", () => {
  const { characterization } = onBench({ seed: 5 }, (bench, plate) => [plate, ...bench.slide(EVEN)]);
  const warm = livedInBench({
    seed: 5,
    points: 15,
    states: 6,
    only: ["harmonic", "knee", "lag", "sourceReflection"],
    sizes: { warmPhase: 0.03 },
  });
  const errorWith = (standards) =>
    rmsError(measure(characterization, warm.read("other shim"), standards), warm.truth("other shim"));
  expect(errorWith([])).toBeGreaterThan(0.04);
  expect(errorWith([warm.standard("short")])).toBeLessThan(0.015);
});

test("known loads and a micrometer's readings narrow the uncertainty, and one wrong reading is named", () => {
  const widest = ({
    system: {
      inPlace: { uncertainty },
    },
  }) => Math.max(...uncertainty.own.map((_, at) => uncertaintyOfTerms(uncertainty, at, [0, 1, 2, 3, 4, 5])));
  const few = EVEN.slice(0, 6);
  const plain = onBench({ seed: 6 }, (bench, plate) => [plate, ...bench.slide(few)]);
  const more = onBench({ seed: 6 }, (bench, plate) => [
    plate,
    ...bench.slide(few),
    bench.standard("match"),
    bench.standard("shim"),
  ]);
  expect(widest(more)).toBeLessThan(0.9 * widest(plain));
  // The micrometer counts down from 50 mm.
  const read = (wrong) =>
    onBench({ seed: 6 }, (bench, plate) => [
      plate,
      ...bench
        .slide(few)
        .map((each, i) => ({ ...each, load: { kind: "slide", depth: (50 - few[i] + (i === 2 ? wrong : 0)) / 1e3 } })),
    ]);
  expect(widest(read(0))).toBeLessThanOrEqual(widest(plain));
  const typo = read(1);
  expect(said(typo)).toMatch(/warning: slide 3 lies (0\.9|1).* mm from where its micrometer/);
  expect(typo.error).toBeLessThan(0.015);
});

test("a shim's stated length is refined, and not trusted", () => {
  const frequencies = X_BAND(13);
  const system = makeSystem({ frequencies, states: 7 });
  const read = (gamma, seed) => makeReadings(system, gamma, { noise: 5e-4, seed });
  const loads = [
    { name: "match", load: { kind: "match" }, readings: read(constant(frequencies, 0), 1) },
    { name: "plate", load: { kind: "short" }, readings: read(constant(frequencies, -1), 2) },
    ...[3, 5, 9, 12].map((mm) => ({
      name: `${mm}.csv`,
      load: { kind: "shim", length: mm / 1e3 },
      readings: read(shim(frequencies, (mm === 5 ? 5.3 : mm) / 1e3), mm),
    })),
  ];
  const found = inferFromPower(loads, { guide: parseGuide("WR-90") }, ignoreWarnings);
  expect(said(found)).toMatch(/warning: shim:5mm reads as 5\.(29|3|31) mm/);
  const device = scattered(frequencies, 3, 0.9);
  expect(rmsError(measure({ system: found.system }, makeReadings(system, device)), device)).toBeLessThan(0.004);
});

describe("never a confident wrong system", () => {
  test.each([
    ["too little travel", [1, 1.5, 2, 2.6, 3, 3.5, 4.1, 4.5], /fail: .* at 8\.2 GHz to .*travelled too little/],
    // Half a guide wavelength is 15 mm at 11.98 GHz.
    [
      "positions that coincide",
      [5, 10, 15, 20, 25, 30, 35, 40],
      /(fail|warning): .* at .*11\.98 GHz.*positions coincide/,
    ],
  ])("%s is said, with its band, and shows in the uncertainty", (_, depths, message) => {
    const found = onBench({ seed: 7, points: 41, states: 4 }, (bench, plate) => [plate, ...bench.slide(depths)]);
    expect(said(found)).toMatch(message);
    expect(found.covered).toBeGreaterThan(0.85);
  });

  test("a peak of uncertainty between the fitted points is not missed", () => {
    const { sweeps } = onBench({ seed: 8, points: 401, states: 4 }, (bench, plate) => [
      plate,
      ...bench.slide([5, 10, 15, 20, 25, 30, 35, 40]),
    ]);
    const [got] = sweeps[0];
    const at = got.frequencies.findIndex((hertz) => hertz > 9.955e9);
    expect(variancesAt(got, at).system).toBeGreaterThan(30 * variancesAt(got, at + 60).system);
  });

  test.each([
    [
      "a position that moved",
      (bench, plate) => [plate, ...bench.slide(EVEN.with(3, (hertz) => (hertz > 10e9 ? 14 : 12.9)))],
      /fail: .*slide 4/,
    ],
    ...[0, 3, 7].map((at) => [
      `the plate in the place of position ${at + 1}`,
      (bench, plate) => {
        const slides = bench.slide(EVEN);
        return [
          { ...plate, readings: slides[at].readings },
          ...slides.with(at, { ...slides[at], readings: plate.readings }),
        ];
      },
      new RegExp(`fail: .*swapped; measure short and slide ${at + 1} again`),
    ]),
  ])("%s fails", (_, loadsOf, message) => {
    expect(said(onBench({ seed: 9 }, loadsOf))).toMatch(message);
  });

  test.each([
    [(bench, plate) => [plate, ...bench.slide(EVEN.slice(0, 4))], {}, /too few positions: 4 .* measure 1 more/],
    [(bench) => bench.slide(EVEN), {}, /add the flat plate/],
    [(bench, plate) => [plate, ...bench.slide(EVEN)], { points: 3 }, /only across a band/],
  ])("what cannot work is refused: %#", (loadsOf, options, message) => {
    expect(() => onBench(options, loadsOf)).toThrow(message);
  });
});
