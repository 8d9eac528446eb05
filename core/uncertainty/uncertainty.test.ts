import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { faultyBench } from "../../testing/faulty-bench.ts";
import { makeReadings, makeSystem, spiral, X_BAND } from "../../testing/forward.ts";
import { livedInBench } from "../../testing/lived-in-bench.ts";
import { measureReadings } from "../calibration/calibration.ts";
import { ignoreWarnings } from "../errors.ts";
import { add, complex, mul, polar, sub } from "../math/complex.ts";
import { seededRandom } from "../math/random.ts";
import { mean, sum } from "../math/statistics.ts";
import { BUDGET_TERMS, budgetFileOf, budgetOf, sheetOf, TERM_NAMES, withVnaResiduals } from "../model/budget.ts";
import { networkOf, parameterAt } from "../network/network.ts";
import { traceOf, valueAt } from "../network/trace.ts";
import { parseGuide } from "../network/waveguide.ts";
import { compileFormula } from "../traces/compile-formula.ts";
import { DEFAULT_DISPLAY, NEW_MARKER } from "../traces/display.ts";
import { gateTrace } from "../traces/gate.ts";
import { markerTable } from "../traces/marker-table.ts";
import { composeScene } from "../traces/scene.ts";
import { domainOf } from "../traces/time-domain.ts";
import { sharedErrors } from "./propagation.ts";

const guide = parseGuide("WR-90");
const measure = (characterization, readings, options) =>
  measureReadings({ characterization, standards: [], ...options }, "device", readings, ignoreWarnings).measurement;
const varianceAt = ({ covariance }, point) => covariance[3 * point] + covariance[3 * point + 2];
const only = (sizes) => ({ name: "test", typed: Object.keys(sizes), sizes: { ...budgetOf("none").sizes, ...sizes } });

describe("a budget", () => {
  test.each(["ordinary", "careful"])("that is %s reads back from its data sheet", (name) => {
    const { sizes } = budgetOf(sheetOf(budgetOf(name)));
    for (const term of TERM_NAMES) expect(sizes[term] / BUDGET_TERMS[term].sizes[name]).toBeCloseTo(1, 1);
  });

  test("takes a data sheet's units, and the ordinary size for the rest", () => {
    const { sizes } = budgetOf({ turn: 1, directivity: 40, harmonic: 30, loss: 0.8686 });
    expect(sizes).toMatchObject({
      turn: expect.closeTo(0.01745, 5),
      directivity: expect.closeTo(0.01, 9),
      harmonic: expect.closeTo(0.001, 9),
      loss: expect.closeTo(0.1, 4),
      lag: 0.01,
    });
  });

  const fixture = (version) => JSON.parse(readFileSync(`testing/fixtures/budget-v${version}.json`, "utf8"));

  test.each([1, 2])("of version %i is written as it was read", (version) =>
    expect(budgetFileOf(budgetOf(fixture(version)))).toEqual(fixture(version)),
  );

  test("no longer calls a size measured once it was changed by hand", () => {
    const { measured, typed } = budgetOf({ ...fixture(2), flangePhase: 0.1 });
    expect([Object.keys(measured), typed]).toEqual([["flangeStep", "noise"], ["flangePhase"]]);
  });

  test.each([
    [{ version: 3, later: 1 }, /version 3, from a later Standwave/],
    [{ measured: { turn: {} } }, /"turn" is not a term that is measured/],
    [{ measured: { noise: null } }, /needs its size, degrees/],
    [{ measured: { noise: { ...fixture(2).measured.noise, date: "2027-02-30" } } }, /needs its size, degrees/],
    [{ measured: { noise: { ...fixture(2).measured.noise, degrees: 0 } } }, /needs its size, degrees/],
    ["usual", /not a budget/],
    [{ trun: 1 }, /"trun" is not a term/],
    [JSON.parse('{"__proto__": 1}'), /not a term/],
    [{ directivity: 0.004 }, /from 10 to 200, in dB down/],
    [{ turn: "3" }, /must be a number/],
    [{ turn: -1 }, /from 0 to 30/],
    [[1], /sizes by name/],
    [null, /sizes by name/],
  ])("of %j is refused", (choice, message) => expect(() => budgetOf(choice)).toThrow(message));

  test("widened by the VNA's residuals leaves Γ alone", () => {
    const bench = faultyBench({ points: 5, mismatch: 0 });
    const readings = bench.read("device");
    const none = budgetOf("none");
    const [plain, wide] = [none, withVnaResiduals(none, { directivity: 0, tracking: 0, loadMatch: 0.02448 })].map(
      (budget) => measure(bench.characterization, readings, { budget }),
    );
    expect(wide.re).toEqual(plain.re);
    expect(wide.covariance[0] - plain.covariance[0]).toBeCloseTo(1e-4, 5);
  });
});

describe("what one error adds to the uncertainty is what it does to a real bench", () => {
  const grid = X_BAND(5);
  const system = makeSystem({ frequencies: grid });
  const gamma = spiral(grid, 0.8);
  const SIZE = 1e-3;
  const changed = (name, change) => ({
    states: system.states.map((network, state) =>
      networkOf(3, grid, (point, to, from) => {
        const value = parameterAt(network, point, to, from);
        return `${to}${from}` === name ? change(value, state / 5 - 1) : value;
      }),
    ),
  });
  const lagging = (readings) => ({
    ...readings,
    values: readings.values.map((value, i) => (i % 11 ? value + SIZE * (readings.values[i - 1] - value) : value)),
  });
  const first = (readings) => ({
    ...readings,
    values: readings.values.map((value, i) => (i % 11 ? value : value + SIZE * (readings.values[i + 10] - value))),
  });
  const read = (bench) => makeReadings(bench, gamma);

  test.each([
    ["turn", () => [read(changed("32", (value) => mul(value, polar(1, SIZE))))], 1],
    ["loss", () => [read(changed("21", (value) => mul(value, complex(1 + SIZE))))], 1],
    [
      "directivity",
      () => [complex(SIZE), complex(0, SIZE)].map((step) => read(changed("22", (value) => add(value, step)))),
      1.04,
    ],
    [
      "portMatch",
      () => [complex(1 + SIZE), complex(1, SIZE)].map((by) => read(changed("22", (value) => mul(value, by)))),
      1,
    ],
    ["lag", () => [lagging(read(system)), first(read(system))], 1],
  ])("%s", (term, faulty, more) => {
    const stated = measure({ system }, read(system), { budget: only({ [term]: SIZE }) });
    const moves = faulty().map((readings) => sub(valueAt(measure({ system }, readings), 2), valueAt(gamma, 2)));
    expect(varianceAt(stated, 2) / sum(moves.map(({ re, im }) => re * re + im * im))).toBeCloseTo(more, 1);
  });
});

describe("errors that a sweep shares", () => {
  const withShared = (measurement) => ({ ...measurement, shared: sharedErrors(measurement.errors) });
  const markers = [NEW_MARKER, { ...NEW_MARKER, hertz: 10.342e9, delta: true }];
  const deltaPhase = (trace) => {
    const { headings, rows } = markerTable(composeScene({ trace, guide, display: { ...DEFAULT_DISPLAY, markers } }));
    return rows.map(({ cells }) => cells[headings.indexOf("Phase (°)")].replace("−", "-").split(" ±").map(Number));
  };

  test("drop out of a delta marker, and what is left covers its error", () => {
    const squares = Array.from({ length: 12 }, (_, seed) => {
      const bench = livedInBench({ seed, states: 8 });
      const [[, whole], [value, reach]] = deltaPhase(
        withShared(measure(bench.characterization, bench.read("other shim"))),
      );
      expect(reach).toBeLessThan(0.4 * whole);
      return ((value - deltaPhase(bench.truth("other shim"))[1][0]) / (reach / 1.96)) ** 2;
    });
    expect(mean(squares)).toSatisfy((each) => each > 0.2 && each < 2);
  });

  test.each([[[]], [["short", "match", "shim"]]])(
    "with standards %j never exceed a point's covariance, and are most of it",
    (loads) => {
      const bench = livedInBench({ points: 41 });
      const trace = withShared(
        measure(bench.characterization, bench.read("other shim"), {
          standards: loads.map((kind) => bench.standard(kind)),
        }),
      );
      const shares = Array.from(
        trace.re,
        (_, at) =>
          sum(trace.shared.map((error) => error[2 * at] ** 2 + error[2 * at + 1] ** 2)) / varianceAt(trace, at),
      );
      expect(Math.max(...shares)).toBeLessThan(1);
      expect(mean(shares)).toBeGreaterThan(0.5);
    },
  );

  test("pass through a gate, while noise is averaged as it really is", () => {
    const grid = X_BAND(201);
    const domain = domainOf(grid, guide);
    const gated = (trace) => gateTrace(trace, domain, -0.06, 0.06);
    const zero = traceOf(grid, () => complex(0));
    const covariance = new Float64Array(3 * 201).map((_, i) => [1e-4, 0, 1e-4][i % 3]);
    const random = seededRandom(1);
    const draws = Array.from({ length: 400 }, () =>
      valueAt(gated(traceOf(grid, () => complex(0.01 * random.normal(), 0.01 * random.normal()))), 100),
    );
    const averaged = varianceAt(gated({ ...zero, covariance, shared: [] }), 100);
    expect(averaged / mean(draws.map(({ re, im }) => re * re + im * im))).toSatisfy(
      (ratio) => ratio > 0.85 && ratio < 1.15,
    );
    expect(averaged).toBeLessThan(0.05 * 2e-4);

    const shared = [0, 1].map((part) => new Float64Array(2 * 201).map((_, i) => (i % 2 === part ? 0.01 : 0)));
    expect(varianceAt(gated({ ...zero, covariance, shared }), 100)).toBeCloseTo(2e-4, 7);
    expect(varianceAt(gated({ ...zero, covariance }), 100)).toBeCloseTo(2e-4, 7);
  });
});

test("a formula carries its traces' flags and uncertainty", () => {
  const grid = X_BAND(3);
  const graded = (size, variance, quality) => ({
    ...spiral(grid, size),
    covariance: Float64Array.from({ length: 9 }, (_, i) => (i % 3 === 1 ? 0 : variance)),
    quality: Uint8Array.from(quality),
  });
  const [measured, memory] = [graded(0.5, 1e-4, [0, 2, 0]), graded(0.25, 4e-4, [0, 0, 3])];
  const of = (text) => compileFormula(text, 1, ["M1"]).evaluate(measured, new Map([["M1", memory]]), guide);
  expect([...of("2 * S11 - M1").quality]).toEqual([0, 2, 3]);
  expect([...of("2 * S11 - M1").covariance.subarray(0, 3)]).toEqual(
    [8e-4, 0, 8e-4].map((each) => expect.closeTo(each, 8)),
  );
  expect([...of("abs(S11)").covariance.subarray(0, 3)]).toEqual([1e-4, 0, 0].map((each) => expect.closeTo(each, 8)));
  expect([...of("S11").quality]).toEqual([0, 2, 0]);
});
