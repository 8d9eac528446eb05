import { expect, test } from "vitest";
import {
  collector,
  constant,
  coverage,
  detectorWave,
  errors,
  fileLoad,
  makeReadings,
  makeSystem,
  rmsError,
  shim,
  spiral,
  worstError,
  X_BAND,
} from "../../testing/forward.ts";
import { characterize } from "../characterization/characterize.ts";
import { Quality } from "../estimation/quality.ts";
import { add, complex, div, mul, ONE, polar, scale, sub, ZERO } from "../math/complex.ts";
import { seededRandom } from "../math/random.ts";
import { traceOf, valueAt } from "../network/trace.ts";
import { parseGuide } from "../network/waveguide.ts";
import { requireNamedLoad } from "../standards/load.ts";
import { measureReadings } from "./calibration.ts";
import { correctTrace } from "./correct-trace.ts";
import { findSlidingLoad } from "./sliding-load.ts";

const [GRID, guide] = [X_BAND(21), parseGuide("WR-90")];
const DEPTHS = [0, 3, 7, 12, 17];
const device = spiral(GRID, 0.1);

const sized = (trace, size) => traceOf(trace.frequencies, (_, point) => scale(valueAt(trace, point), size));
const positionsAt = (depths, size = 0.05, grid = GRID) => depths.map((mm) => sized(shim(grid, mm * 1e-3), size));

/** Through a poor reflectometer. */
const raw = (gamma, noise = 0, random = seededRandom(1)) =>
  traceOf(gamma.frequencies, (hertz, point) => {
    const value = valueAt(gamma, point);
    const back = div(mul(polar(0.7, -hertz * 3e-9), value), sub(ONE, mul(polar(0.4, hertz * 1e-9), value)));
    return add(add(polar(0.1, hertz * 2e-9), back), complex(noise * random.normal(), noise * random.normal()));
  });

const withReflects = (positions, name = "sliding-load") => [
  ["short", shim(GRID, 0)],
  ["shim:9mm", shim(GRID, 9e-3)],
  ...positions.map((gamma) => [name, gamma]),
];

function correct(loads, warn = collector(), noise = 0) {
  const random = seededRandom(2);
  const standards = loads.map(([name, gamma]) => ({
    raw: fileLoad(raw(gamma, noise, random), name),
    load: requireNamedLoad(name),
  }));
  return correctTrace(fileLoad(raw(device)), standards, guide, warn);
}

test("the circle's centre is the match, with no bias from the source match", () => {
  // The raw circle's own centre would be 0.2² × 0.4 off.
  expect(worstError(correct(withReflects(positionsAt(DEPTHS, 0.2))), device)).toBeLessThan(2e-5);
});

test("the centre's stated uncertainty covers its error", () => {
  const [grid, random] = [X_BAND(401), seededRandom(3)];
  const positions = positionsAt([0, 2, 4, 7, 9], 0.05, grid);
  const others = [0, 9e-3].map((length) => ({ name: "", known: shim(grid, length), seen: raw(shim(grid, length)) }));
  // The first position's own noise is no error of the centre.
  const seen = positions.map((gamma) => raw(gamma, 1e-3, random));
  const { gamma, covariance, unusable } = findSlidingLoad(seen, others, collector());
  const first = correctTrace(
    fileLoad(seen[0]),
    [...others, { known: constant(grid, 0), seen: raw(constant(grid, 0)) }].map(({ known, seen }) => ({
      raw: fileLoad(seen),
      load: fileLoad(known),
    })),
    guide,
    collector(),
  );
  expect(unusable).toEqual([]);
  expect(coverage({ ...gamma, covariance }, first)).toBeGreaterThan(0.93);
  expect(coverage({ ...gamma, covariance: covariance.map((value) => value / 4) }, first)).toBeLessThan(0.7);
});

test("only the frequencies at which the positions coincide are flagged", () => {
  // Half a guide wavelength at 10.3 GHz is 18.87 mm.
  const warn = collector();
  const result = correct(withReflects(positionsAt([0, 18.87, 37.74, 56.61])), warn);
  expect([...result.quality.keys()].filter((point) => result.quality[point] === Quality["bad-standard"])).toEqual([
    9, 10, 11,
  ]);
  expect(errors(result, device).filter((error, point) => !result.quality[point] && error > 1e-5)).toEqual([]);
  expect(warn.warnings).toEqual([expect.stringMatching(/10.09 GHz to 10.51 GHz.*too close together/)]);
});

test.each([
  [positionsAt([0, 5]), 0, /at least three positions, and has 2/],
  [positionsAt([0, 0.3, 0.6, 1, 1.2]), 0, /too close together/],
  [positionsAt([4, 4, 4, 4, 4]), 0, /move the load/],
  [positionsAt([4, 4, 4, 4, 4]), 1e-3, /move the load/],
  [[...positionsAt([0, 3, 7, 12]), shim(GRID, 0)], 0, /each sweep is of the sliding load/],
])("positions that fix no centre are refused (%#)", (positions, noise, message) => {
  expect(() => correct(withReflects(positions), collector(), noise)).toThrow(message);
});

test("positions that are given as one match are said to disagree, and true repeats are not", () => {
  expect(correct(withReflects(positionsAt(DEPTHS, 0.01), "match")).disagreement).toMatch(/give each as sliding-load/);
  expect(correct(withReflects(positionsAt([0, 0, 0], 0), "match"), collector(), 1e-3).disagreement).toBeUndefined();
});

const system = makeSystem();
const read = (gamma, seed) => makeReadings(system, gamma, { noise: 2e-4, seed });
const standardsOf = (loads) =>
  loads.map(([name, gamma], i) => ({ name, load: requireNamedLoad(name), readings: read(gamma, i + 2) }));

function estimate(standards, mode, warn = collector(), input = {}) {
  const characterization = { system: makeSystem({ mismatch: 0.075 }), guide };
  return measureReadings({ characterization, standards, mode, ...input }, "device", read(device, 1), warn).measurement;
}

test.each(["fit", "three-term"])("under %s, a sliding load does as well as a perfect match", (mode) => {
  const perfect = rmsError(estimate(standardsOf(withReflects([constant(GRID, 0)], "match")), mode), device);
  const result = estimate(standardsOf(withReflects(positionsAt(DEPTHS))), mode);
  expect(rmsError(result, device)).toBeLessThan(perfect + 5e-4);
  expect([...result.quality].filter(Boolean)).toEqual([]);
});

test.each(["fit", "three-term", "scale"])("under %s, only the points with no centre are flagged", (mode) => {
  const { quality } = estimate(standardsOf(withReflects(positionsAt([0, 18.87, 37.74, 56.61]))), mode);
  expect([...quality.keys()].filter((point) => quality[point])).toEqual([9, 10, 11]);
});

test("readings that are given as one match are said to disagree", () => {
  const warn = collector();
  estimate(standardsOf(withReflects(positionsAt(DEPTHS, 0.015), "match")), "fit", warn);
  expect(warn.warnings).toContainEqual(expect.stringMatching(/5 sweeps that are given as match disagree/));
});

test("a bench is characterized from power with a sliding load", () => {
  const shims = [3, 5, 13].map((mm) => [`shim:${mm}mm`, shim(GRID, mm * 1e-3)]);
  const made = characterize(
    { powers: standardsOf([...withReflects(positionsAt(DEPTHS)), ...shims]) },
    { guide },
    collector(),
  );
  expect(made.origin).toMatch(/sliding-load in 5 positions/);
  expect(rmsError(estimate([], "free", collector(), { characterization: { ...made, guide } }), device)).toBeLessThan(
    3e-3,
  );
});

test("and from S21", () => {
  const transmissions = withReflects(positionsAt(DEPTHS)).map(([name, gamma]) => ({
    name,
    load: requireNamedLoad(name),
    states: system.states.map((network) =>
      traceOf(GRID, (_, point) => detectorWave(network, point, [ZERO, valueAt(gamma, point), ZERO])),
    ),
  }));
  const made = characterize({ transmissions }, { guide }, collector());
  expect(rmsError(estimate([], "free", collector(), { characterization: { ...made, guide } }), device)).toBeLessThan(
    1e-3,
  );
});

test.each([
  // The fit has the system to go by as well, and leans on that where its standards are poorly known.
  ["fit", 1.1],
  ["three-term", 5],
  ["raw", 3.5],
])("under %s, the uncertainty of data files reaches the result where they state it", (mode, growth) => {
  const deviation = (point) => (point > 10 ? 0.02 : 5e-4);
  const covariance = Float64Array.from({ length: 63 }, (_, i) => (i % 3 === 1 ? 0 : deviation(Math.floor(i / 3)) ** 2));
  const loads = withReflects([constant(GRID, 0)], "match");
  const deviations = (stated) => {
    const standards = standardsOf(loads).map((each, i) => ({
      ...each,
      raw: fileLoad(raw(loads[i][1])),
      load: { ...fileLoad(loads[i][1]), ...stated },
    }));
    const result =
      mode === "raw"
        ? correctTrace(fileLoad(raw(device)), standards, guide, collector(), { uncertainty: true })
        : estimate(standards, mode);
    return [2, 18].map((point) => Math.sqrt(result.covariance[3 * point]));
  };
  const [without, stated] = [deviations({}), deviations({ covariance })];
  expect(stated[0]).toBeLessThan(1.05 * without[0]);
  expect(stated[1]).toBeGreaterThan(growth * without[1]);
});

test.each(["three-term", "raw"])("under %s, a definition's uncertainty is renormalized with it", (mode) => {
  // The same plate, defined to 0.06 at 50 Ω. In a 75 Ω file that is 0.06 · 50 / 75, as Γ = −1 + 2·Z / Z₀ near a short.
  const loads = withReflects([constant(GRID, 0)], "match");
  const plate = loads.findIndex(([, gamma]) => gamma.re[0] === -1);
  const varianceWith = (referenceOhms, deviation) => {
    const covariance = Float64Array.from({ length: 63 }, (_, i) => (i % 3 === 1 ? 0 : deviation ** 2));
    const standards = standardsOf(loads).map((each, i) => ({
      ...each,
      raw: fileLoad(raw(loads[i][1])),
      load: { ...fileLoad(loads[i][1]), ...(i === plate && { referenceOhms, covariance }) },
    }));
    const result =
      mode === "raw"
        ? correctTrace(fileLoad(raw(device)), standards, undefined, collector())
        : estimate(standards, mode, collector(), { characterization: { system } });
    return Math.max(...result.covariance);
  };
  expect(varianceWith(75, (0.06 * 50) / 75) / varianceWith(50, 0.06)).toBeCloseTo(1, 3);
  expect(varianceWith(75, 0.06) / varianceWith(50, 0.06)).toBeGreaterThan(1.05);
});

test("the fit does not follow a definition that is off by what it states", () => {
  const off = (point) => (point > 10 ? 0.02 : 0);
  const gamma = traceOf(GRID, (_, point) => complex(off(point)));
  const covariance = Float64Array.from({ length: 63 }, (_, i) =>
    i % 3 === 1 ? 0 : off(Math.floor(i / 3)) ** 2 + 1e-7,
  );
  const standards = standardsOf(withReflects([constant(GRID, 0)], "match"));
  const [blind, told] = [{}, { covariance }].map((stated) =>
    estimate(standards.with(2, { ...standards[2], load: { ...fileLoad(gamma), ...stated } }), "fit"),
  );
  expect(rmsError(told, device)).toBeLessThan(rmsError(blind, device) / 2);
  expect(coverage(told, device)).toBeGreaterThan(0.9);
});
