import { expect, test } from "vitest";
import { coverage, rmsError } from "../../../testing/forward.ts";
import { DEVICES, variedBench } from "../../../testing/varied-bench.ts";
import { calibrate } from "../../calibration/calibration.ts";
import { ignoreWarnings } from "../../errors.ts";
import { readSystem, writeSystem } from "../../formats/system.ts";
import { mean } from "../../math/statistics.ts";
import { characterize } from "../characterize.ts";
import { describeLearned } from "../learned.ts";

const failures = ({ findings }) => findings.flatMap(({ level, message }) => (level === "fail" ? message : []));

function inPlace(bench, loads = ["short", "match"], change = (slides) => slides) {
  const powers = [...loads.map(bench.standard), ...change(bench.slide())];
  return characterize({ powers }, bench, ignoreWarnings);
}

function measured(bench, system, standards = []) {
  const devices = DEVICES.map(bench.device);
  const characterization = { system, guide: bench.guide, detector: bench.detector };
  const calibration = calibrate({ characterization, standards }, devices[0].readings, ignoreWarnings);
  const sweeps = devices.map(({ readings, truth }) => [calibration.measure(readings), truth]);
  const [error, covered] = [rmsError, coverage].map((figure) => mean(sweeps.map((each) => figure(...each))));
  return { error, covered, good: mean(sweeps.flatMap(([got]) => Array.from(got.quality, (code) => Number(!code)))) };
}

const sound = (most) => (figures) => figures.error < most && figures.covered > 0.75 && figures.good > 0.9;

test.each([
  ["millimetre", 0.03],
  ["line stretcher", 0.015],
  ["switched lines", 0.015, 21],
  ["six-port", 0.015],
  ["narrow band", 0.02, 21],
  ["one tone", 0.03],
  ["no table", 0.02],
])("a %s bench is characterized in place, and by a VNA with three standards", (kind, most, points = 9) => {
  const bench = variedBench(kind, 1, { points });
  const found = inPlace(bench);
  expect(failures(found)).toEqual([]);
  expect(measured(bench, readSystem(writeSystem(found.system), ignoreWarnings))).toSatisfy(sound(most));
  expect(measured(bench, bench.system(), ["short", "match", "shim"].map(bench.standard))).toSatisfy(sound(1.5 * most));
});

test("what was learned is shown beside what was assumed, and comes back from the system's files", () => {
  const bench = variedBench("line stretcher", 1, { points: 9, dialDeg: [0.5, 0.5] });
  const { system } = inPlace(bench);
  const rows = describeLearned(readSystem(writeSystem(system), ignoreWarnings));
  // The wave passes the shifter twice.
  const [, assumed, learned] = rows.find(([what]) => what === "Phase of each state, in each sweep");
  expect([assumed, parseFloat(learned)]).toEqual(["none", expect.closeTo(1, 0)]);
});

test("a system whose comment lines were changed is refused", () => {
  const files = writeSystem(inPlace(variedBench("one tone", 1)).system);
  for (const [line, changed, message] of [
    [/In-place form: 2/, "In-place form: 3", /later version/],
    [/(Channel law: \S+) \S+/, "$1", /Channel law lines are damaged/],
    [/(Uncertainty: \S+) \S+/, "$1 x", /Uncertainty lines are damaged/],
  ]) {
    const damaged = files.map(({ name, text }) => ({ name, text: text.replace(line, changed) }));
    expect(() => readSystem(damaged, ignoreWarnings)).toThrow(message);
  }
});

test("shorts alone on a bench with little loss are refused, and the refusal names a match and a pad", () => {
  expect(failures(inPlace(variedBench("line stretcher", 2, { points: 7, states: [5, 5] }), ["short"])).join()).toMatch(
    /a match.*a pad/,
  );
});

test("a narrow band with no depths is refused, and the refusal names them", () => {
  const unread = (slides) => slides.map((each) => ({ ...each, load: { kind: "slide" } }));
  expect(() => inPlace(variedBench("narrow band", 1, { points: 5 }), undefined, unread)).toThrow(/give the depths/);
});
