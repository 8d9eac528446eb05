import { expect, test } from "vitest";
import { makeSystem } from "../../testing/forward.ts";
import { ignoreWarnings } from "../errors.ts";
import { writeStudy } from "../formats/study.ts";
import { measuredBench } from "./study-bench.ts";
import { USUAL_STUDY } from "./settings.ts";
import { outcomeOf, requirementsFor, runStudy, vnaErrorsFromDb, vnaMeasures } from "./study.ts";

const plan = (change = {}, measured) => ({ settings: { ...USUAL_STUDY, ...change }, measured });
const outcome = (change) => outcomeOf(plan(change));

test.each([
  [35, -16.6],
  [45, -17.8],
  [90, -18.8],
])("five states over %d° give the thesis's EVM of %d dB", (span, evmDb) => {
  expect(Math.abs(outcome({ states: 5, snr: 45, loss: 5, gamma: -6, span }).evmDb - evmDb)).toBeLessThan(0.7);
});

test("a detector slope below 1 shrinks a short, and one above 1 swells it", () => {
  const size = (slope) => outcome({ gamma: 0, snr: 85, slope }).magnitudeRatio;
  expect(size(0.9)).toBeLessThan(0.95);
  expect(size(1)).toBeCloseTo(1, 3);
  expect(size(1.1)).toBeGreaterThan(1.05);
});

test("with little noise, each measure meets its bound", () => {
  const { evmDb, magnitudeErrorDb, phaseSdDeg, bound } = outcome({ snr: 80, span: 50 });
  expect(Math.abs(evmDb - bound.evmDb)).toBeLessThan(0.2);
  expect(Math.abs(magnitudeErrorDb - bound.magnitudeErrorDb)).toBeLessThan(0.3);
  expect(phaseSdDeg / bound.phaseSdDeg).toBeCloseTo(1, 1);
});

test.each([{ loss: 10 }, { states: 4 }, { spacing: 5 }, { repeatability: 3 }, { levelError: 5 }, { offset: 5 }])(
  "%o costs accuracy",
  (change) => {
    expect(outcome({ snr: 75, ...change }).evmDb).toBeGreaterThan(outcome({ snr: 75 }).evmDb + 0.5);
  },
);

test("a study follows from its seed", () => {
  const csv = (seed) => writeStudy(runStudy(plan({ seed }), "slope", 1), plan().settings, 1);
  const first = csv(1);
  expect(csv(1)).toBe(first);
  expect(csv(2)).not.toBe(first);
  expect(first.trim().split("\n")).toHaveLength(1 + 21 * 25);
});

test("each requirement just reaches the target", () => {
  const { smallestGammaDb, snrDb, spanDeg, states } = requirementsFor(plan(), -18);
  for (const change of [{ gamma: smallestGammaDb }, { snr: snrDb }, { span: spanDeg }]) {
    expect(Math.abs(outcome(change).evmDb + 18)).toBeLessThan(0.5);
  }
  expect(outcome({ states }).evmDb).toBeLessThan(-17.9);
  expect(outcome({ states: states - 1 }).evmDb).toBeGreaterThan(-18.1);
  expect(requirementsFor(plan({ levelError: 30 }), -60)).toEqual({ states: Infinity });
});

test("a measured bench with no mismatch is studied like the ideal one", () => {
  const measured = measuredBench(
    { system: makeSystem({ mismatch: 0, lossDb: 6, shiftDeg: 80 }) },
    10.3e9,
    ignoreWarnings,
  );
  expect(measured.own).toMatchObject({
    states: 11,
    span: expect.closeTo(80),
    coupling: expect.closeTo(-20),
    loss: expect.closeTo(6, 1),
  });
  for (const change of [measured.own, { loss: 3, span: 40, states: 5, coupling: -10 }]) {
    expect(Math.abs(outcomeOf(plan(change, measured)).evmDb - outcome(change).evmDb)).toBeLessThan(0.4);
  }
});

test("a VNA's errors add as directivity, tracking and match", () => {
  const { evmDb } = vnaMeasures(vnaErrorsFromDb([40, 0.0864, 40]), -20);
  expect(10 ** (evmDb / 20)).toBeCloseTo((0.01 + 0.01 * 0.1 + 0.01 * 0.01) / 0.1, 4);
});
