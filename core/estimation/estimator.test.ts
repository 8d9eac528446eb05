import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  constant,
  errors,
  makeReadings,
  makeSystem,
  rmsError,
  scattered,
  spiral,
  worstError,
  X_BAND,
} from "../../testing/forward.ts";
import { linearizer } from "../detector/law.ts";
import { ignoreWarnings } from "../errors.ts";
import { sub } from "../math/complex.ts";
import { covarianceAt, mahalanobisSquared, majorAxis } from "../math/covariance.ts";
import { reduceSystem } from "../model/model.ts";
import { valueAt } from "../network/trace.ts";
import { estimateSweep } from "./estimator.ts";
import { QUALITIES } from "./quality.ts";

/** The source level that `makeReadings` uses, in mW where the readings are in dB. */
const LEVEL = 0.3;

function estimate(system, readings, { level, terminations = {}, ...options } = {}) {
  const { frequencies, unit } = readings;
  const powers = linearizer(undefined, unit, frequencies, ignoreWarnings)(readings);
  const model = reduceSystem(system, frequencies, terminations, ignoreWarnings);
  const result = estimateSweep(model, powers, {
    ...options,
    level: level && frequencies.map(() => (unit === "V" ? level : level * 1e-3)),
  });
  return { ...result, grades: Array.from(result.quality, (code) => QUALITIES[code].name) };
}

const between = (min, max) => fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);

describe.each([
  ["known", LEVEL],
  ["fitted", undefined],
])("with C %s", (_, level) => {
  test("any passive load comes back from clean readings of any lossy bench", () => {
    const frequencies = X_BAND(5);
    const benches = fc.record({
      states: fc.integer({ min: 5, max: 18 }),
      lossDb: between(2, 10),
      shiftDeg: between(45, 170),
      mismatch: between(0, 0.15),
    });
    fc.assert(
      fc.property(benches, fc.integer(), fc.constantFrom("V", "dB"), (bench, seed, unit) => {
        const system = makeSystem({ frequencies, ...bench });
        const truth = scattered(frequencies, seed);
        const result = estimate(system, makeReadings(system, truth, { unit }), { level });
        expect(worstError(result, truth)).toBeLessThan(1e-7);
        expect(new Set(result.grades)).toEqual(new Set(["good"]));
      }),
    );
  });

  test("a reflecting source and detector are taken into account", () => {
    const frequencies = X_BAND();
    const system = makeSystem({ frequencies, lossDb: 3, mismatch: 0.2 });
    const terminations = { source: spiral(frequencies, 0.3, 0.7), detector: spiral(frequencies, 0.25, 1.1) };
    const truth = scattered(frequencies, 3);
    const readings = makeReadings(system, truth, terminations);
    expect(worstError(estimate(system, readings, { level, terminations }), truth)).toBeLessThan(1e-8);
    expect(rmsError(estimate(system, readings, { level }), truth)).toBeGreaterThan(0.02);
  });

  test("a device with gain is not clipped to the unit circle", () => {
    const truth = spiral(X_BAND(), 1.3);
    const system = makeSystem();
    expect(worstError(estimate(system, makeReadings(system, truth, { noise: 1e-4 }), { level }), truth)).toBeLessThan(
      0.002,
    );
  });

  test.each(["V", "dB"])("readings in %s show their noise, and 19 in 20 regions cover the truth", (unit) => {
    const frequencies = X_BAND(801);
    const system = makeSystem({ frequencies, lossDb: 3 });
    const truth = scattered(frequencies, 5);
    const readings = makeReadings(system, truth, { unit, noise: unit === "V" ? 0.003 : 0.02 });
    const result = estimate(system, readings, { level });
    const inside = frequencies.filter(
      (_, i) =>
        mahalanobisSquared(covarianceAt(result.covariance, i), sub(valueAt(result, i), valueAt(truth, i))) < 5.991,
    );
    expect(inside.length / 801).toBeGreaterThan(0.925);
    expect(inside.length / 801).toBeLessThan(0.975);
    const meanVolts = readings.values.reduce((sum, volts) => sum - volts, 0) / readings.values.length;
    expect(result.noise / (unit === "V" ? 0.003 * meanVolts : 0.02)).toBeCloseTo(1, 1);
    expect(new Set(result.grades)).toEqual(new Set(["good"]));
  });

  test("on poor benches a point that passes as good is near the truth", () => {
    const frequencies = X_BAND(101);
    const benches = fc.record({
      states: fc.integer({ min: 4, max: 12 }),
      lossDb: between(0, 6),
      shiftDeg: between(5, 60),
      mismatch: between(0, 0.1),
    });
    let [good, wrong] = [0, 0];
    for (const [seed, bench] of fc.sample(benches, 40).entries()) {
      const system = makeSystem({ frequencies, ...bench });
      const truth = scattered(frequencies, seed);
      const result = estimate(system, makeReadings(system, truth, { noise: 0.002, seed }), { level });
      errors(result, truth).forEach((error, point) => {
        const { xx, xy, yy } = covarianceAt(result.covariance, point);
        if (result.grades[point] !== "good") return;
        good++;
        if (error > 6 * majorAxis(xx, xy, yy)) wrong++;
      });
    }
    expect(good).toBeGreaterThan(1500);
    expect(wrong / good).toBeLessThan(0.001);
  });

  test("a shifter that does not move gives finite values, all flagged", () => {
    const frequencies = X_BAND();
    const { states } = makeSystem({ frequencies });
    const system = { states: states.map(() => states[0]), reduced: false };
    const result = estimate(system, makeReadings(system, spiral(frequencies, 0.5), { noise: 0.001 }), { level });
    expect(result.grades).not.toContain("good");
    expect([...result.re, ...result.im, ...result.covariance].every(Number.isFinite)).toBe(true);
  });

  test("a missing reading costs only itself, and a point with under three is flagged", () => {
    const truth = spiral(X_BAND(), 0.6);
    const system = makeSystem();
    const readings = makeReadings(system, truth);
    readings.values[4] = NaN;
    readings.values.fill(NaN, 11, 20);
    readings.values.fill(NaN, 22, 33);
    const result = estimate(system, readings, { level });
    expect(result.grades.slice(0, 4)).toEqual(["good", "too-few-readings", "too-few-readings", "good"]);
    expect(errors(result, truth)[0]).toBeLessThan(1e-8);
    expect([...result.re, ...result.im, ...result.covariance].every(Number.isFinite)).toBe(true);
  });

  test("one wild reading flags its point, and does not swell the others' uncertainty", () => {
    const system = makeSystem();
    const readings = makeReadings(system, spiral(X_BAND(), 0.6), { noise: 0.001 });
    const clean = estimate(system, readings, { level });
    readings.values[5 * 11 + 3] *= 1.05;
    const result = estimate(system, readings, { level });
    expect(result.grades.flatMap((grade, point) => (grade === "good" ? [] : [[point, grade]]))).toEqual([
      [5, "poor-fit"],
    ]);
    expect(result.noise / clean.noise).toBeCloseTo(1, 1);
    expect(result.residual[5]).toBeGreaterThan(5 * result.noise);
  });
});

test("with C fitted, a source level that wanders across the band drops out", () => {
  const truth = scattered(X_BAND(), 2);
  const system = makeSystem();
  const level = (hertz) => 2 + Math.sin(hertz / 1e8);
  const result = estimate(system, makeReadings(system, truth, { level }));
  expect(worstError(result, truth)).toBeLessThan(1e-8);
  result.level.forEach((found, point) => expect(found).toBeCloseTo(level(truth.frequencies[point]), 7));
});

test("a held C that is wrong flags the points and is not taken for noise", () => {
  const system = makeSystem();
  const result = estimate(system, makeReadings(system, spiral(X_BAND(), 0.4), { noise: 0.001 }), {
    level: 1.1 * LEVEL,
  });
  expect(new Set(result.grades)).toEqual(new Set(["poor-fit"]));
});

test("a weighted C lies between the held and the fitted one", () => {
  const frequencies = X_BAND();
  const system = makeSystem({ shiftDeg: 50 });
  const readings = makeReadings(system, spiral(frequencies, 0.4), { noise: 0.001 });
  const weighted = (weight) => estimate(system, readings, { level: LEVEL, levelWeight: frequencies.map(() => weight) });
  expect(worstError(weighted(1e3), estimate(system, readings, { level: LEVEL }))).toBeLessThan(1e-4);
  expect(worstError(weighted(1e-9), estimate(system, readings))).toBeLessThan(1e-4);
});

describe("the mirror of a nearly lossless shifter", () => {
  const frequencies = X_BAND(41);
  const grades = (size, lossDb) => {
    // An even loss makes the mirror exact.
    const system = makeSystem({ frequencies, lossDb, mismatch: 0 });
    const truth = spiral(frequencies, size);
    const result = estimate(system, makeReadings(system, truth, { noise: 0.001 }));
    return { grades: new Set(result.grades), error: worstError(result, truth) };
  };

  test("is passed over where it is active", () => {
    expect(grades(0.6, 0)).toEqual({ grades: new Set(["good"]), error: expect.closeTo(0, 2) });
  });

  test("flags the point where it is passive too", () => {
    // A return path with gain, as an uneven coupler gives, puts both solutions inside the unit circle.
    const system = makeSystem({ frequencies, lossDb: 0, mismatch: 0 });
    for (const { s } of system.states)
      for (let at = 14; at < s.length; at += 18) s.set([1.5 * s[at], 1.5 * s[at + 1]], at);
    const result = estimate(system, makeReadings(system, spiral(frequencies, 0.5), { noise: 0.001 }));
    expect(new Set(result.grades)).toEqual(new Set(["ambiguous"]));
  });
});

test("three states fix Γ and C but leave no check, and the points say so", () => {
  const system = makeSystem({ states: 3, shiftDeg: 120 });
  const truth = constant(X_BAND(), 0.3, -0.2);
  const readings = makeReadings(system, truth);
  const free = estimate(system, readings);
  expect(worstError(free, truth)).toBeLessThan(1e-8);
  expect(new Set(free.grades)).toEqual(new Set(["unchecked"]));
  expect(new Set(estimate(system, readings, { level: LEVEL }).grades)).toEqual(new Set(["good"]));
});

test("with C free, little loss and little shift, a Γ far along the curved valley does not pass as good", () => {
  const frequencies = X_BAND(101);
  const distances = Array.from({ length: 20 }, (_, seed) => {
    const system = makeSystem({ frequencies, states: 4 + (seed % 9), lossDb: 0.2, shiftDeg: 6 });
    const truth = scattered(frequencies, seed);
    const { covariance: c, grades, ...result } = estimate(system, makeReadings(system, truth, { noise: 0.002, seed }));
    return errors(result, truth).flatMap((error, at) =>
      grades[at] === "good" ? error / majorAxis(c[3 * at], c[3 * at + 1], c[3 * at + 2]) : [],
    );
  }).flat();
  expect(distances.length).toBeGreaterThan(40);
  expect(Math.max(...distances)).toBeLessThan(6);
});
