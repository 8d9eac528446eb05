import { expect, test } from "vitest";
import { linearizer } from "../detector/law.ts";
import { ignoreWarnings } from "../errors.ts";
import { checkStep, tableOf } from "./detector-run.ts";
import { findMistake } from "./sweep-checks.ts";

const frequencies = Float64Array.of(1e9);
/** Unlike in sign, sensitivity and knee. The last is the reference. */
const DIODES = [(p) => -p / Math.sqrt(1 + p / 0.02), (p) => (3 * p) / Math.sqrt(1 + p / 0.005), (p) => -0.5 * p];
const darks = DIODES.map(() => ({ level: 0, noise: 1e-7 }));

function readingsAt(...powers) {
  const volts = DIODES.map((diode, i) => diode(powers[i]));
  const reference = { frequencies, states: 1, unit: "V", values: Float64Array.of(volts[2]) };
  return { frequencies, states: 2, channels: 2, unit: "V", values: Float64Array.from(volts.slice(0, 2)), reference };
}

/** `levels` gives each detector's power from the step's. */
const run = (levels) =>
  Array.from({ length: 11 }, (_, i) => ({
    attenuationDb: 2 * i,
    readings: readingsAt(...levels(0.01 * 10 ** (-i / 5))),
  }));

test.each([
  ["after", (p) => [p, p, p]],
  ["before", (p) => [p, p, 0.01]],
])("unlike diodes each give true ratios, with the reference %s the attenuator", (where, levels) => {
  const steps = run(levels);
  expect(checkStep(steps, darks)).toEqual([]);
  const table = tableOf(steps, darks);
  expect(table.reference !== undefined).toBe(where === "after");
  const linearize = linearizer({ kind: "table", table }, "V", frequencies, ignoreWarnings);
  const [before, after] = [readingsAt(7e-3, 1e-3, 4e-3), readingsAt(1e-3, 9e-3, 2e-3)].map((each) => linearize(each));
  expect(after.power[0] / before.power[0]).toBeCloseTo(2 / 7, 3);
  expect(after.power[1] / before.power[1] / 18).toBeCloseTo(1, 3);
});

test("one channel at its limit, or with its leads changed over, is named", () => {
  const [{ message }] = checkStep(run((p) => [p, 0.01, p]).slice(0, 2), darks);
  expect(message).toMatch(/^the output of channel 2 did not fall, though the rest did/);
  const mistakes = (polarities) => findMistake(readingsAt(1e-3, 1e-3, 1e-3), { darks, polarities, reflects: true });
  expect(mistakes([-1, 1, -1])).toEqual([]);
  expect(mistakes([-1, -1, -1])[0].message).toMatch(/^channel 2 is reversed/);
});

test("each detector is held against its own dark reading", () => {
  const readings = readingsAt(1e-3, 0, 1e-3);
  readings.values[1] += 0.2;
  const own = darks.with(1, { level: 0.2, noise: 1e-5 });
  expect(findMistake(readings, { darks: own, reflects: true })[0].message).toMatch(/^no RF shows on channel 2,/);
});
