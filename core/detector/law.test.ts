import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { collector } from "../../testing/forward.ts";
import { linearizer } from "./law.ts";

const GRID = Float64Array.of(10e9);
const diode = (power) => -0.02 * Math.log(1 + power);
const tableOf = (response, steps = 31, frequencies = GRID) => {
  const attenuationsDb = Array.from({ length: steps }, (_, step) => step);
  const runs = Array.from(frequencies, (hertz) => ({
    attenuationsDb,
    volts: attenuationsDb.map((db) => response(10 ** (-db / 10), hertz)),
  }));
  return { kind: "table", table: { frequencies, runs } };
};

function linearize(law, values, { unit = "V", frequencies = GRID } = {}) {
  const warn = collector();
  const readings = { frequencies, states: values.length, unit, values: Float64Array.from(values) };
  return { ...linearizer(law, unit, frequencies, warn)(readings), warnings: warn.warnings };
}

test.each([1, -1])("square law takes polarity %d, and keeps noise that crosses zero", (sign) => {
  const { power, warnings } = linearize(
    undefined,
    [2, 1, -0.01].map((volts) => sign * volts),
  );
  expect([...power]).toEqual([2, 1, -0.01]);
  expect(warnings).toEqual([expect.stringContaining("square law")]);
});

test("a log detector gives watts, weighted evenly in volts", () => {
  const { power, weight } = linearize({ kind: "log", voltsPerDb: -0.025, interceptDbm: 20 }, [0.5, 1]);
  expect([...power]).toEqual([expect.closeTo(1e-3, 12), expect.closeTo(1e-5, 12)]);
  // A 1 % rise in power is 0.0432 dB, or 1.08 mV.
  expect(weight[1] * power[1] * Math.log(1.01)).toBeCloseTo(0.025 * 0.043214, 7);
});

test("the same power in W and in dBm is the same reading", () => {
  const [watts, dbm] = [
    linearize(undefined, [1e-3, 1e-6], { unit: "W" }),
    linearize(undefined, [0, -30], { unit: "dBm" }),
  ];
  expect(watts.power[1]).toBeCloseTo(dbm.power[1], 15);
  expect(watts.weight[1] / dbm.weight[1]).toBeCloseTo(1, 12);
});

describe("a table", () => {
  test.each([
    ["a diode past its square law", diode],
    ["a log detector whose output falls with power", (power) => 0.5 - 0.25 * Math.log10(power)],
    ["a log detector whose output crosses zero", (power) => 0.4 + 0.25 * Math.log10(power)],
  ])("inverts %s between its steps", (_, response) => {
    fc.assert(
      fc.property(fc.double({ min: 0, max: 30, noNaN: true }), (db) => {
        const truth = 10 ** (-db / 10);
        const { power, weight, outsideTable } = linearize(tableOf(response), [response(truth)]);
        expect(power[0] / truth).toBeCloseTo(1, 3);
        expect(weight[0] / Math.abs((response(truth * 1.0001) - response(truth)) / (truth * 0.0001))).toBeCloseTo(1, 1);
        expect(outsideTable[0]).toBe(0);
      }),
    );
  });

  test.each([1.2, 5e-4])("flags a power of %d, outside it, and still gives its best value", (truth) => {
    const { power, outsideTable } = linearize(tableOf(diode), [diode(truth)]);
    expect(outsideTable[0]).toBe(1);
    expect(power[0] / truth).toBeCloseTo(1, 1);
  });

  test("is interpolated in frequency, never extrapolated", () => {
    const response = (power, hertz) => diode(power * (hertz / 10e9));
    const law = tableOf(response, 31, Float64Array.of(9.9e9, 10.1e9));
    const { power, warnings } = linearize(law, [response(0.3, 10e9)]);
    expect(power[0]).toBeCloseTo(0.3, 3);
    expect(warnings).toEqual([expect.stringContaining("interpolated")]);
    expect(() => linearize(law, [-0.001], { frequencies: Float64Array.of(11e9) })).toThrow(/nothing is extrapolated/);
  });

  test("loses the steps that sink into noise", () => {
    const law = tableOf((power) => diode(power) + 2e-7 * Math.sin(1 / power), 70);
    const { power, warnings } = linearize(law, [diode(0.2)]);
    expect(power[0]).toBeCloseTo(0.2, 3);
    expect(warnings).toEqual([expect.stringContaining("lost in noise")]);
  });

  test("is refused where a strong step goes the wrong way", () => {
    const law = tableOf(diode);
    law.table.runs[0].volts[4] = law.table.runs[0].volts[1];
    expect(() => linearize(law, [-0.001])).toThrow(/10 GHz.*near 4 dB/);
  });

  test("is refused for readings of the other sign", () => {
    expect(() => linearize(tableOf(diode), [0.001, 0.002, 0.003])).toThrow(/opposite sign/);
  });
});
