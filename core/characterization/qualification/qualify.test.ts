import { describe, expect, test } from "vitest";
import { livedInBench } from "../../../testing/lived-in-bench.ts";
import { qualifyingSweeps } from "../../../testing/qualifying.ts";
import { variedBench } from "../../../testing/varied-bench.ts";
import { calibrate } from "../../calibration/calibration.ts";
import { variancesAt } from "../../calibration/measurement.ts";
import { sliceReadings } from "../../detector/readings.ts";
import { ignoreWarnings } from "../../errors.ts";
import { complex, polar, ZERO } from "../../math/complex.ts";
import { studentT, welchSatterthwaite, wideningOf } from "../../math/student.ts";
import { budgetOf, withMeasured } from "../../model/budget.ts";
import { breakDown } from "../../uncertainty/breakdown.ts";
import { DEGREE } from "../../units.ts";
import { qualify } from "./qualify.ts";

const DAY = "2027-01-31";
const benchWith = (sizes, options = {}) =>
  livedInBench({ seed: 3, points: 21, states: 8, only: [], sizes, ...options });
const run = ({ characterization }, sweeps) => qualify({ characterization }, sweeps, DAY, ignoreWarnings);
const linear = ({ measured }) => budgetOf({ measured }).sizes;
/** The test bench's connections are given at the top of its band. */
const RISE = 0.84;

/** Eight of each, with phases of a standard deviation of `phase` about their trend, and steps on a circle of radius `step`. */
function connections(bench, step, phase) {
  const signs = [1, -1, -1, 1, 1, -1, -1, 1];
  const standard = (kind, mated, i) => ({
    ...bench.standard(kind, { mated }),
    name: `${kind} ${i + 1}`,
    taken: "connected",
  });
  return [
    ...signs.map((_, i) => standard("match", { step: polar(step, (i * Math.PI) / 4), length: 0 }, i)),
    ...signs.map((sign, i) => standard("short", { step: ZERO, length: (sign * phase * Math.sqrt(6 / 8)) / 2 }, i)),
  ];
}

test("Student's t is the table's, and Welch-Satterthwaite gives the GUM's own example", () => {
  for (const [degrees, t] of [
    [1, 12.706],
    [2, 4.303],
    [5, 2.571],
    [30, 2.042],
  ]) {
    expect(studentT(degrees) / t).toBeCloseTo(1, 3);
    expect((1.96 * wideningOf(degrees)) / t).toBeCloseTo(1, 2);
  }
  expect(studentT(8, 0.001)).toBeCloseTo(5.041, 2);
  const parts = [
    [0.25, 9],
    [0.57, 4],
    [0.82, 14],
  ].map(([size, degrees]) => ({ variance: size ** 2, degrees }));
  expect(welchSatterthwaite(parts).degrees).toBeCloseTo(19, 1);
});

describe("a qualification", () => {
  test("recovers the connections, with degrees of freedom that the points do not add to", () => {
    const bench = benchWith({}, { noise: 2e-6 });
    const result = run(bench, connections(bench, 0.002, DEGREE));
    const step = (RISE * 0.002 * Math.sqrt(8 / 7)) / Math.SQRT2;
    expect(linear(result).flangeStep / step).toBeCloseTo(1, 1);
    expect(linear(result).flangePhase / (RISE * DEGREE)).toBeCloseTo(1, 1);
    expect(result.measured.flangeStep.degrees).toBeGreaterThan(12);
    expect(result.measured.flangeStep.degrees).toBeLessThanOrEqual(14);
    expect(result.measured.flangePhase).toMatchObject({ degrees: expect.closeTo(6, 0), date: DAY, startHz: 8.2e9 });
    expect(result.findings).toEqual([]);
  });

  test("does not count noise as the connections', and measures it", () => {
    const bench = benchWith({}, { noise: 3e-5 });
    const sweeps = qualifyingSweeps(bench, { waits: 0 });
    const result = run(bench, sweeps);
    expect(result.unresolved).toEqual(["flangeStep", "flangePhase"]);
    const { values } = sweeps.at(-1).readings;
    const mean = values.reduce((sum, volts) => sum - volts, 0) / values.length;
    expect(linear(result).noise / (3e-5 / mean)).toBeGreaterThan(0.8);
    expect(linear(result).noise / (3e-5 / mean)).toBeLessThan(1.25);
    // A point's own noise is several times what is stated for a connection.
    const [standards, { readings }] = [[sweeps[0], sweeps.at(-1)], sweeps[1]];
    const input = { characterization: bench.characterization, standards };
    const { noise } = variancesAt(calibrate(input, readings, ignoreWarnings).measure(readings), 10);
    expect(linear(result).flangeStep).toBeLessThan(Math.sqrt(noise) / 3);
  });

  test("counts a steady drift as drift, and neither as the connections' nor as noise", () => {
    const [steady, drifting] = [0, 0.15 * DEGREE].map((creep) => {
      const bench = benchWith({ creep, flangeLength: 0.1 * DEGREE });
      return linear(run(bench, qualifyingSweeps(bench, { matches: 3, pause: 4 })));
    });
    // Left in, the drift would make it five times as large.
    expect(Math.abs(drifting.flangePhase / steady.flangePhase - 1)).toBeLessThan(0.1);
    expect(drifting.noise / steady.noise).toBeCloseTo(1, 1);
    // Five sweeps' time, there and back.
    expect(drifting.phaseDrift / (1.5 * DEGREE)).toBeCloseTo(1, 1);
    expect(steady.phaseDrift).toBeLessThan(drifting.phaseDrift / 5);
  });

  test("names bad connections and a wrong load, and leaves them out", () => {
    const bench = benchWith({ flangeStep: 0.0015, flangeLength: 0.15 * DEGREE });
    const sweeps = qualifyingSweeps(bench, { repeats: 0, waits: 0 });
    const swapped = {
      "match 4": bench.read("match", { mated: { step: complex(0.015), length: 0 } }),
      "match 7": bench.read("shim"),
      "plate 2": bench.read("short", { mated: { step: ZERO, length: 2 * DEGREE } }),
      "plate 9": bench.read("short", { mated: { step: ZERO, length: 2 * DEGREE } }),
    };
    const result = run(
      bench,
      sweeps.map((each) => ({ ...each, readings: swapped[each.name] ?? each.readings })),
    );
    expect(result.leftOut.toSorted()).toEqual(Object.keys(swapped));
    expect(result.findings[1].message).toMatch(/^match 4 is a bad connection, [\d.]+ times .* was left out/);
    const sound = linear(
      run(
        bench,
        sweeps.filter(({ name }) => !swapped[name]),
      ),
    );
    for (const term of ["flangeStep", "flangePhase"])
      expect(Math.abs(linear(result)[term] / sound[term] - 1)).toBeLessThan(0.15);
  });

  test("tells a shifter that is set by hand from the flanges by the repeats, and asks for them", () => {
    const { system, standard, ...bench } = variedBench("line stretcher", 5, { points: 11 });
    const mate = () => ({ step: ZERO, phase: 0 });
    const sweeps = qualifyingSweeps(
      { mate, standard: (kind) => standard(kind, { mated: mate() }) },
      { repeats: 8, waits: 0 },
    );
    const input = { characterization: { ...bench, system: system() } };
    expect(run(input, sweeps).unresolved).toEqual(["flangeStep", "flangePhase"]);
    const { findings } = run(
      input,
      sweeps.filter(({ taken }) => taken === "connected"),
    );
    expect(findings.at(-1).message).toMatch(/not set alike in each sweep/);
  });

  test("warns of repeats that follow another connection than their own", () => {
    const bench = benchWith({}, { noise: 2e-6 });
    const sweeps = connections(bench, 0.002, DEGREE);
    const mated = { step: ZERO, length: -DEGREE };
    const repeats = [1, 2].map((i) => ({ ...bench.standard("short", { mated }), name: `${i}`, taken: "repeated" }));
    expect(run(bench, [...sweeps, ...repeats]).findings.at(-1).message).toMatch(/repeats of short scatter nearly/);
  });

  test("works at one frequency", () => {
    const bench = benchWith({});
    const sweeps = connections(bench, 0.006, DEGREE).map((each) => ({
      ...each,
      readings: sliceReadings(each.readings, 20, 21),
    }));
    const { flangeStep, flangePhase } = linear(run(bench, sweeps));
    expect(Math.abs(Math.log(flangeStep / 0.0045))).toBeLessThan(0.2);
    expect(Math.abs(Math.log(Math.hypot(flangePhase, Math.SQRT2 * flangeStep) / DEGREE))).toBeLessThan(0.2);
  });

  test("of plates alone leaves the reflection assumed", () => {
    const bench = benchWith({ flangeLength: 0.15 * DEGREE });
    const { measured, findings } = run(bench, qualifyingSweeps(bench, { matches: 1, plates: 4, repeats: 0, waits: 0 }));
    expect(Object.keys(measured)).toEqual(["flangePhase", "noise"]);
    expect(findings[0].message).toMatch(/no match was reconnected/);
  });

  const bench = benchWith({ flangeStep: 0.0015, flangeLength: 0.15 * DEGREE }, { points: 7 });
  const some = (counts) => qualifyingSweeps(bench, { matches: 3, plates: 3, repeats: 0, waits: 0, ...counts });
  test.each([
    [() => [], /too few repeats to qualify a bench; reconnect/],
    [() => some({ matches: 2, plates: 1 }), /too few repeats .*2 connections of match and 1 connection of short/],
    [() => some({ matches: 2 }), /too few repeats: match has 2 connections; connect it at least 3 times/],
    [() => some({ waits: 1 }), /too few repeats to measure the drift: 1 wait/],
    [() => some({ plates: 0, repeats: 2 }), /plate repeat 1 follows no connection of short/],
    [
      () => some().map((each, i, all) => (i === 1 ? { ...all[0], name: "copy" } : each)),
      /copy has the very same readings as match 1/,
    ],
    [
      () => some().map((each, i) => (i === 4 ? { ...each, readings: sliceReadings(each.readings, 0, 5) } : each)),
      /plate 2 has other frequencies/,
    ],
    [
      () => some().map((each) => ({ ...each, load: { kind: each.load.kind === "short" ? "match" : "short" } })),
      /does not explain/,
    ],
  ])("is refused (%#)", (sweeps, message) => expect(() => run(bench, sweeps())).toThrow(message));
});

describe.each(["free", "scale", "three-term", "fit"])("under %s, a measured term", (mode) => {
  const bench = benchWith({ cableBend: DEGREE }, { points: 9 });
  const [standards, readings] = [
    ["short", "match", "shim"].map((kind) => bench.standard(kind)),
    bench.read("other shim"),
  ];
  const rowsWith = (degrees) => {
    const band = { degrees, date: DAY, startHz: 8.2e9, stopHz: 12.4e9 };
    const budget = withMeasured(budgetOf("none"), {
      flangePhase: { size: 0.01, ...band },
      phaseDrift: { size: 5, ...band },
    });
    const calibration = calibrate({ ...bench, standards, mode, budget }, readings, ignoreWarnings);
    expect(calibration.budget).toContain(`measured on ${DAY}: flangePhase 0.01° (${degrees} degrees of freedom)`);
    return breakDown(variancesAt(calibration.measure(readings), 4), calibration.kit);
  };

  test("is a row of its own, and Student's t widens the whole", () => {
    const [few, many] = [rowsWith(4), rowsWith(10_000)];
    const drift = few.rows.find(({ label }) => label === "Drift of the phase");
    expect(drift).toMatchObject({ type: "A", degrees: 4, date: DAY });
    expect(drift.size / (5 * DEGREE)).toBeCloseTo(1, 0.8);
    expect(few.degrees).toBeLessThan(5);
    expect(few.total / many.total).toBeCloseTo(studentT(few.degrees) / 1.96, 2);
  });
});
