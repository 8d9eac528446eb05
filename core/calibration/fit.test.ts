import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { faultyBench } from "../../testing/faulty-bench.ts";
import { collector, coverage, rmsError } from "../../testing/forward.ts";
import { examineBench } from "../diagnosis/examine.ts";
import { healthOf } from "../diagnosis/health.ts";
import { describeVerdict, leadingCause } from "../diagnosis/wording.ts";
import { ignoreWarnings } from "../errors.ts";
import { standingWave } from "../estimation/standing-wave.ts";
import { distance } from "../math/complex.ts";
import { valueAt } from "../network/trace.ts";
import { sliceReadings } from "../detector/readings.ts";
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
    said: [...warn.warnings, ...measurement.notes].join("\n"),
    error: rmsError(measurement, bench.device),
    health: healthOf(calibration, readings, measurement),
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
    { "line-length": -1.5e-3, "detector-offset": -2e-4, "detector-slope": 1.08 },
  ])("%j", (errors) => {
    const bench = faultyBench({ errors });
    const { diagnosis, error } = measure(bench, ["short", "air"]);
    expect(Object.keys(found(diagnosis)).sort()).toEqual(Object.keys(errors).sort());
    for (const { cause, value, uncertainty } of Object.values(found(diagnosis))) {
      expect(Math.abs(value - errors[cause])).toBeLessThan(4 * uncertainty);
    }
    expect(error).toBeLessThan(1.3 * SOUND_ERROR);
    expect(measure(bench, ["short", "air"], { repair: false }).error).toBeGreaterThan(2 * error);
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
    { numRuns: 25 },
  ));

test("a match says nothing of a line length, and the user is told which load would", () => {
  expect(measure(faultyBench({ errors: { "line-length": 2.8e-3 } }), ["match"]).said).toMatch(
    /nothing about a line length.*flat plate/,
  );
});

test("a standard that is another load is unexplained, and no point passes for better than it is", () => {
  const bench = faultyBench();
  const { diagnosis, measurement, health } = measure(bench, [
    "short",
    { ...bench.standard("shim"), load: { kind: "air" } },
  ]);
  expect(describeVerdict(diagnosis)).toMatch(/^Unexplained/);
  expect(coverage(measurement, bench.device)).toBeGreaterThan(0.9);
  expect(health.level).toBe("fail");
});

test("the standard's C is used while it holds, and a drift is fitted and reported", () => {
  const bench = faultyBench({ shiftDeg: 45 });
  const [steady, free] = [measure(bench, ["short"]), measure(bench, [])];
  expect(steady.error).toBeLessThan(0.6 * free.error);
  expect(steady.said).not.toMatch(/drift/);
  const readings = bench.read("device", {}, { level: (hertz) => 1.1 + (hertz - 10e9) / 1e11 });
  const drifted = measure(bench, ["short"], { readings });
  expect(drifted.said).toMatch(/moved by \+0\.3\d to \+0\.5\d dB/);
  expect(drifted.error).toBeLessThan(1.3 * steady.error);
});

test.each(["free", "scale", "three-term", "fit"])("the 95 percent regions of %s hold the truth", (mode) => {
  const shares = Array.from({ length: 12 }, (_, seed) => {
    const bench = faultyBench({ seed: 10 * seed, airError: 0.015 });
    return coverage(measure(bench, ["short", "shim", "air"], { mode }).measurement, bench.device);
  });
  expect(shares.reduce((sum, share) => sum + share) / shares.length).toSatisfy(
    (share) => share > 0.92 && share < 0.995,
  );
});

test("the VNA's residuals widen the uncertainty and leave Γ alone", () => {
  const bench = faultyBench({ points: 5 });
  const readings = bench.read("device");
  const [plain, wide] = [undefined, { directivity: 0, tracking: 0, loadMatch: 0.02448 }].map(
    (vnaResiduals) => measure(bench, [], { readings, vnaResiduals }).measurement,
  );
  expect(wide.re).toEqual(plain.re);
  expect(wide.covariance[0] - plain.covariance[0]).toBeCloseTo(1e-4, 8);
});

describe("the health light", () => {
  const bench = faultyBench({ noise: 0.001 });
  const spliced = (from, taken) => {
    const readings = bench.read("device");
    return { ...readings, values: readings.values.map((value, i) => (taken(i) ? from.values[i] : value)) };
  };

  test.each([[[]], [["short"]]])("with standards %j", (loads) => {
    const health = (readings) => measure(bench, loads, { readings }).health;
    expect(health(bench.read("device")).level).toBe("pass");
    expect(health(bench.read("shim", { "detector-offset": 1e-3, "detector-slope": 0.8 })).title).toBe(
      "Bench has changed",
    );
    const moved = health(spliced(bench.read("short"), (i) => i >= 50 * 11 + 5));
    expect(moved).toMatchObject({ title: "Device moved?", message: expect.stringContaining("10.3 GHz") });
  });

  test("one bad state is found, named and left out", () => {
    const readings = spliced(bench.read("device", { "line-length": 2e-3 }), (i) => i % 11 === 6);
    const { health, error, said } = measure(bench, ["short"], { readings });
    expect([health.title, said]).toEqual(["State 7 is bad", expect.stringMatching(/state 7 disagrees/)]);
    expect(error).toBeLessThan(1.3 * measure(bench, ["short"]).error);
  });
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
