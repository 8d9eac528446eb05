import fc from "fast-check";
import { expect, test } from "vitest";
import { add, complex, div, mul, ONE, polar, sub } from "../math/complex.ts";
import { linearGrid } from "../network/grid.ts";
import { traceOf } from "../network/trace.ts";
import { lowPass, lowPassDomain } from "./low-pass.ts";
import { shownSpan, strongest } from "./time-domain.ts";

function respond(frequencies, gamma, reach) {
  const domain = lowPassDomain(frequencies);
  return lowPass(traceOf(frequencies, gamma), domain, "normal", shownSpan(domain, reach));
}
const delayed = (size, seconds) => (hertz) => polar(size, -2 * Math.PI * hertz * seconds);
const at = ({ positions, values }, seconds) => values[positions.findIndex((each) => each >= seconds)];

test("a lone reflection keeps its sign, magnitude and position, whether or not the grid is harmonic", () => {
  const sizes = fc.constantFrom(1, -1, 0.2, -1 / 3);
  const [seconds, starts] = [
    fc.integer({ min: 0, max: 30 }).map((tenths) => tenths * 1e-10),
    fc.integer({ min: 1, max: 100 }),
  ];
  fc.assert(
    fc.property(sizes, seconds, starts, (size, delay, megahertz) => {
      const { impulse, step } = respond(linearGrid(megahertz * 1e6, 6e9, 101), delayed(size, delay), 5e-9);
      const peak = strongest(impulse);
      expect(peak.value).toBeCloseTo(size, 2);
      expect(peak.position * 1e9).toBeCloseTo(delay * 1e9, 2);
      expect(Math.abs(step.values.at(-1) - size)).toBeLessThan(0.02);
    }),
    { numRuns: 30 },
  );
});

test("a capacitor steps down to a short and charges to an open, with the time constant Z₀C", () => {
  const tau = 0.5e-9;
  const capacitor = (hertz) => {
    const admittance = complex(0, 2 * Math.PI * hertz * tau);
    return mul(delayed(1, 1e-9)(hertz), div(sub(ONE, admittance), add(ONE, admittance)));
  };
  const { step } = respond(linearGrid(2e7, 2e10, 1000), capacitor, 5e-9);
  expect(at(step, 0.8e-9)).toBeCloseTo(0, 2);
  for (const constants of [0.5, 1, 4])
    expect(at(step, 1e-9 + constants * tau)).toBeCloseTo(1 - 2 * Math.exp(-constants), 1);
});

test("a sweep that starts far above 0 Hz has no low-pass response", () => {
  expect(lowPassDomain(linearGrid(8.2e9, 12.4e9, 1601))).toBeUndefined();
});
