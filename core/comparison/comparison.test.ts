import { describe, expect, test } from "vitest";
import { constant, shim, spiral, X_BAND } from "../../testing/forward.ts";
import { ignoreWarnings } from "../errors.ts";
import { add, complex, mul, polar, scale } from "../math/complex.ts";
import { seededRandom } from "../math/random.ts";
import { linearGrid } from "../network/grid.ts";
import { traceOf, valueAt } from "../network/trace.ts";
import { parseGuide } from "../network/waveguide.ts";
import { compareDevices } from "./devices.ts";
import { checkTypedUncertainty } from "./reference.ts";

const guide = parseGuide("WR-90");
const beta = (hertz) => ((2 * Math.PI) / 299792458) * Math.sqrt(hertz ** 2 - (299792458 / 0.04572) ** 2);
const changed = (trace, change) =>
  traceOf(trace.frequencies, (hertz, point) => change(valueAt(trace, point), hertz, point));
const behind = (trace, length) => changed(trace, (gamma, hertz) => mul(gamma, polar(1, -2 * beta(hertz) * length)));
const circular = ({ re }, sigma) => new Float64Array(3 * re.length).map((_, i) => (i % 3 === 1 ? 0 : sigma ** 2));
const device = (measured, gamma, more = {}, port = {}) => ({
  ...{ name: "device", measured, referenceOhms: 50, guide, ...port },
  reference: { kind: "file", name: "vna", gamma, referenceOhms: 50, ...more },
});
const compare = (devices, findsPlane = false) => compareDevices(devices, findsPlane, ignoreWarnings);
const summaryOf = (...given) => compare([device(...given)]).devices[0].summary;
const EXACT = { typed: { size: 0 } };

/** A bench whose errors are `shapes`, each drawn once for all points, and noise with this standard deviation in Re and Im. */
function bench(truth, shapes, noise) {
  const shared = shapes.map((shape) =>
    Float64Array.from([...truth.frequencies].flatMap((hertz, i) => Object.values(shape(valueAt(truth, i), hertz)))),
  );
  const covariance = circular(truth, noise).map((value, i) => {
    const [at, a, b] = [2 * Math.floor(i / 3), Number(i % 3 === 2), Number(i % 3 > 0)];
    return shared.reduce((total, error) => total + error[at + a] * error[at + b], value);
  });
  return (random, times = 1) => {
    const amplitudes = shapes.map(() => times * random.normal());
    const drawn = changed(truth, (gamma, hertz) =>
      shapes.reduce(
        (total, shape, k) => add(total, scale(shape(gamma, hertz), amplitudes[k])),
        add(gamma, scale(complex(random.normal(), random.normal()), times * noise)),
      ),
    );
    return { ...drawn, covariance, shared };
  };
}
const echoes = (count, size) =>
  Array.from({ length: 2 * count }, (_, k) => (_, hertz) => {
    return polar(size / Math.sqrt(count), 2 * Math.PI * hertz * 0.3e-9 * (k >> 1) + ((k % 2) * Math.PI) / 2);
  });

function rateOf(runs, draw, findsPlane = false) {
  const random = seededRandom(5);
  const verdicts = Array.from({ length: runs }, () => compare(draw(random), findsPlane).devices[0].summary.verdict);
  return verdicts.filter((verdict) => verdict === "agrees").length / runs;
}

describe("the verdict", () => {
  const truth = spiral(X_BAND(21), 0.6);

  // 600 runs hold a rate of 95 % within 2.2 %, at 2.5 standard deviations.
  test.each([
    ["one shared error", echoes(1, 0.01), 1e-4, [1.9, 2.1]],
    ["six echoes", echoes(6, 0.01), 1e-3, [9, 13]],
    ["noise alone", [], 0.01, [41.9, 42.1]],
  ])("a good bench with %s agrees 95 times in 100", (_, shapes, noise, [fewest, most]) => {
    const measure = bench(truth, shapes, noise);
    expect(Math.abs(rateOf(600, (random) => [device(measure(random), truth, EXACT)]) - 0.95)).toBeLessThan(0.022);
    const { degreesOfFreedom } = summaryOf(measure(seededRandom(1)), truth, EXACT).normalizedError;
    expect(degreesOfFreedom).toSatisfy((value) => value > fewest && value < most);
  });

  test("a bench with twice its stated errors does not, though most of its points are under 1", () => {
    const measure = bench(truth, echoes(6, 0.01), 1e-3);
    expect(rateOf(100, (random) => [device(measure(random, 2), truth, EXACT)])).toBeLessThan(0.15);
    const biased = { ...measure(seededRandom(1)), ...changed(truth, (gamma) => add(gamma, complex(0.022))) };
    expect(summaryOf(biased, truth, EXACT)).toMatchObject({ verdict: "disagrees", normalizedError: { above: 0 } });
  });

  test.each([0, 2e-9])("a VNA within its residuals agrees at least that often, with a ripple of %d s", (delay) => {
    const rate = rateOf(600, (random) => {
      const [d, t, m] = [0.01, 10 ** (0.1 / 20) - 1, 10 ** -1.5].map((radius) =>
        scale(complex(random.normal(), random.normal()), radius / 2.448),
      );
      const seen = changed(truth, (gamma, hertz) => {
        const ripple = polar(1, 2 * Math.PI * hertz * delay);
        return [mul(d, mul(gamma, polar(1 / 0.6, 0))), mul(t, gamma), mul(mul(m, ripple), scale(gamma, 0.6))].reduce(
          add,
          gamma,
        );
      });
      return [device({ ...truth, covariance: circular(truth, 1e-4) }, seen, { typed: { residuals: [40, 0.1, 30] } })];
    });
    expect(rate).toSatisfy((value) => value > 0.928 && (delay > 0 || value < 0.972));
  });

  test("400 points that share one error count as one, and a narrow fault among them is found", () => {
    const wide = spiral(X_BAND(400), 0.6);
    const off = (error) => ({
      ...changed(wide, (gamma, _, at) => add(gamma, complex(error(at)))),
      covariance: circular(wide, 0.01),
    });
    const { verdict, normalizedError } = summaryOf(
      off(() => 0.022),
      wide,
      EXACT,
    );
    expect([verdict, normalizedError]).toMatchObject([
      "agrees",
      { rms: expect.closeTo(2.2 / 2.448, 6), rmsLimit: expect.closeTo(1, 9), degreesOfFreedom: expect.closeTo(2, 9) },
    ]);
    expect(
      summaryOf(
        off((at) => (at === 0 ? 0.06 : 0)),
        wide,
        EXACT,
      ),
    ).toMatchObject({
      verdict: "disagrees",
      reason: expect.stringMatching(/En reaches 2.45 at 8.2 GHz/),
    });
  });

  test("En follows the shape of a covariance", () => {
    const covariance = circular(truth, 1).map((_, i) => [1e-4, 0.99e-4, 1e-4][i % 3]);
    const en = (error) =>
      summaryOf(
        changed(truth, (gamma) => add(gamma, error)),
        truth,
        { covariance },
      ).normalizedError.rms;
    expect(en(complex(0.01, 0.01))).toBeCloseTo(Math.sqrt(2 / 1.99) / 2.448, 6);
    expect(en(complex(0.01, -0.01))).toBeCloseTo(Math.sqrt(2 / 0.01) / 2.448, 6);
  });

  test("nothing is claimed of what is not stated, or is flagged", () => {
    const off = changed(truth, (gamma) => add(gamma, complex(0.05)));
    expect(summaryOf(off, truth)).toMatchObject({ verdict: "cannot say", normalizedError: undefined });
    expect(summaryOf(off, truth, { typed: { size: 0.01 } })).toMatchObject({
      verdict: "cannot say",
      reason: expect.stringMatching(/measurement states no uncertainty/),
    });
    expect(summaryOf(off, truth, { typed: { size: 0.06 } }).verdict).toBe("agrees");
    expect(summaryOf(off, truth, EXACT).verdict).toBe("cannot say");
    const flagged = (count) => {
      const quality = Uint8Array.from(truth.re, (_, point) => Number(point < count));
      return summaryOf({ ...truth, quality, covariance: circular(truth, 0.01) }, truth, EXACT);
    };
    expect(flagged(2)).toMatchObject({
      verdict: "agrees",
      reason: expect.stringMatching(/2 of 21 points are flagged/),
    });
    expect([flagged(11).verdict, flagged(21).verdict]).toEqual(["cannot say", "cannot say"]);
    for (const slip of [{ size: 40 }, { residuals: [0.01, 0.05, 30] }, { residuals: [40, 30, 30] }])
      expect(() => checkTypedUncertainty(slip)).toThrow(/such as/);
  });
});

describe("grids and impedances", () => {
  const line = (frequencies) => shim(frequencies, 0.03);

  test("frequencies in common are used alone, and with too few the reference is interpolated", () => {
    const measured = { ...line(linearGrid(8e9, 12e9, 41)), covariance: circular(line(X_BAND(41)), 1e-5) };
    const common = summaryOf(measured, line(linearGrid(7e9, 13e9, 49)), EXACT);
    expect(common).toMatchObject({ points: 41, interpolated: true });
    expect(summaryOf(measured, line(linearGrid(7e9, 13e9, 31)), EXACT)).toMatchObject({
      points: 21,
      interpolated: false,
      largestDifference: expect.closeTo(0, 9),
    });
    // The interpolation's own error is far above the stated uncertainty, and is counted.
    const coarse = summaryOf(measured, line(linearGrid(7.03e9, 13e9, 9)), EXACT);
    expect([coarse.interpolated, coarse.largestDifference > 1e-4, coarse.verdict]).toEqual([true, true, "agrees"]);
    expect(() => summaryOf(measured, line(linearGrid(13e9, 14e9, 9)))).toThrow(/no overlap/);
  });

  test("a reference in 75 Ω is renormalized with its uncertainty", () => {
    const frequencies = linearGrid(1e9, 2e9, 3);
    const ohms = (z, z0) => changed(constant(frequencies, (z - z0) / (z + z0)), (gamma) => gamma);
    const theirs = { referenceOhms: 75, typed: { size: 0.01 } };
    const en = (z, z0) =>
      summaryOf(ohms(z, z0), ohms(20, 75), theirs, { guide: parseGuide("tem"), referenceOhms: z0 }).normalizedError.rms;
    expect(en(20, 50)).toBeCloseTo(0, 9);
    expect(en(20.1, 50) / en(20.1, 75)).toBeCloseTo(1, 2);
  });
});

describe("a difference of reference planes", () => {
  const frequencies = X_BAND(21);
  const loads = [shim(frequencies, 0.005), spiral(frequencies, 0.2), constant(frequencies, 0)];

  test.each([2.8e-3, -0.04, 0.13])("of %d m is found from all the devices, with or without uncertainties", (length) => {
    for (const stated of [{}, { typed: { size: 0.01 } }]) {
      const devices = loads.map((load) => device(behind(load, length), load, stated));
      for (const { summary } of compare(devices, true).devices) {
        expect(summary.planeShift.length).toBeCloseTo(length, 8);
        expect(summary.rmsError).toBeLessThan(1e-6);
      }
      expect(compare(devices).devices[0].summary.planeShift).toBeUndefined();
    }
  });

  test("is not an alias of the frequency step, which an error of phase may make fit better", () => {
    // On this grid, 3 mm and a constant 36° look just like 3 mm and 0.75 m more.
    const load = spiral(linearGrid(8.22e9, 12.22e9, 21), 0.6);
    const moved = changed(load, (gamma, hertz) =>
      mul(gamma, polar(1, (-4 * Math.PI * hertz * 3e-3) / 299792458 - Math.PI / 5)),
    );
    const line = device(moved, load, { typed: { size: 0.01 } }, { guide: parseGuide("tem") });
    expect(Math.abs(compare([line], true).devices[0].summary.planeShift.length - 3e-3)).toBeLessThan(2e-3);
  });

  test("is not claimed of a match, or of traces that differ otherwise", () => {
    const random = seededRandom(2);
    const noise = () => changed(loads[2], () => scale(complex(random.normal(), random.normal()), 0.003));
    const scrambled = changed(loads[0], () => polar(1, 7 * random.uniform()));
    for (const pair of [
      [noise(), noise()],
      [scrambled, loads[0]],
      [loads[2], loads[2]],
    ]) {
      const { devices, planeProblem } = compare([device(...pair, { typed: { size: 0.01 } })], true);
      expect([devices[0].summary.planeShift, planeProblem]).toEqual([undefined, expect.stringMatching(/too little/)]);
    }
  });

  test("takes its degree of freedom, so that the rate and the length's interval still hold", () => {
    const [truth] = loads;
    const shapes = [(gamma, hertz) => mul(gamma, complex(0, 1e-4 * beta(hertz))), (gamma) => scale(gamma, 0.01)];
    const measure = bench(behind(truth, 2e-3), shapes, 5e-4);
    const random = seededRandom(3);
    const all = Array.from(
      { length: 300 },
      () => compare([device(measure(random), truth, EXACT)], true).devices[0].summary,
    );
    const share = (holds) => all.filter(holds).length / all.length;
    expect(all[0].normalizedError).toMatchObject({
      degreesOfFreedom: expect.closeTo(1, 1),
      rmsLimit: expect.closeTo(1.96 / 2.448, 1),
    });
    expect(Math.abs(share(({ verdict }) => verdict === "agrees") - 0.95)).toBeLessThan(0.031);
    const covered = share(({ planeShift }) => Math.abs(planeShift.length - 2e-3) < planeShift.uncertainty);
    expect(Math.abs(covered - 0.95)).toBeLessThan(0.031);
  });
});

test("points so uncertain that any Γ would agree are not judged, on either side", () => {
  const [truth, wrong] = [0.6, -0.6].map((re) => constant(X_BAND(21), re, 0));
  const unjudged = { verdict: "cannot say", normalizedError: undefined };
  expect(summaryOf({ ...wrong, covariance: circular(wrong, 1) }, truth, EXACT)).toMatchObject(unjudged);
  const sure = { ...truth, covariance: circular(truth, 0.01) };
  expect(summaryOf(sure, wrong, { covariance: circular(wrong, 1) })).toMatchObject(unjudged);
});
