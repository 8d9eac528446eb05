import fc from "fast-check";
import { expect, test } from "vitest";
import { collector } from "../../testing/forward.ts";
import { asCsv, loadAndShort, slottedLine } from "../../testing/slotted-line.ts";
import { readProbeReadings } from "../formats/probe-readings.ts";
import { abs, complex, conj, distance, polar, sub } from "../math/complex.ts";
import { mahalanobisSquared } from "../math/covariance.ts";
import { patternOf } from "./probe-readings.ts";
import { fitSlottedLine } from "./slotted-line.ts";

const [SHORT, LOAD] = [complex(-1), polar(0.5, 2)];

function fitted(load, short, setup = {}, warn = collector()) {
  const [a, b] = [load, short].map((rows, i) =>
    patternOf(
      ["load.csv", "short.csv"][i],
      readProbeReadings(typeof rows === "string" ? rows : asCsv(rows), warn),
      setup,
      warn,
    ),
  );
  return fitSlottedLine(a, b, warn);
}

// The slide benchmark checks the stated uncertainty over many random lines.
test.each([
  [0, { susceptance: 0.1, sourcePhase: 1, wavelength: 50, seed: 1 }],
  [0.3, { susceptance: 0, sourcePhase: -2, wavelength: 25, seed: 3 }],
  [0.9, { susceptance: -0.25, sourcePhase: 3, wavelength: 70, seed: 5 }],
])("|Γ| = %f on the line %j is recovered, within its stated uncertainty", (magnitude, line) => {
  const gamma = polar(magnitude, -1);
  const result = fitted(...loadAndShort(gamma, line));
  expect(distance(result.gamma, gamma)).toBeLessThan(0.02);
  expect(Math.abs(result.guideWavelength - line.wavelength * 1e-3)).toBeLessThan(5 * result.wavelengthUncertainty);
  // The 95 % point of χ² with two degrees of freedom.
  expect(mahalanobisSquared(result.covariance, sub(result.gamma, gamma))).toBeLessThan(5.99);
});

test("the classical result is right with an ideal probe, and off with a real one", () => {
  const gamma = polar(0.15, 2);
  const errors = (probe) => {
    const result = fitted(...[gamma, SHORT].map((each) => slottedLine(each, { probe, count: 80, noise: 0 })));
    return [result.classical, result.gamma].map((each) => distance(each, gamma));
  };
  expect(Math.max(...errors(complex(0)))).toBeLessThan(0.002);
  expect(errors(complex(0.1, -0.3))).toSatisfy(([classical, fit]) => classical > 0.02 && fit < 0.002);
});

test("a scale that grows toward the load, inches and dBm give the same Γ", () => {
  const both = (convert, heading) =>
    [LOAD, SHORT].map((gamma) => asCsv(slottedLine(gamma, { noise: 0 }).map(convert), heading));
  const backwards = both(([z, mv]) => [120 - z, -mv]);
  expect(distance(fitted(...backwards, { towardLoad: true }).gamma, LOAD)).toBeLessThan(1e-3);
  expect(distance(fitted(...backwards).gamma, conj(LOAD))).toBeLessThan(0.1);
  const inches = fitted(...both(([z, mv]) => [10 * Math.log10(mv), z / 25.4], "Power [dBm],x [in]"));
  expect([distance(inches.gamma, LOAD), inches.guideWavelength]).toEqual([
    expect.closeTo(0, 3),
    expect.closeTo(0.044, 5),
  ]);
});

test("a detector past its square law is best with its table, and without it is said to be so", () => {
  const diode = (power) => power / Math.sqrt(1 + power / 40);
  const attenuationsDb = Array.from({ length: 25 }, (_, i) => 2 * i);
  const runs = [{ attenuationsDb, volts: attenuationsDb.map((db) => diode(400 * 10 ** (-db / 10)) / 1e3) }];
  const files = [LOAD, SHORT].map((gamma) => slottedLine(gamma, { noise: 0 }).map(([z, mv]) => [z, diode(mv)]));
  const detector = { kind: "table", table: { frequencies: Float64Array.of(9e9), runs } };
  expect(distance(fitted(...files, { detector }).gamma, LOAD)).toBeLessThan(2e-3);
  const warn = collector();
  expect(abs(fitted(...files, {}, warn).gamma)).toBeCloseTo(0.5, 1);
  expect(warn.warnings.join()).toMatch(/exponent 0\.\d+.*a detector table/);
});

test.each([
  ["a zero", (mv) => mv + 3, /would read [12](\.\d)? % of the short's peak/],
  ["a linear law", (mv) => Math.abs(mv) ** 0.6, /exponent 0\.6/],
  ["both", (mv) => Math.abs(mv) ** 0.8 - 1, /exponent 0\.8.*would read -/],
])("%s of the detector is learned from the short", (_, detect, said) => {
  const [gamma, warn] = [polar(0.7, -1), collector()];
  const files = [gamma, SHORT].map((each) => slottedLine(each, { noise: 0 }).map(([z, mv]) => [z, detect(mv)]));
  const result = fitted(...files, {}, warn);
  expect(distance(result.gamma, gamma)).toBeLessThan(0.005);
  expect(warn.warnings.join()).toMatch(said);
});

test.each([36, 42, 48, 50])("travel from 30 to %d mm is under half a wavelength", (to) => {
  const [load, short] = [LOAD, SHORT].map((gamma) => slottedLine(gamma, { to }));
  expect(() => fitted(load, short)).toThrow(/travel.*half a guide wavelength/);
  expect(() => fitted(load, slottedLine(SHORT))).toThrow(
    /load.csv: the probe's travel of [\d.]+ mm is under half a guide wavelength/,
  );
});

test.each([
  ["swapped files", () => [slottedLine(SHORT), slottedLine(LOAD)], /short.csv has no deep.*swapped/],
  ["another frequency", () => [slottedLine(polar(0.8, 1), { wavelength: 30 }), slottedLine(SHORT)], /one frequency/],
  ["few positions", () => [slottedLine(LOAD, { count: 5 }), slottedLine(SHORT)], /load.csv has 5 positions/],
  ["a dead detector", () => [slottedLine(LOAD), slottedLine(SHORT, { level: 0 })], /short.csv/],
  ["no unit of length", () => [asCsv(slottedLine(LOAD), "Position,Detector (mV)"), ""], /line 1.*--position-unit/],
])("%s are refused", (_, files, message) => expect(() => fitted(...files())).toThrow(message));

test("whatever a file holds, it is read or refused plainly", () =>
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.oneof(fc.double(), fc.string()), fc.double()), { maxLength: 30, size: "max" }),
      (rows) => {
        try {
          expect(Number.isFinite(abs(fitted(rows, rows).gamma))).toBe(true);
        } catch (error) {
          expect(error.name).toBe("InputError");
        }
      },
    ),
  ));
