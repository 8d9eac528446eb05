import { expect, test } from "vitest";
import { constant, makeReadings, makeSystem, spiral, worstError, X_BAND } from "../../testing/forward.ts";
import { ignoreWarnings } from "../errors.ts";
import { compactSystem, reduceSystem } from "../model/model.ts";
import { addCovariance } from "../uncertainty/propagation.ts";
import { measureReadings } from "./calibration.ts";
import { addCovarianceInPieces, POINTS_IN_PIECE } from "./pieces.ts";

const frequencies = X_BAND(POINTS_IN_PIECE + 500);
const systemOn = (grid) => makeSystem({ frequencies: grid, states: 6 });
const [system, truth] = [systemOn(frequencies), spiral(frequencies, 0.4)];

test.each([
  ["its own grid", frequencies],
  ["a coarser grid", X_BAND(401)],
])("a sweep of several pieces, with a standard on %s, gives the true Γ and the covariance of the whole", (_, grid) => {
  // The source has another level at each frequency, which only the standard can show.
  const sweep = (on, gamma, seed) => {
    const readings = makeReadings(on, gamma, { noise: 1e-4, seed });
    const gain = (i) => 1 + 0.3 * Math.sin(gamma.frequencies[Math.floor(i / 6)] / 3e8);
    return { ...readings, values: readings.values.map((value, i) => value * gain(i)) };
  };
  const standards = [
    { name: "plate", load: { kind: "short" }, readings: sweep(systemOn(grid), constant(grid, -1), 2) },
  ];
  const input = { characterization: { system: compactSystem(system) }, standards };
  const { measurement, calibration } = measureReadings(input, "device", sweep(system, truth, 1), ignoreWarnings);
  expect(worstError(measurement, truth)).toBeLessThan(0.003);
  const gains = calibration.level.value.map((level, i) => level - Math.log(1 + 0.3 * Math.sin(frequencies[i] / 3e8)));
  expect(Math.max(...gains) - Math.min(...gains)).toBeLessThan(0.003);

  const [inPieces, whole] = [addCovarianceInPieces, addCovariance].map((add) => {
    const covariance = new Float64Array(3 * frequencies.length);
    add(measurement.errors, covariance);
    return covariance;
  });
  expect(inPieces.at(-1)).toBeGreaterThan(0);
  expect(inPieces.every((value, i) => value === whole[i])).toBe(true);
});

test("a compact system gives the same model between its points", () => {
  const [own, compact] = [system, compactSystem(system)].map((each) =>
    reduceSystem(each, X_BAND(37), {}, ignoreWarnings),
  );
  expect(Math.max(...own.coefficients.map((value, i) => Math.abs(value - compact.coefficients[i])))).toBeLessThan(1e-9);
});
