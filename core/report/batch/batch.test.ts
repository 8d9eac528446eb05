import fc from "fast-check";
import { expect, test } from "vitest";
import { capabilityOf } from "../../math/capability.ts";
import { polar } from "../../math/complex.ts";
import { seededRandom } from "../../math/random.ts";
import { linearGrid } from "../../network/grid.ts";
import { traceOf } from "../../network/trace.ts";
import { NEW_MARKER } from "../../traces/display.ts";
import { largestInLimits, markerCharacteristics } from "./characteristics.ts";
import { describeYield } from "./counts.ts";
import { outlineOf } from "./outline.ts";
import { statisticsTable } from "./statistics.ts";

const inDb = (points, level) =>
  traceOf(linearGrid(8e9, 12e9, points), (hertz, point) => polar(10 ** (level(hertz / 1e9, point) / 20), 0));
const limit = (own) => ({ startHz: null, stopHz: null, minDb: null, maxDb: null, ...own });

test("Cpk is against the nearer limit, or the only one, and is not stated for too few or for no variation", () => {
  // Their mean is 5.5, and their variance 55/6.
  const values = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
  expect(capabilityOf(values, 0, 20).cpk).toBeCloseTo(0.6055, 4);
  expect(capabilityOf(values, -Infinity, 20).cpk).toBeCloseTo(1.5964, 4);
  expect(capabilityOf(values, -Infinity, 3).cpk).toBeCloseTo(-0.2752, 4);
  expect(capabilityOf(values, -Infinity, Infinity)).toBeUndefined();
  expect(capabilityOf(values.slice(1), 0, 20)).toBeUndefined();
  expect(capabilityOf(Array(12).fill(0.1), 0, 20)).toBeUndefined();
});

test.each([10, 30, 200].flatMap((n) => [0.5, 1.33, 3].map((cpk) => [n, cpk])))(
  "of %i units, the interval holds a Cpk of %f 95 times in 100",
  (n, cpk) => {
    const random = seededRandom(n);
    const trials = Array.from({ length: 2000 }, () =>
      capabilityOf(
        Array.from({ length: n }, () => random.normal()),
        -Infinity,
        3 * cpk,
      ),
    );
    const held = trials.filter(({ low, high }) => low <= cpk && cpk <= high).length / trials.length;
    expect(Math.abs(held - 0.95)).toBeLessThan(0.02);
  },
);

test("a yield of 100 % means every unit", () => {
  expect(describeYield({ all: 5000, final: { pass: 4999 } }, "final")).toBe("99.9 %");
});

test("decimation keeps one point over a limit, even beside higher points that no limit holds", () => {
  const limits = [limit({ startHz: 9.03e9, stopHz: 11e9, maxDb: -20, maxDbAtStop: -15 })];
  fc.assert(
    fc.property(fc.integer({ min: 1030, max: 3000 }), (spike) => {
      const bound = (ghz) => -20 + (5 * (ghz - 9.03)) / 1.97;
      const trace = inDb(4001, (ghz, point) => (point === spike ? bound(ghz) + 0.01 : point < 1030 ? -3 : -30));
      const { points, excursion } = outlineOf(trace, limits, 25);
      expect(points.length).toBeLessThan(60);
      expect(excursion.hertz).toBe(trace.frequencies[spike]);
      expect(points).toContain(excursion);
    }),
    { examples: [[1030], [1031], [3000]], numRuns: 20 },
  );
});

test("flagged points leave a gap, and are no excursion", () => {
  const trace = { ...inDb(5, (_, point) => (point === 2 ? 0 : -30)), quality: Uint8Array.of(0, 0, 1, 0, 0) };
  const { points, excursion } = outlineOf(trace, [limit({ maxDb: -20 })], 640);
  expect(points.map(({ afterGap }) => afterGap)).toEqual([true, false, true, false]);
  expect(excursion).toBeUndefined();
});

test("no line crosses the gap between two segments", () => {
  const frequencies = Float64Array.from([8, 8.1, 8.2, 11, 11.1, 11.2], (ghz) => ghz * 1e9);
  const { points } = outlineOf(
    traceOf(frequencies, () => polar(0.1, 0)),
    [],
    640,
  );
  expect(points.map(({ afterGap }) => afterGap)).toEqual([true, false, false, true, false, false]);
});

test("a marker has the tightest limit at its own frequency, and no value where it is flagged or off the sweep", () => {
  const trace = { ...inDb(41, (ghz) => -30 + 5 * (ghz - 10) ** 2), quality: new Uint8Array(41).fill(1, 39) };
  const limits = [
    limit({ startHz: 9e9, stopHz: 11e9, maxDb: -20, maxDbAtStop: -10 }),
    limit({ minDb: -40, maxDb: -12 }),
  ];
  const markers = [{ hertz: 9.55e9 }, { hertz: 11.95e9 }, { hertz: 13e9 }, { search: "bandwidth", levelDb: -25 }];
  const found = markerCharacteristics(
    trace,
    markers.map((marker) => ({ ...NEW_MARKER, ...marker })),
    limits,
  );
  expect(found).toMatchObject([
    { name: "Marker 1, |Γ| at 9.55 GHz (dB)", value: expect.closeTo(-28.9875, 3), min: -40, max: -17.25 },
    { value: NaN, max: -12 },
    { name: "Marker 3, |Γ| at 13 GHz (dB)", value: NaN },
    { value: expect.closeTo(-30), max: -15 },
    { value: 10_000, max: Infinity },
    { value: expect.closeTo(2000) },
  ]);
});

test("the largest reflection in the limits is at a limit's end, and not in a stop band", () => {
  const limits = [limit({ startHz: 9.45e9, stopHz: 10.2e9, maxDb: -20 }), limit({ startHz: 11.5e9, minDb: -20 })];
  const trace = inDb(41, (ghz) => -30 + 5 * (ghz - 10) ** 2);
  expect(largestInLimits(trace, limits)).toEqual({ hertz: 9.45e9, db: expect.closeTo(-28.4875, 3) });
});

test("the table counts only unflagged values, and gives no Cpk where the limit differs from unit to unit", () => {
  const units = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, NaN].map((value) => [
    { name: "fixed", value, min: -Infinity, max: 20 },
    { name: "moving", value, min: -Infinity, max: 20 + value },
    { name: "few", value: value > 1 ? value : NaN, min: 0, max: 20 },
  ]);
  const text = statisticsTable(units).markup.replace(/(<[^>]*>)+/g, "|");
  expect(text).toContain("|fixed|10|5.5|3.0|1.0|10.0|≤ 20|1.60|0.83 to 2.36|");
  expect(text).toContain("|moving|10|5.5|3.0|1.0|10.0|varies|–|");
  expect(text).toContain("|few|9|6.0|2.7|2.0|10.0|≥ 0|≤ 20|too few|");
});
