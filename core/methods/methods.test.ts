import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  collector,
  constant,
  detectorWave,
  fileLoad,
  makeReadings,
  makeSystem,
  rmsError,
  scattered,
  shim,
  spiral,
  worstError,
  X_BAND,
} from "../../testing/forward.ts";
import { measureReadings } from "../calibration/calibration.ts";
import { modelOn } from "../calibration/characterization.ts";
import { ignoreWarnings } from "../errors.ts";
import { absSquared, add, distance, mul, ONE, polar, scale, ZERO } from "../math/complex.ts";
import { linearGrid } from "../network/grid.ts";
import { traceOf, valueAt } from "../network/trace.ts";
import { parseGuide } from "../network/waveguide.ts";
import { compareCorrections, compareWithReference } from "./comparison.ts";
import { gammaFromS21 } from "./from-s21.ts";
import { joinShimmedSweeps, suggestShim } from "./shims.ts";
import { threePoint } from "./three-point.ts";

const detector = { kind: "square" };

describe("three-point", () => {
  const probe = (gamma, step, count) =>
    Array.from({ length: count }, (_, i) => -3 * absSquared(add(ONE, mul(gamma, polar(1, -i * step)))));

  test("each three readings in a row give the load", () => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    fc.assert(
      fc.property(between(0, 0.95), between(-3, 3), between(0.3, 2.8), (size, phase, step) => {
        const results = threePoint(probe(polar(size, phase), step, 5), step);
        expect(results).toHaveLength(3);
        for (const { gamma } of results) expect(distance(gamma, polar(size, phase))).toBeLessThan(1e-9);
      }),
    );
  });

  test("warns where it is ill-conditioned, and refuses what cannot determine Γ", () => {
    const warning = (step) => threePoint(probe(polar(0.3, 1), step, 3), step)[0].warning;
    expect(warning(Math.PI / 2)).toBeUndefined();
    expect(warning(0.2)).toMatch(/ill-conditioned/);
    expect(threePoint([0.1, 9, 0.1], Math.PI / 2)[0].warning).toMatch(/no passive load/);
    expect(() => threePoint([1, 2, 1], Math.PI)).toThrow(/quarter of the guide wavelength/);
    expect(() => threePoint([1, -2, 1], 1)).toThrow(/one sign/);
  });
});

describe("from complex S21", () => {
  const system = makeSystem();
  const truth = scattered(X_BAND(), 3);
  const s21 = (factor) =>
    system.states.map((network) =>
      traceOf(X_BAND(), (_, point) => mul(factor, detectorWave(network, point, [ZERO, valueAt(truth, point), ZERO]))),
    );

  test("both forms give the load", () => {
    const { analytic, iterative } = gammaFromS21({ system }, "s21", s21(ONE), ignoreWarnings);
    expect(worstError(analytic, truth)).toBeLessThan(1e-9);
    expect(worstError(iterative, truth)).toBeLessThan(1e-6);
    expect(analytic.quality.some(Boolean)).toBe(false);
  });

  test("a cable that has moved flags the analytic form, and does not touch the other", () => {
    const warn = collector();
    const { analytic, iterative } = gammaFromS21({ system }, "s21", s21(polar(1, 0.1)), warn);
    expect(analytic.quality.every(Boolean)).toBe(true);
    expect(warn.warnings.join()).toMatch(/states give different Γ/);
    expect(worstError(iterative, truth)).toBeLessThan(1e-6);
  });
});

describe("shims, on an 8-state Ka-band bench with 25° of shift", () => {
  const frequencies = linearGrid(26.5e9, 40e9, 101);
  const characterization = {
    system: makeSystem({ frequencies, states: 8, shiftDeg: 25, lossDb: 4 }),
    guide: parseGuide("WR-28"),
    detector,
  };
  const truth = spiral(frequencies, 0.4);
  const behind = (length, stated = length) => {
    const short = shim(frequencies, length, 0.007112);
    const gamma = traceOf(frequencies, (_, point) => scale(mul(valueAt(truth, point), valueAt(short, point)), -1));
    return {
      name: `${length}`,
      length: stated,
      readings: makeReadings(characterization.system, gamma, { noise: 0.002, seed: 1 + 1e5 * length }),
    };
  };
  const input = { characterization, standards: [] };
  const error = (...lengths) =>
    rmsError(
      joinShimmedSweeps(
        input,
        lengths.map((length) => behind(length)),
        ignoreWarnings,
      ).measurement,
      truth,
    );

  test("3 mm and 4.61 mm cut the error tenfold, and to under half of that with a known C", () => {
    const match = {
      name: "match",
      load: { kind: "match" },
      readings: makeReadings(characterization.system, constant(frequencies, 0), { noise: 0.002, seed: 9 }),
    };
    const known = measureReadings(
      { characterization, standards: [match], mode: "scale" },
      "device",
      behind(0).readings,
      ignoreWarnings,
    );
    expect(error(0, 3e-3, 4.61e-3)).toBeLessThan(error(0) / 10);
    expect(error(0, 3e-3, 4.61e-3)).toBeLessThan(rmsError(known.measurement, truth) / 2);
  });

  test("the suggested shim does better than a thinner or a thicker one", () => {
    const { length } = suggestShim(
      modelOn(characterization, frequencies, ignoreWarnings),
      characterization.guide,
      [0],
      false,
    );
    for (const factor of [0.3, 2.5]) expect(error(0, length)).toBeLessThan(error(0, factor * length));
  });

  test("a shim that was left out does not pass", () => {
    const warn = collector();
    expect(joinShimmedSweeps(input, [behind(0), behind(3e-3)], warn).measurement.quality.some(Boolean)).toBe(false);
    expect(warn.warnings).toEqual([]);
    expect(joinShimmedSweeps(input, [behind(0), behind(1e-9, 3e-3)], warn).measurement.quality.every(Boolean)).toBe(
      true,
    );
    expect(warn.warnings.join()).toMatch(/do not agree/);
  });
});

describe("comparison with a reference", () => {
  const frequencies = X_BAND(101);
  const truth = spiral(frequencies, 0.5);

  test("gives the mean and the standard deviation of known errors, across a wrap of the phase", () => {
    const off = traceOf(frequencies, (_, point) =>
      mul(valueAt(truth, point), polar(1.02, ((point % 2 ? 3 : 1) * Math.PI) / 180)),
    );
    expect(compareWithReference("off", off, fileLoad(truth), { referenceOhms: 50 }, ignoreWarnings)).toMatchObject({
      magnitudeMean: expect.closeTo(0.01, 6),
      magnitudeSd: expect.closeTo(0, 6),
      phaseMeanDeg: expect.closeTo(2, 1),
      phaseSdDeg: expect.closeTo(1, 1),
    });
  });

  test("Table 5.1: without isolators the simple model is several times worse, and the full model or three terms recover it", () => {
    const system = makeSystem({ frequencies });
    const matches = { source: spiral(frequencies, 0.25, 0.9), detector: spiral(frequencies, 0.3, 0.5) };
    const compare = (reflections, known, mode) => {
      let seed = 0;
      const read = (gamma) => makeReadings(system, gamma, { ...reflections, noise: 0.0005, seed: ++seed });
      const loads = [constant(frequencies, 0), constant(frequencies, -1), shim(frequencies, 5e-3)];
      const standards = loads.map((gamma, i) => ({ name: `${i}`, load: fileLoad(gamma), readings: read(gamma) }));
      return compareCorrections(
        { characterization: { system, detector, ...known }, standards, mode },
        "device",
        read(truth),
        fileLoad(truth),
        ignoreWarnings,
      );
    };
    const [isolated] = compare({}, {}, "scale");
    const [simple, threeTerm] = compare(matches, {}, "three-term");
    const [full] = compare(
      matches,
      { sourceMatch: fileLoad(matches.source), detectorMatch: fileLoad(matches.detector) },
      "scale",
    );
    for (const recovered of [isolated, threeTerm, full]) {
      expect(recovered.magnitudeSd).toBeLessThan(simple.magnitudeSd / 3);
      expect(recovered.phaseSdDeg).toBeLessThan(simple.phaseSdDeg / 3);
    }
  });
});
