import { expect, test } from "vitest";
import { makeSystem } from "../../testing/forward.ts";
import { comparePrediction } from "../../testing/predicted-bench.ts";
import { ignoreWarnings } from "../errors.ts";
import { absSquared, polar } from "../math/complex.ts";
import { seededRandom } from "../math/random.ts";
import { budgetOf } from "../model/budget.ts";
import { reduceSystem, termsAt } from "../model/model.ts";
import { traceOf } from "../network/trace.ts";
import { presetSheet, sweepSeconds } from "./data-sheet.ts";
import { benchOfSweep } from "./swept-bench.ts";
import { plannedBench } from "./planned-bench.ts";
import { predict } from "./prediction.ts";
import { describePrediction, describeUncertainty, predictionWarnings } from "./wording.ts";

const predicted = (figures, budget = "ordinary", returnLossDb = 20) =>
  predict(plannedBench({ ...presetSheet("six-port"), points: 11, ...figures }, budgetOf(budget)), returnLossDb);

test.each([
  ["w-band", {}],
  ["six-port", { returnLossDb: 0 }],
  ["six-port", { faults: { noiseFactor: 5 }, figures: { meterNoise: 30 } }],
  ["uhf", { faults: { repeatabilityDeg: 1 }, figures: { repeatability: 1 } }],
  ["x-band", { route: "vna", faults: { livedIn: true } }],
  ["x-band", { route: "vna-kit", faults: { livedIn: true } }],
])("%s with %j states what was predicted, from its data sheets and from a sweep", (preset, options) => {
  const { stated, error, fromSheet, fromSweep } = comparePrediction(preset, { points: 15, ...options });
  expect(Math.abs(stated / fromSheet - 1)).toBeLessThan(1 / 3);
  expect(Math.abs(stated / fromSweep - 1)).toBeLessThan(1 / 3);
  expect(error).toBeLessThan(1.25 * fromSheet);
});

test("with noise alone, three probes at 120° have the uncertainty that their circles give", () => {
  // Near a match, P = V·(1 + 2·r·Re(Γ·exp(jθ))), so each part of Γ has the variance σ² / (6·r²·V²).
  const figures = { channels: 3, route: "vna", portMatch: 80, points: 51, meterNoise: 10, averages: 4, harmonic: 200 };
  const [r, volts] = [10 ** -0.25, 0.43 * 10 ** -2.1];
  const { uncertainty } = predicted({ ...figures, settings: 2, shiftAtStart: 30, shiftAtStop: 30 }, "none", 60);
  expect(uncertainty / (Math.sqrt(2 / 12) * (5e-6 / r / volts))).toBeCloseTo(1, 1);
});

test("the budget counts, and what dominates is named", () => {
  const [none, careful, ordinary] = ["none", "careful", "ordinary"].map((budget) => predicted({}, budget, 0));
  expect(careful.uncertainty).toBeGreaterThan(1.5 * none.uncertainty);
  expect(ordinary.uncertainty).toBeGreaterThan(1.5 * careful.uncertainty);
  expect(predicted({}, { flangeStep: 35 }).breakdown.rows[0].label).toMatch(/Connections|system/);
  expect(predicted({ sourceLevel: -10 }).breakdown.rows[0].label).toMatch(/Noise/);
});

test("a reference detector takes out a source's jitter", () => {
  const bench = { ...presetSheet("uhf"), points: 21, route: "vna", jitter: 0.2 };
  expect(predicted({ ...bench, reference: true }).uncertainty).toBeLessThan(0.6 * predicted(bench).uncertainty);
});

test("a sweep's time is that of its tunings, settings and readings", () => {
  const sheet = {
    ...presetSheet("x-band"),
    points: 100,
    tuningTime: 10,
    settlingTime: 5,
    readingTime: 20,
    averages: 2,
  };
  expect(sweepSeconds({ ...sheet, settings: 10 })).toBeCloseTo(46);
  expect(sweepSeconds({ ...sheet, settings: 1, channels: 4 })).toBeCloseTo(5);
});

test.each([
  [{ channels: 2 }, /at least three states/],
  [{ stopHz: 1e9 }, /stop frequency must be above/],
  [{ guide: "WR-90" }, /below the .* cutoff/],
  [{ channels: 1, settings: 3, points: 5 }, /could not be characterized|no system fits|cannot fix/],
  [{ sourceLevel: -70 }, /would read 0.00034 µV, against 6 µV of noise/],
])("%j is refused with its cause", (figures, message) => {
  expect(() => predicted(figures)).toThrow(message);
});

test("a bench that cannot measure says so", () => {
  expect(predictionWarnings(predicted({ route: "vna", sourceLevel: -17, loss: 8 }))[0]).toMatch(
    /% of the points would be flagged/,
  );
  expect(predictionWarnings(predicted({}))).toEqual([]);
});

test.each([
  ["W", undefined, (watts) => watts],
  ["dBm", undefined, (watts) => 10 * Math.log10(watts / 1e-3)],
  ["V", { kind: "log", voltsPerDb: -0.025, interceptDbm: 20 }, (watts) => -0.25 * Math.log10(watts / 0.1)],
  ["V", { kind: "square" }, (watts) => -400 * watts],
])("a load that is simulated from a sweep in %s, with the law %j, is measured as itself", (unit, detector, reading) => {
  const [system, random] = [makeSystem(), seededRandom(3)];
  const { frequencies } = system.states[0];
  const model = reduceSystem(system, frequencies, {}, ignoreWarnings);
  const { states } = model;
  const values = Float64Array.from({ length: frequencies.length * states }, (_, i) =>
    reading(1e-3 * absSquared(termsAt(model, Math.floor(i / states), i % states).a) * (1 + 1e-5 * random.normal())),
  );
  const readings = { frequencies, states, unit, values };
  const { calibration, read } = benchOfSweep({ characterization: { system, detector }, standards: [] }, { readings });
  const { re, im } = calibration.measure(read(traceOf(frequencies, () => polar(1, 2))));
  expect(Math.max(...re.map((x, i) => Math.hypot(x - Math.cos(2), im[i] - Math.sin(2))))).toBeLessThan(2e-3);
});

test("a prediction is said in decibels, as a range where that is lopsided", () => {
  const said = (returnLossDb, part, seconds) => ({
    returnLossDb,
    radial: part,
    tangential: part,
    uncertainty: part * Math.SQRT2,
    seconds,
  });
  // 1.96 × 0.0047 is 9.2 % of 0.1.
  expect(describePrediction(said(20, 0.0047, 40.2))).toMatch(
    /^A return loss of 20 dB reads to ±0\.8\d dB, in 40 s a sweep\.$/,
  );
  expect(describeUncertainty(said(20, 0.0047))).toMatch(/±5\.3°.* is 0\.0066,/);
  expect(describePrediction(said(40, 0.002, 600))).toBe(
    "A return loss of 40 dB reads as 36.8 to 44.3 dB, in 10 min a sweep.",
  );
  expect(describePrediction(said(40, 0.01))).toBe("A return loss of 40 dB reads as 29.0 dB or more.");
  expect(describeUncertainty(said(40, 0.01))).toMatch(/phase cannot be read/);
});
