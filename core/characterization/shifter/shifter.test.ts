import { describe, expect, test } from "vitest";
import { constant, makeReadings, shim } from "../../../testing/forward.ts";
import { DIODE, plateReadings, responseErrors, SHIFTERS, shifterSystem, spaced } from "../../../testing/shifters.ts";
import { linearizer } from "../../detector/law.ts";
import { ignoreWarnings } from "../../errors.ts";
import { complex } from "../../math/complex.ts";
import { seededRandom } from "../../math/random.ts";
import { SparseRows } from "../../solver/sparse-rows.ts";
import { DEGREE } from "../../units.ts";
import { fitBacklash, wayDown } from "./backlash.ts";
import { chooseControls } from "./choice.ts";
import { exploreShifter } from "./explore.ts";
import { exploringGrid } from "./response.ts";
import { measureSettling } from "./settling.ts";
import { WaveFit } from "./wave-fit.ts";

const [BAND, TONE] = [exploringGrid(8.2e9, 12.4e9), exploringGrid(10e9, 10e9)];
const crystal = { ...SHIFTERS["liquid crystal"], controls: spaced(0, 14, 15) };
const explored = (shifter, frequencies, options) => exploreShifter(plateReadings(shifter, frequencies, options));

test("the fit's derivatives are those of its residuals", () => {
  const random = seededRandom(1);
  const [controls, across] = [[0, 1, 3], Float64Array.of(0.7)];
  const ones = Float64Array.of(1, 1, 1);
  const waves = [0, 1].map((position) => ({
    point: 0,
    position,
    channel: 0,
    delay: position,
    power: ones,
    noise: ones,
  }));
  const start = { phase: Float64Array.of(-1, 0.2, 1.5), stretch: 0.2, returning: [[complex(0.3, 0.4)]] };
  const fit = new WaveFit({ controls, positions: [{ powers: {} }, {}] }, waves, across, start);
  const values = fit.solver.valuesIn(0).map(() => 0.1 * random.normal());
  const columns = [
    ...new Set(fit.solver.active.filter(({ term }) => term.basis !== "noise").map(({ term }) => term.column)),
  ];
  const rowsAt = (at) => {
    const rows = new SparseRows();
    fit.observer(columns)(0, at, rows);
    return rows;
  };
  const rows = rowsAt(values);
  expect([rows.count, columns.length > 25]).toEqual([6, true]);
  columns.forEach((column, k) => {
    const moved = rowsAt(values.with(column, values[column] + 1e-7));
    for (let row = 0; row < rows.count; row++) {
      const stated = rows.dot(row, new Float64Array(columns.length + 1).with(k + 1, 1));
      expect(stated).toBeCloseTo((rows.leading(row) - moved.leading(row)) / 1e-7, 4);
    }
  });
});

test.for([
  ["a plate across a band", crystal, BAND, {}],
  ["a power meter", crystal, BAND, { unit: "dBm", detect: (power) => 10 * Math.log10(power), noise: 0.02, dark: -90 }],
  [
    "a logarithmic detector of unknown law",
    crystal,
    BAND,
    { detect: (power) => 0.5 - 0.24 * Math.log10(power), noise: 5e-4, dark: 2 },
  ],
  ["three positions at one frequency", crystal, TONE, { shims: [0, 6.6e-3, 13e-3] }],
  ["bits that are wired in no order", SHIFTERS["five bits"], BAND, {}],
])("the phase and the level are recovered from %s", ([, shifter, frequencies, options]) => {
  const { response } = explored(shifter, frequencies, options);
  const { phase, levelDb } = responseErrors(shifter, response);
  expect(phase).toBeLessThan(Math.min(10 * DEGREE, 3 * response.uncertainty.phase));
  expect(levelDb).toBeLessThan(Math.min(1.5, 3 * response.uncertainty.levelDb));
});

const turning = (degrees, db) => ({
  controls: crystal.controls,
  pass: (volts) => ({ radians: (degrees * DEGREE * volts) / 14, lossDb: 3 + (db * volts) / 14 }),
});

test.for([
  ["a stuck shifter", turning(0, 0), BAND, {}, /does not move/],
  ["a stuck shifter on a noisy bench", turning(0, 0), BAND, { noise: 0.04 }, /do not follow the control/],
  ["an attenuator", turning(0, 5), BAND, { seed: 2 }, /changes by only about/],
  ["a shifter of 10°", turning(10, 0), BAND, { controls: spaced(0, 14, 6) }, /changes by only about [23]\d°/],
  ["a match for the plate", crystal, BAND, { seed: 2, load: () => constant(BAND, 0) }, /2\d dB below the direct one/],
  [
    "too few values for a varactor",
    { ...SHIFTERS.varactor, controls: spaced(0, 18, 10) },
    BAND,
    { seed: 11 },
    /from 0 to 2; explore more/,
  ],
  ["one frequency", crystal, TONE, {}, /too few or too alike.*a shim of about 6.6 mm/],
  ["a narrow band", crystal, exploringGrid(10e9, 10.05e9), { controls: spaced(0, 14, 7) }, /too few or too alike/],
  [
    "a shim that was left out",
    crystal,
    BAND,
    { shims: [0, 6e-3], load: () => shim(BAND, 0) },
    /reads just as the plate alone/,
  ],
  [
    "the wrong shim",
    crystal,
    BAND,
    { shims: [0, 6e-3], load: (length) => shim(BAND, 2 * length) },
    /each shim's length/,
  ],
])("%s gives no response, and says why", ([, shifter, frequencies, options, message]) => {
  const { response, findings } = explored(shifter, frequencies, options);
  expect([response, findings]).toEqual([undefined, [{ level: "fail", message: expect.stringMatching(message) }]]);
});

describe("the chosen control values", () => {
  const { response } = explored(crystal, BAND);

  test("are spread by the true phase, and gain over evenly spaced ones", () => {
    const even = spaced(0, 14, 5);
    const { controls, evenCost, presentCost } = chooseControls(response, false, 5, even);
    const phases = controls.map((volts) => (2 * crystal.pass(volts, 10.3e9).radians) / DEGREE);
    for (let i = 1; i < 5; i++) expect(phases[i] - phases[i - 1]).toSatisfy((step) => step > 30 && step < 120);
    expect(evenCost).toBeGreaterThan(1.2);
    expect(presentCost).toBeCloseTo(evenCost, 6);
  });

  test("are codes that were read, each once", () => {
    expect(chooseControls(response, true, 15, [0.5])).toMatchObject({
      controls: crystal.controls,
      presentCost: undefined,
    });
    expect(() => chooseControls(response, true, 3, [])).toThrow("from 4 to 15");
  });
});

describe("the settling time", () => {
  /** `approach` gives the share of a step that is left after a time. A reading is of the end of `readSeconds`. */
  function settlingOf(approach, { readSeconds = 0, noise = 1e-4, turn = 2 * Math.PI } = {}) {
    const random = seededRandom(3);
    let at = 0;
    const step = async (hertz, controls, seconds) =>
      controls.map((control) => {
        at = control + (at - control) * approach(seconds + readSeconds);
        return [1 + 0.5 * Math.cos(hertz / 1e9 + turn * at) + noise * random.normal()];
      });
    return measureSettling(step, BAND, spaced(0, 1, 9), 0.005);
  }
  const lag = (constant) => (seconds) => Math.exp(-seconds / constant);

  test.for([1e-4, 3e-3, 0.4])("is some six time constants of %f s", async (constant) => {
    expect((await settlingOf(lag(constant))).seconds / constant).toSatisfy((each) => each > 5.5 && each < 11);
  });

  test("is not cut short by noise, by ringing or by a dead time", async () => {
    expect((await settlingOf(lag(3e-3), { noise: 0.02 })).seconds).toBeGreaterThan(5.5 * 3e-3);
    const ringing = (seconds) => lag(3e-3)(seconds) * Math.cos((Math.PI * seconds) / 0.02);
    expect((await settlingOf(ringing)).seconds).toBeGreaterThanOrEqual(0.015);
    expect((await settlingOf((seconds) => Number(seconds < 0.04))).seconds).toBeCloseTo(0.05, 2);
  });

  test.for([
    ["within-a-reading", lag(1e-3), { readSeconds: 0.02 }],
    ["still", lag(1e-3), { turn: 0 }],
    ["noisy", lag(1e-3), { noise: 0.1 }],
    ["never", lag(4), {}],
  ])("is %s where it cannot be told", async ([kind, approach, options]) => {
    expect(await settlingOf(approach, options)).toEqual({ kind });
  });
});

describe("the backlash", () => {
  const controls = spaced(0, 14, 29);
  function pass(asked, reached, drift = 1) {
    const level = (hertz) => drift * DIODE.level(hertz);
    const readings = makeReadings(shifterSystem(crystal, asked.map(reached), BAND), shim(BAND, 0), {
      ...DIODE,
      level,
      seed: asked.length,
    });
    return { controls: asked, powers: linearizer(undefined, "V", BAND, ignoreWarnings)(readings) };
  }
  const measured = (size, comingDown = (volts) => volts + size / 2) =>
    fitBacklash(
      pass(controls, (volts) => Math.max(0, volts - size / 2)),
      pass(wayDown(controls, 8), comingDown, 1.02),
    );

  test.for([0, 0.05, 0.3, 2])("of %f is recovered, though the source drifts", (truth) => {
    const { size, uncertainty } = measured(truth);
    expect(Math.abs(size - truth)).toBeLessThan(Math.min(3 * uncertainty, 0.01 + 0.05 * truth));
  });

  test("is not given for a shifter that stays at the top", () => expect(measured(0, () => 14)).toBeUndefined());
});
