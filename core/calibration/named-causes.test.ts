// Benches that are exact, but for the causes that can be named.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { faultyBench } from "../../testing/faulty-bench.ts";
import {
  collector,
  constant,
  coverage,
  makeReadings,
  makeSystem,
  rmsError,
  spiral,
  X_BAND,
} from "../../testing/forward.ts";
import { sliceReadings } from "../detector/readings.ts";
import { examineBench } from "../diagnosis/examine.ts";
import { healthOf } from "../diagnosis/health.ts";
import { describeCalibration } from "../diagnosis/warnings.ts";
import { describeVerdict, leadingCause } from "../diagnosis/wording.ts";
import { ignoreWarnings } from "../errors.ts";
import { standingWave } from "../estimation/standing-wave.ts";
import { distance, mul, polar } from "../math/complex.ts";
import { budgetOf } from "../model/budget.ts";
import { networkOf, parameterAt } from "../network/network.ts";
import { valueAt } from "../network/trace.ts";
import { parseGuide } from "../network/waveguide.ts";
import { DEGREE } from "../units.ts";
import { measureReadings } from "./calibration.ts";

function measure(bench, loads, { readings = bench.read("device"), ...options } = {}) {
  const warn = collector();
  const standards = loads.map((load) => (typeof load === "string" ? bench.standard(load) : load));
  const result = measureReadings(
    { characterization: bench.characterization, standards, ...options },
    "device",
    readings,
    warn,
  );
  const { measurement, calibration } = result;
  return {
    ...result,
    diagnosis: calibration.diagnosis,
    said: [...warn.warnings, ...describeCalibration(calibration), ...measurement.notes].join("\n"),
    error: rmsError(measurement, bench.device),
    health: healthOf(measurement),
  };
}

const found = ({ findings }) =>
  Object.fromEntries(findings.filter(({ supported }) => supported).map((each) => [each.cause, each]));
const SOUND_ERROR = measure(faultyBench(), ["short", "air"]).error;

describe("a plate and air find", () => {
  test.each([
    { "line-length": 2.8e-3 },
    { "line-length": -25e-3 },
    { "detector-offset": 3e-4 },
    { "detector-slope": 0.93 },
    { "frequency-error": 2000 },
    { "line-length": 0.4e-3 },
    { "line-length": -1.5e-3, "detector-offset": -2e-4, "detector-slope": 1.08 },
  ])("%j", (errors) => {
    const bench = faultyBench({ errors });
    const { diagnosis, error } = measure(bench, ["short", "air"]);
    expect(Object.keys(found(diagnosis)).sort()).toEqual(Object.keys(errors).sort());
    for (const { cause, value, uncertainty } of Object.values(found(diagnosis))) {
      expect(Math.abs(value - errors[cause])).toBeLessThan(4 * uncertainty);
    }
    // The plate's connection may turn Γ much as a cause does, so the budget leaves a cause a little less sure.
    expect(error).toBeLessThan(1.6 * SOUND_ERROR);
    expect(measure(bench, ["short", "air"], { budget: budgetOf("none") }).error).toBeLessThan(1.3 * SOUND_ERROR);
    const unrepaired = measure(bench, ["short", "air"], { repair: false });
    expect(unrepaired.error).toBeGreaterThan(2 * error);
    expect(coverage(unrepaired.measurement, bench.device)).toBeGreaterThan(0.9);
  });
});

test("a sound bench is left alone, though its air is off by its tolerance", () =>
  fc.assert(
    fc.property(
      fc.nat(),
      fc.integer({ min: 5, max: 14 }),
      fc.constantFrom(["air"], ["short", "air"]),
      (seed, states, loads) => {
        const bench = faultyBench({ seed, states, points: 41, airError: 0.02, noise: 0.001 });
        expect(leadingCause(measure(bench, loads).diagnosis)).toBe("none");
      },
    ),
    { numRuns: 12 },
  ));

test("a match says nothing of a line length, and the user is told which load would", () => {
  expect(measure(faultyBench({ errors: { "line-length": 2.8e-3 } }), ["match"]).said).toMatch(
    /nothing about a line length.*flat plate/,
  );
});

test.each([2.3, 5])(
  "a phase drift of %s° that is flat across the band is corrected, and no cause is named",
  (degrees) => {
    const frequencies = X_BAND(21);
    const [system, device] = [makeSystem({ frequencies }), spiral(frequencies, 0.5)];
    const states = system.states.map((state) =>
      networkOf(3, frequencies, (point, to, from) =>
        mul(parameterAt(state, point, to, from), polar(1, to === 3 && from === 2 ? degrees * DEGREE : 0)),
      ),
    );
    const read = (gamma, seed) => makeReadings({ states }, gamma, { noise: 3e-4, seed });
    const bench = { characterization: { system, guide: parseGuide("WR-90") }, device };
    const plate = { name: "plate", load: { kind: "short" }, readings: read(constant(frequencies, -1), 2) };
    const { diagnosis, error } = measure(bench, [plate], { readings: read(device, 1) });
    expect(found(diagnosis)).toEqual({});
    expect(Math.abs(diagnosis.drift.phase / DEGREE)).toBeCloseTo(degrees, 0);
    expect(error).toBeLessThan(0.002);
  },
);

test("a standard that is another load is unexplained, and no point passes as good", () => {
  const bench = faultyBench({ points: 21 });
  const { diagnosis, measurement, health } = measure(bench, [
    "short",
    { ...bench.standard("shim"), load: { kind: "air" } },
  ]);
  expect(describeVerdict(diagnosis)).toMatch(/^Unexplained/);
  expect(measurement.quality).not.toContain(0);
  expect(health.level).toBe("fail");
});

test("the standard's C is used while it holds, and a drift is fitted and reported", () => {
  const bench = faultyBench({ shiftDeg: 45 });
  const [steady, free] = [measure(bench, ["short"]), measure(bench, [])];
  expect(steady.error).toBeLessThan(0.6 * free.error);
  expect(steady.said).not.toMatch(/drift/);
  const readings = bench.read("device", {}, { level: (hertz) => 1.1 + (hertz - 10e9) / 1e11 });
  const drifted = measure(bench, ["short"], { readings });
  // The truth is +0.34 to +0.51 dB.
  expect(drifted.said).toMatch(/moved by \+0\.3[2-7] to \+0\.(4[89]|5[0-4]) dB/);
  expect(drifted.error).toBeLessThan(1.6 * steady.error);
});

test.each(["free", "scale", "three-term", "fit"])("the 95 percent regions of %s hold the truth", (mode) => {
  const shares = Array.from({ length: 12 }, (_, seed) => {
    const bench = faultyBench({ seed: 10 * seed, airError: 0.015 });
    return coverage(
      measure(bench, ["short", "shim", "air"], { mode, budget: budgetOf("none") }).measurement,
      bench.device,
    );
  });
  expect(shares.reduce((sum, share) => sum + share) / shares.length).toSatisfy(
    (share) => share > 0.92 && share < 0.995,
  );
});

test("an exact bench loses nothing to the budget", () => {
  const bench = faultyBench({ shiftDeg: 60, airError: 0 });
  const [standards, readings] = [["short", "match"].map(bench.standard), bench.read("device")];
  const [ordinary, none] = ["ordinary", "none"].map((name) =>
    measure(bench, standards, { readings, budget: budgetOf(name) }),
  );
  expect(leadingCause(ordinary.diagnosis)).toBe("none");
  expect(ordinary.error).toBeLessThan(1.02 * none.error);
});

test("three-term error terms, merged into the system, show the line", () => {
  const bench = faultyBench({ errors: { "line-length": 2.8e-3 } });
  const input = { characterization: bench.characterization, standards: ["match", "short", "shim"].map(bench.standard) };
  const { line, s31 } = examineBench(input, ignoreWarnings).errorNetwork(5);
  expect(line.length * 1e3).toBeCloseTo(2.8, 1);
  expect(rmsError(s31.corrected, s31.measured)).toBeLessThan(3e-4);
});

test("where S22 is the same in every state, the error terms give the line exactly", () => {
  const bench = faultyBench({ errors: { "line-length": 2.8e-3 }, noise: 0, mismatch: 0 });
  const input = { characterization: bench.characterization, standards: ["match", "short", "shim"].map(bench.standard) };
  expect(examineBench(input, ignoreWarnings).errorNetwork(5).line.length * 1e3).toBeCloseTo(2.8, 3);
});

test("every state's locus passes through the true Γ", () => {
  const bench = faultyBench({ noise: 0, points: 3, mismatch: 0.2 });
  const readings = bench.read("device");
  const { measurement, calibration } = measure(bench, [], { readings });
  const { model, linearize } = calibration.forward;
  const { loci } = standingWave(
    model,
    1,
    linearize(sliceReadings(readings, 1, 2), 1),
    valueAt(measurement, 1),
    measurement.level[1],
  );
  expect(loci.map(({ centre, radius }) => distance(centre, valueAt(bench.device, 1)) - radius)).toEqual(
    Array(11).fill(expect.closeTo(0, 6)),
  );
});
