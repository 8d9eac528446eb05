import { describe, expect, test } from "vitest";
import { collector, rmsError } from "../../testing/forward.ts";
import { frozen, livedInBench } from "../../testing/lived-in-bench.ts";
import { pickReadings, sliceReadings } from "../detector/readings.ts";
import { ignoreWarnings } from "../errors.ts";
import { Quality } from "../estimation/quality.ts";
import { evenIndices, mean, sum } from "../math/statistics.ts";
import { sliceModel } from "../model/model.ts";
import { calibrate, measureReadings } from "./calibration.ts";
import { variancesAt } from "./measurement.ts";
import { measureInSubBands } from "./sub-bands.ts";

const [POINTS, MOST] = [361, 61];
const bench = livedInBench({ seed: 2, points: POINTS });
const [readings, truth] = [bench.read("slab"), bench.truth("slab")];
const inputWith = (loads, mode) => ({
  characterization: bench.characterization,
  standards: loads.map((load) => bench.standard(load)),
  mode,
});
const stated = ({ covariance }) => Math.sqrt(mean(covariance.filter((_, i) => i % 3 !== 1)));

describe.each([
  ["free", []],
  ["scale", ["match"]],
  ["three-term", ["short", "match", "shim"]],
  ["fit", ["short"]],
])("under %s", (mode, loads) => {
  test("six sub-bands give the Γ and the uncertainty of the undivided sweep", () => {
    const input = inputWith(loads, mode);
    const whole = measureReadings(input, "slab", readings, ignoreWarnings).measurement;
    const { measurement, subBandAt } = measureInSubBands(input, "slab", readings, ignoreWarnings, MOST);
    expect(measurement.frequencies).toEqual(whole.frequencies);
    expect(measurement.quality).toEqual(whole.quality);
    // The fit refines the bench at other points of the thinned grid, which have other noise.
    expect(rmsError(measurement, whole)).toBeLessThan(mode === "fit" ? stated(whole) : 1e-6);
    expect(rmsError(measurement, truth)).toBeLessThan(1.1 * rmsError(whole, truth));
    expect(stated(measurement) / stated(whole)).toBeLessThan(1.1);
    expect(stated(measurement) / stated(whole)).toBeGreaterThan(0.9);

    // A point's budget adds up to the covariance that was given for it.
    const [part, point] = subBandAt(200);
    expect([part.frequencies[point], part.re[point]]).toEqual([measurement.frequencies[200], measurement.re[200]]);
    const variance = measurement.covariance[600] + measurement.covariance[602];
    expect(sum(Object.values(variancesAt(part, point))) / variance).toBeCloseTo(1, 6);
    expect(sum(Object.values(variancesAt(measurement, 200))) / variance).toBeCloseTo(1, 0);
  });
});

test("a sub-band is refined exactly as its part of the whole band was", () => {
  const [input, cut] = [inputWith(["short", "match"]), (each) => sliceReadings(each, 100, 140)];
  const wholeBand = calibrate(input, readings, ignoreWarnings);
  const standards = input.standards.map((each) => ({ ...each, readings: cut(each.readings) }));
  const { forward, level } = calibrate({ ...input, standards, wholeBand }, cut(readings), ignoreWarnings);
  const { coefficients } = sliceModel(wholeBand.forward.model, 100, 140);
  expect(Math.max(...coefficients.map((each, i) => Math.abs(each - forward.model.coefficients[i])))).toBeLessThan(1e-9);
  expect(Math.max(...level.value.map((each, i) => Math.abs(each - wholeBand.level.value[100 + i])))).toBeLessThan(1e-9);
});

test.each([
  ["a grid that is long too", 331],
  ["a short grid", 101],
])("a standard on %s serves every sub-band, and its warning is given once", (_, points) => {
  const input = inputWith(["short"]);
  const [plate] = input.standards;
  plate.readings = pickReadings(plate.readings, evenIndices(readings.frequencies, points));
  const [whole, warn] = [measureReadings(input, "slab", readings, ignoreWarnings).measurement, collector()];
  const { measurement } = measureInSubBands(input, "slab", readings, warn, MOST);
  expect(rmsError(measurement, truth)).toBeLessThan(1.1 * rmsError(whole, truth));
  expect(
    warn.warnings.filter((message) => /another frequency grid/.test(message) && message.includes(plate.name)),
  ).toHaveLength(1);
});

test("a meter that freezes between the points of the thinned sweep is still caught", () => {
  const kept = evenIndices(readings.frequencies, MOST);
  const [first, end] = [kept[40] + 1, kept[41]];
  const faulty = frozen(readings, first * bench.states, end * bench.states);
  const { measurement } = measureInSubBands(inputWith([]), "slab", faulty, ignoreWarnings, MOST);
  expect([...measurement.quality.subarray(first, end)]).not.toContain(Quality.good);
  expect(measurement.quality[0]).toBe(Quality.good);
});
