import fc from "fast-check";
import { expect, test } from "vitest";
import { drawResonator, resonatorGamma, resonatorTrace, truthOf } from "../../testing/resonator.ts";
import { Quality } from "../estimation/quality.ts";
import { add, complex, div, mul, ONE, polar, scale, sub } from "../math/complex.ts";
import { seededRandom } from "../math/random.ts";
import { linearGrid } from "../network/grid.ts";
import { traceOf, valueAt } from "../network/trace.ts";
import { parseGuide, phaseConstant } from "../network/waveguide.ts";
import { RESONANCE_QUANTITIES } from "./display.ts";
import { findResonance } from "./resonance.ts";
import { judgeResonance, tryResonance } from "./resonance-limits.ts";

const CAVITY = { frequency: 10.3e9, unloadedQ: 3000, coupling: 0.5, delay: 4e-9, size: 0.9, phase: 1 };
const NARROW = linearGrid(10.27e9, 10.32e9, 101);
const noisy = (frequencies, gamma, noise = 0.002, random = seededRandom(3)) =>
  traceOf(frequencies, (hertz) => add(gamma(hertz), complex(noise * random.normal(), noise * random.normal())));

function expectRecovered(fit, resonator, sigmas = 4.5) {
  for (const name of RESONANCE_QUANTITIES)
    expect(Math.abs(fit[name] - truthOf(resonator)[name]) / fit.uncertainty[name], name).toBeLessThan(sigmas);
  expect(fit.uncertainty.loadedQ / fit.loadedQ).toBeLessThan(0.05);
}

test("any resonator behind any line is recovered within its uncertainty", () => {
  const holds = (seed) => {
    const random = seededRandom(seed);
    const { resonator, frequencies, noise } = drawResonator(random);
    expectRecovered(findResonance(resonatorTrace(frequencies, resonator, noise, random)), resonator, 5.5);
  };
  // The resonance benchmark checks the coverage over 500 of them.
  fc.assert(fc.property(fc.nat(), holds), { numRuns: 15 });
});

test("with no noise it is exact, and the fitted circle lies on the trace", () => {
  const fit = findResonance(resonatorTrace(NARROW, CAVITY));
  for (const name of RESONANCE_QUANTITIES) expect(fit[name] / truthOf(CAVITY)[name]).toBeCloseTo(1, 5);
  expect(fit.atResonance).toMatchObject({ re: expect.closeTo(resonatorGamma(10.3e9, CAVITY).re, 4) });
});

test("a broad one is found across a waveguide's band, behind a line whose loss and delay change", () => {
  const [own, guide] = [{ frequency: 10.1e9, unloadedQ: 300, coupling: 3 }, parseGuide("WR-90")];
  const line = (hertz) => polar(1.3 - hertz / 25e9, -2 * phaseConstant(guide, hertz) * 0.3);
  expectRecovered(
    findResonance(noisy(linearGrid(8.2e9, 12.4e9, 801), (hertz) => mul(resonatorGamma(hertz, own), line(hertz)))),
    own,
  );
});

test("of two modes it takes the deeper, or the one in the band that is named", () => {
  const other = { frequency: 10.35e9, unloadedQ: 2000, coupling: 0.2 };
  const trace = noisy(linearGrid(10.25e9, 10.4e9, 601), (hertz) =>
    mul(resonatorGamma(hertz, CAVITY), resonatorGamma(hertz, other)),
  );
  expectRecovered(findResonance(trace), CAVITY);
  expectRecovered(findResonance(trace, { fromHz: 10.325e9 }), other);
});

test("a flagged point is left out", () => {
  const trace = { ...noisy(NARROW, (hertz) => resonatorGamma(hertz, CAVITY)), quality: new Uint8Array(101) };
  [trace.re[20], trace.im[20], trace.quality[20]] = [0, 0, Quality["poor-fit"]];
  expectRecovered(findResonance(trace), CAVITY);
});

const turning = (hertz, size, delay) => polar(size, -2 * Math.PI * hertz * delay);
test.each([
  ["a line", (hertz) => turning(hertz, 0.9, 2e-8), /./],
  ["a match", () => complex(0), /./],
  ["the ripple of two reflections", (hertz) => add(turning(hertz, 0.5, 1e-8), turning(hertz, 0.3, 7e-8)), /./],
  ["six periods of a ripple", (hertz) => add(complex(0.6), turning(hertz - 10.295e9, -0.3, 1.2e-7)), /./],
  ["one period of a ripple", (hertz) => add(complex(0.6), turning(hertz - 10.295e9, -0.3, 2e-8)), /./],
  ["a resonance at the band's edge", (hertz) => resonatorGamma(hertz, { ...CAVITY, frequency: 10.3195e9 }), /./],
  ["one far narrower than the step", (hertz) => resonatorGamma(hertz, { ...CAVITY, unloadedQ: 3e5 }), /between points/],
  ["a wild point", (hertz) => complex(hertz === NARROW[40] ? 0.1 : 0.9), /between points/],
])("%s is no resonance", (_, gamma, cause) => {
  for (const seed of [1, 2, 3, 4]) {
    const { problem } = tryResonance(noisy(NARROW, gamma, 0.002, seededRandom(seed)), {});
    expect(problem).toMatch(/^no resonance/);
    expect(problem).toMatch(cause);
  }
});

test("correlated errors propagate into each quantity, in agreement with finite differences", () => {
  const trace = noisy(NARROW, (hertz) => resonatorGamma(hertz, CAVITY), 1e-4);
  // An error in the directivity, which rotates and scales the circle.
  const [size, step, error] = [0.01, 1e-6, complex(0.8, 0.6)];
  const moved = traceOf(NARROW, (_, point) => add(valueAt(trace, point), scale(error, step)));
  const shared = [Float64Array.from({ length: 202 }, (_, i) => size * (i % 2 ? error.im : error.re))];
  const covariance = Float64Array.from({ length: 303 }, (_, i) => size ** 2 * [0.64, 0.48, 0.36][i % 3]);
  const [stated, truly] = [findResonance({ ...trace, covariance, shared }), findResonance(moved)];
  for (const name of RESONANCE_QUANTITIES) {
    const change = (Math.abs(truly[name] - stated[name]) * size) / step;
    expect(stated.uncertainty[name] / Math.hypot(change, truly.uncertainty[name]), name).toBeCloseTo(1, 1);
  }
  // Even if the correlation is not stated, that error must not average out.
  expect(findResonance({ ...trace, covariance }).uncertainty.coupling).toBeGreaterThan(
    0.5 * stated.uncertainty.coupling,
  );
});

test("a mismatched bench's error is inside the uncertainty that is stated for it", () => {
  const random = seededRandom(5);
  const draw = () => complex(0.005 * random.normal(), 0.005 * random.normal());
  let inside = 0;
  for (let bench = 0; bench < 40; bench++) {
    const [e0, e1, e2] = [draw(), draw(), draw()];
    const seen = (gamma) => add(e0, div(mul(add(ONE, e1), gamma), sub(ONE, mul(e2, gamma))));
    const trace = noisy(NARROW, (hertz) => seen(resonatorGamma(hertz, CAVITY)), 0.0005, random);
    const covariance = Float64Array.from({ length: 303 }, (_, i) => (i % 3 === 1 ? 0 : 0.008 ** 2));
    const fit = findResonance({ ...trace, covariance });
    inside += RESONANCE_QUANTITIES.filter(
      (name) => Math.abs(fit[name] - truthOf(CAVITY)[name]) < 1.96 * fit.uncertainty[name],
    ).length;
  }
  expect(inside / 160).toBeGreaterThan(0.88);
});

test("where the coupling cannot be distinguished from a lossless one, only the loaded Q is given", () => {
  const trace = noisy(NARROW, (hertz) => resonatorGamma(hertz, { ...CAVITY, unloadedQ: 6e4, coupling: 29 }));
  const covariance = Float64Array.from({ length: 303 }, (_, i) => (i % 3 === 1 ? 0 : 0.04 ** 2));
  expect(findResonance({ ...trace, covariance })).toMatchObject({
    loadedQ: expect.closeTo(2000, -2),
    unloadedQ: NaN,
    coupling: NaN,
  });
});

test.each([
  [{ loadedQ: { min: 1900, max: 2100 }, frequency: { min: 10.299e9, max: null } }, "PASS"],
  [{ loadedQ: { min: 1900, max: null }, unloadedQ: { min: 3200, max: null } }, "FAIL"],
  [{ coupling: { min: null, max: 0.5 } }, "TOO CLOSE"],
  [{ coupling: { min: null, max: null } }, undefined],
])("limits of %j give %s", (limits, label) => {
  const settings = { on: true, fromHz: null, toHz: null, limits };
  expect(
    judgeResonance(
      noisy(NARROW, (hertz) => resonatorGamma(hertz, CAVITY)),
      settings,
    )?.label,
  ).toBe(label);
  expect(
    judgeResonance(
      noisy(NARROW, () => complex(-1)),
      settings,
    )?.label,
  ).toBe(label && "CANNOT SAY");
});
