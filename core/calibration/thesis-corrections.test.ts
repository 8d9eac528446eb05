import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  collector,
  constant,
  fileLoad,
  makeReadings,
  makeSystem,
  rmsError,
  scattered,
  spiral,
  worstError,
  X_BAND,
} from "../../testing/forward.ts";
import { add, complex, mul, polar, ZERO } from "../math/complex.ts";
import { linearGrid } from "../network/grid.ts";
import { traceOf, valueAt } from "../network/trace.ts";
import { parseGuide } from "../network/waveguide.ts";
import { measureReadings } from "./calibration.ts";
import { correctTrace } from "./correct-trace.ts";

const grid = X_BAND(41);

describe("three-term correction of a raw trace", () => {
  /** Through an error box, as the sum of its multiple reflections. */
  const through = (box, gamma) =>
    fileLoad(
      traceOf(grid, (_, point) => {
        const [directivity, match, tracking] = box.map((term) => valueAt(term, point));
        let [seen, echo] = [directivity, mul(tracking, valueAt(gamma, point))];
        for (let bounce = 0; bounce < 60; bounce++)
          [seen, echo] = [add(seen, echo), mul(echo, mul(match, valueAt(gamma, point)))];
        return seen;
      }),
      "raw.s1p",
    );
  const boxOf = (seed) => [scattered(grid, seed, 0.3), scattered(grid, seed + 1, 0.4), spiral(grid, 0.6)];
  const standardsOf = (box, knowns) => knowns.map((known) => ({ raw: through(box, known), load: fileLoad(known) }));
  const KNOWN = [complex(0), complex(-1), complex(0, 1), complex(0.7), complex(0, -0.5)].map(({ re, im }) =>
    constant(grid, re, im),
  );

  test("three or more standards give the device back", () => {
    fc.assert(
      fc.property(fc.nat(1e6), fc.integer({ min: 3, max: 5 }), (seed, count) => {
        const [box, truth] = [boxOf(seed), scattered(grid, seed + 2)];
        const result = correctTrace(
          through(box, truth),
          standardsOf(box, KNOWN.slice(0, count)),
          undefined,
          collector(),
        );
        expect(worstError(result, truth)).toBeLessThan(1e-10);
      }),
      { numRuns: 25 },
    );
  });

  test("more standards average out an error in one", () => {
    const [box, truth] = [boxOf(1), scattered(grid, 9)];
    const error = (count) => {
      const standards = standardsOf(box, KNOWN.slice(0, count));
      standards[0].load = fileLoad(constant(grid, 0.02));
      return rmsError(correctTrace(through(box, truth), standards, undefined, collector()), truth);
    };
    expect(error(5)).toBeLessThan(0.5 * error(3));
  });

  test("a shim that comes round to the short is refused, with the frequency, unless another standard covers for it", () => {
    const box = boxOf(1);
    const shim = traceOf(grid, (hertz) => polar(-1, (-2 * Math.PI * hertz) / 10.3e9));
    const correct = (knowns) => correctTrace(through(box, KNOWN[3]), standardsOf(box, knowns), undefined, collector());
    expect(() => correct([KNOWN[0], KNOWN[1], shim])).toThrow(/coincide at 10.3 GHz,/);
    expect(worstError(correct([KNOWN[0], KNOWN[1], shim, KNOWN[2]]), KNOWN[3])).toBeLessThan(1e-10);
  });

  test("one load measured twice is refused", () => {
    const standards = standardsOf(boxOf(1), KNOWN.slice(0, 3));
    standards[2].raw = standards[1].raw;
    expect(() => correctTrace(standards[0].raw, standards, undefined, collector())).toThrow(
      /measurements of .* coincide/,
    );
  });

  test("standards that nearly coincide flag the points", () => {
    const box = boxOf(1);
    const standards = standardsOf(box, [KNOWN[0], KNOWN[1], constant(grid, -1, 0.04)]);
    expect(
      correctTrace(through(box, KNOWN[3]), standards, undefined, collector()).quality.every((code) => code > 0),
    ).toBe(true);
  });
});

describe("corrections from readings", () => {
  const system = makeSystem({ frequencies: grid });
  const guide = parseGuide("WR-90");
  const level = (hertz) => 0.3 + 0.05 * Math.sin(hertz / 1e9);
  const standard = (name, gamma, load, bench = system) => ({
    name,
    load,
    readings: makeReadings(bench, gamma, { level }),
  });
  const match = standard("match.csv", constant(grid, 0), { kind: "match" });
  const truth = spiral(grid, 0.7);
  const readings = makeReadings(system, truth, { level });
  const measure = (input, device = readings) => {
    const warn = collector();
    const { measurement } = measureReadings(
      { characterization: { system, guide }, standards: [], ...input },
      "device.csv",
      device,
      warn,
    );
    return { ...measurement, warnings: warn.warnings.join("\n") };
  };

  test("scale takes C from the least reflective standard", () => {
    const drifted = {
      name: "short.csv",
      load: { kind: "short" },
      readings: makeReadings(system, constant(grid, -1), { level: () => 9 }),
    };
    expect(worstError(measure({ mode: "scale", standards: [drifted, match] }), truth)).toBeLessThan(1e-8);
  });

  test("scale says so when a standard is not the load that it is called", () => {
    const { warnings, quality } = measure({
      mode: "scale",
      standards: [standard("match.csv", constant(grid, -1), { kind: "match" })],
    });
    expect(warnings).toMatch(/match.csv does not read as match/);
    expect(quality.filter((code) => code > 0).length).toBeGreaterThan(30);
  });

  test("three-term removes an adapter that the characterization lacks", () => {
    const behind = (gamma) => traceOf(grid, (hertz, point) => mul(polar(0.95, -hertz / 2e10), valueAt(gamma, point)));
    const standards = [ZERO, complex(-1), complex(0.2, 0.9)].map(({ re, im }, i) =>
      standard(`${i}.csv`, behind(constant(grid, re, im)), fileLoad(constant(grid, re, im))),
    );
    const device = makeReadings(system, behind(truth), { level });
    expect(rmsError(measure({ mode: "scale", standards }, device), truth)).toBeGreaterThan(0.2);
    expect(worstError(measure({ mode: "three-term", standards }, device), truth)).toBeLessThan(1e-7);
  });

  test("a system and a standard on other grids are interpolated, and the user is told", () => {
    const other = linearGrid(8.3e9, 12.1e9, 57);
    const device = makeReadings(makeSystem({ frequencies: other }), spiral(other, 0.7), { level });
    const result = measure({ mode: "scale", standards: [match] }, device);
    expect(worstError(result, spiral(other, 0.7))).toBeLessThan(1e-4);
    expect(result.warnings).toMatch(/the system .*interpolated/);
    expect(result.warnings).toMatch(/match.csv .*interpolated/);
  });

  test("frequencies beyond the system are left out, with a warning", () => {
    const wide = linearGrid(8.2e9, 12.82e9, 45);
    const result = measure({}, makeReadings(makeSystem({ frequencies: wide }), spiral(wide, 0.7)));
    expect(worstError(result, truth)).toBeLessThan(1e-7);
    expect(result.frequencies).toHaveLength(41);
    expect(result.warnings).toMatch(/4 points of device.csv left out/);
  });

  test("a correction that lacks its standards is refused", () => {
    expect(() => measure({ mode: "three-term", standards: [match] })).toThrow(/at least 3 standards/);
  });
});
