import fc from "fast-check";
import { expect, test } from "vitest";
import { collector, spiral, worstError, X_BAND } from "../../testing/forward.ts";
import { add, polar } from "../math/complex.ts";
import { linearGrid } from "./grid.ts";
import { resampler } from "./resample.ts";
import { traceOf } from "./trace.ts";

const [coarse, fine] = [X_BAND(43), X_BAND(331)];
/** The delay in ns whose phase changes by this much between the coarse grid's points. */
const delayFor = (degrees) => degrees / 360 / 0.1;

test("a delay keeps its magnitude and phase however steep its slope, short of aliasing", () => {
  fc.assert(
    fc.property(fc.integer({ min: -90, max: 250 }), (degrees) => {
      const warn = collector();
      const moved = resampler("line", coarse, fine, warn).trace(spiral(coarse, 0.9, delayFor(degrees)));
      expect(worstError(moved, spiral(fine, 0.9, delayFor(degrees)))).toBeLessThan(1e-9);
      expect(warn.warnings[0]).toMatch(/interpolated/);
      if (Math.abs(degrees - 120) > 1)
        expect(warn.warnings.some((text) => /finer grid/.test(text))).toBe(degrees > 120);
    }),
  );
});

test("a main path with an echo is followed closely", () => {
  const echoing = (grid) =>
    traceOf(grid, (hertz) => add(polar(1, -2 * Math.PI * hertz * 2e-9), polar(0.1, -2 * Math.PI * hertz * 2.6e-9)));
  expect(worstError(resampler("line", coarse, fine, collector()).trace(echoing(coarse)), echoing(fine))).toBeLessThan(
    1e-3,
  );
});

test("a repeated frequency does no harm", () => {
  const segmented = Float64Array.of(...coarse.subarray(0, 20), ...coarse.subarray(19));
  const moved = resampler("line", segmented, fine, collector()).trace(spiral(segmented, 1, 1));
  expect(worstError(moved, spiral(fine, 1, 1))).toBeLessThan(1e-9);
});

test("a subset of the grid is taken as it is, with no warning", () => {
  const warn = collector();
  const values = resampler("level", coarse, X_BAND(22), warn).real(coarse.map((_, i) => i * i));
  expect([...values.subarray(0, 3)]).toEqual([0, 4, 16]);
  expect(warn.warnings).toEqual([]);
});

test("nothing is extrapolated", () => {
  expect(() => resampler("line", coarse, linearGrid(8e9, 12e9, 5), collector())).toThrow(
    /line covers 8.2 GHz to 12.4 GHz.*extrapolated/,
  );
});
