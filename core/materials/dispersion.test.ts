import { describe, expect, test } from "vitest";
import { X_BAND } from "../../testing/forward.ts";
import { filledLine, relaxing } from "../../testing/layers.ts";
import { fit, measured, messages, WR90 } from "../../testing/samples.ts";
import { apertureOf, ORDERS } from "../aperture/layered.ts";
import { reflectionOf } from "../aperture/modes.ts";
import { add, complex, distance, mul } from "../math/complex.ts";
import { linearGrid } from "../network/grid.ts";
import { traceOf } from "../network/trace.ts";
import { parseGuide } from "../network/waveguide.ts";
import { propagate } from "./branches.ts";
import { modelsOf } from "./fixtures.ts";
import { judgeMaterial } from "./limits.ts";
import { materialTables } from "./wording.ts";

const TEM = parseGuide("tem");
const METHANOL = relaxing(5.6, [[27, 3.1]]);
const WATER = relaxing(5.2, [[73.2, 19.2]]);

function inLine(mm, epsilon, behind, { top = 6e9, layer = `${mm}mm:fit`, ...options } = {}) {
  const trace = measured(filledLine([[mm, epsilon]], behind, Infinity), { frequencies: linearGrid(0.3e9, top, 61) });
  return fit([layer], [[trace, behind ? "short" : "match"]], { guide: TEM, ...options });
}

const inGuide = (layer, sample, behinds, frequencies = X_BAND(41)) =>
  fit(
    [layer],
    behinds.map((behind) => [measured(filledLine([sample], behind), { frequencies }), behind ? "short" : "match"]),
  );

function onProbe(mm, epsilon, mu) {
  const aperture = apertureOf(WR90.height / WR90.width, { broad: 8, narrow: 10 });
  const load = (hertz, k = (hertz * 2 * Math.PI * WR90.width) / 299_792_458) =>
    reflectionOf(
      aperture([{ thickness: (mm * 1e-3) / WR90.width, permittivity: epsilon(hertz), permeability: mu }], true, k),
      k,
    );
  return fit([`${mm}mm:fit`], [[measured(load, { frequencies: X_BAND(15) }), "short"]], { fixture: "probe" });
}

/** Most points have a value, and each is within three of its uncertainties. */
function expectFollowed({ fits, spectra: [spectrum] }, epsilon) {
  const given = [...spectrum.frequencies.keys()].filter((i) => !Number.isNaN(spectrum.permittivity[i]));
  expect([fits, given.length > 0.75 * spectrum.frequencies.length]).toEqual([true, true]);
  for (const i of given) {
    const { re, im } = epsilon(spectrum.frequencies[i]);
    expect(Math.abs(spectrum.permittivity[i] - re)).toBeLessThan(3 * spectrum.uncertainty[i]);
    expect(Math.abs(spectrum.loss[i] + im)).toBeLessThan(3 * spectrum.lossUncertainty[i]);
    expect(Math.abs(spectrum.lossTangent[i] + im / re)).toBeLessThan(3 * spectrum.lossTangentUncertainty[i]);
  }
}

function expectFound({ dispersion }, truth) {
  for (const [name, value] of Object.entries(truth))
    expect(Math.abs(dispersion[name] - value), name).toBeLessThan(2 * dispersion.uncertainty[name]);
}

describe("a dispersive sample is followed across the band", () => {
  test.each([
    ["methanol", 10, METHANOL, -1],
    ["thick water", 40, WATER, -1],
    ["a film of water", 1, WATER, 0],
    ["brine", 8, relaxing(5, [[66, 20]], 5), 0],
    [
      "a liquid with two poles",
      12,
      relaxing(3, [
        [20, 0.9],
        [4, 15],
      ]),
      -1,
    ],
    ["a carbon-loaded absorber", 15, relaxing(3, [[60, 0.1, 0.45]], 0.1), 0],
  ])("%s in a line", (_, mm, epsilon, behind) => {
    const result = inLine(mm, epsilon, behind);
    expectFollowed(result, epsilon);
    expect([result.dispersion.layer, result.magnetic]).toEqual([0, undefined]);
  });

  test("in a guide, under the probe, and with its thickness unknown", () => {
    expectFollowed(inGuide("8mm:fit", [8, METHANOL], [-1]), METHANOL);
    expectFollowed(onProbe(6, METHANOL), METHANOL);
    const unknown = inLine(10, METHANOL, -1, { layer: "fit:fit" });
    expectFollowed(unknown, METHANOL);
    expect(Math.abs(unknown.layers[0].thickness - 0.01)).toBeLessThan(3 * unknown.layers[0].uncertainty.thickness);
  });

  test("behind a window", () => {
    const load = filledLine(
      [
        [3, 2.05, 0],
        [20, METHANOL],
      ],
      0,
      Infinity,
    );
    const trace = measured(load, { frequencies: linearGrid(0.5e9, 8e9, 41) });
    const result = fit(["3mm:~2", "20mm:fit"], [[trace, "match"]], { guide: TEM });
    expect(result.spectra[0].layer).toBe(1);
    expectFollowed(result, METHANOL);
  });
});

test("a relaxation's parameters are given as far as the band determines them", () => {
  const wide = inLine(4, METHANOL, 0, { top: 18e9 });
  expect(wide.dispersion).toMatchObject({ model: "debye", undetermined: ["conductivity"], conductivity: null });
  expectFound(wide, { staticPermittivity: 32.6, highFrequencyPermittivity: 5.6, relaxationTime: 51.3e-12 });
  expect(materialTables(wide)[1][1][1].at(-1)).toMatch(/^below 0\.\d+$/);

  const brine = inLine(8, relaxing(5, [[66, 20]], 2), 0, { top: 4e9 });
  expectFound(brine, { staticPermittivity: 71, conductivity: 2 });
  expect(brine.dispersion.highFrequencyPermittivity).toBeNull();
  expect(messages(brine)).toContain("does not determine the whole relaxation");

  const broad = inLine(4, relaxing(4, [[40, 3, 0.3]]), 0, { top: 18e9 });
  expect(broad.dispersion.model).toBe("cole-cole");
  expectFound(broad, { broadening: 0.3, staticPermittivity: 44 });

  const conductor = inLine(10, relaxing(8, [], 0.8), 0);
  expect(conductor.dispersion).toMatchObject({ model: "conductivity", relaxationTime: null, undetermined: [] });
  expectFound(conductor, { conductivity: 0.8 });
});

test("one guide band does not take a second relaxation for a conductivity", () => {
  const alcohol = relaxing(3, [
    [29, 0.84],
    [2.3, 27],
  ]);
  expect(inGuide("4mm:fit", [4, alcohol], [-1]).dispersion).toMatchObject({
    model: "debye",
    conductivity: null,
  });
});

test("a constant permittivity stays one, however lossy, and a plain fit tries nothing else", () => {
  for (const tangent of [0.001, 0.05, 0.4]) {
    const { dispersion, magnetic, layers } = inLine(20, () => complex(6, -6 * tangent), 0);
    expect([dispersion, magnetic, layers[0].ranges], `${tangent}`).toEqual([undefined, undefined, undefined]);
    expect(layers[0].uncertainty.permittivity).toBeLessThan(0.15);
  }
  expect(inLine(10, METHANOL, -1, { plain: true })).toMatchObject({ fits: false, dispersion: undefined, spectra: [] });
});

test("a permittivity that changes is given as a range, and must meet a limit across the whole band", () => {
  const result = inLine(10, METHANOL, 0);
  const [{ permittivity, uncertainty }] = result.layers;
  for (const hertz of [0.3e9, 6e9])
    expect(Math.abs(METHANOL(hertz).re - permittivity)).toBeLessThan(1.96 * uncertainty.permittivity);
  expect(materialTables(result)[0][1][1][2]).toMatch(/^1[01]\.\d+ ± [\d.]+ to 3[123]\.\d+ ± [\d.]+$/);
  const label = (fitted, min, max) => judgeMaterial(fitted, [{ layer: 0, quantity: "permittivity", min, max }]).label;
  expect([label(result, 17, 22), label(result, 5, 25), label(result, 5, 32.5), label(result, 5, 45)]).toEqual([
    "FAIL",
    "FAIL",
    "TOO CLOSE",
    "PASS",
  ]);

  // Against metal, the lowest frequencies say nothing.
  const partly = inLine(6, METHANOL, -1);
  expect(messages(partly)).toMatch(/only from \d+ MHz to 6 GHz/);
  expect([label(partly, 17, 22), label(partly, 1, 100)]).toEqual(["FAIL", "CANNOT SAY"]);
});

test("where a narrow band cannot choose, a constant's interval holds what the sample does", () => {
  for (const mm of [1, 4.3, 20]) {
    const [{ permittivity, uncertainty }] = inGuide(`${mm}mm:fit`, [mm, WATER], [-1]).layers;
    for (const hertz of [8.2e9, 12.4e9])
      expect(Math.abs(WATER(hertz).re - permittivity), `${mm}`).toBeLessThan(2.5 * uncertainty.permittivity);
  }
});

test("with the thickness unknown in one guide band, each point that is given holds the truth", () => {
  for (const mm of [4, 6]) {
    const { fits, alternatives, spectra } = inGuide("fit:fit", [mm, METHANOL], [0]);
    const [{ frequencies, permittivity, uncertainty }] = spectra;
    const scores = frequencies.map((hertz, i) => Math.abs(permittivity[i] - METHANOL(hertz).re) / uncertainty[i]);
    expect([fits, alternatives, scores.filter((score) => score > 3)], `${mm}`).toEqual([true, [], []]);
    expect(scores.filter(Number.isFinite).length).toBeGreaterThan(20);
  }
});

test("a point's uncertainty is what its Γ's error and the thickness's do to it, by finite differences", () => {
  const frequencies = linearGrid(1e9, 6e9, 21);
  const spectrumOf = (tolerance, { mm = 10, by = complex(0) } = {}) => {
    const load = filledLine([[10, METHANOL]], 0, Infinity);
    const covariance = new Float64Array(63).map((_, i) => (i % 3 === 1 ? 0 : 0.01 ** 2));
    const trace = { ...traceOf(frequencies, (hertz) => add(load(hertz), by)), covariance, shared: [] };
    return fit([`${mm}±${tolerance}mm:fit`], [[trace, "match"]], { guide: TEM }).spectra[0];
  };
  const exact = spectrumOf(0);
  const size = 0.001;
  const moved = [complex(size), complex(0, size)].map((by) => spectrumOf(0, { by }));
  const [loose, thicker] = [spectrumOf(0.0196), spectrumOf(0, { mm: 10.01 })];
  for (const i of [0, 10, 20]) {
    for (const [value, uncertainty] of [
      ["permittivity", "uncertainty"],
      ["loss", "lossUncertainty"],
      ["lossTangent", "lossTangentUncertainty"],
    ]) {
      const differences = (0.01 / size) * Math.hypot(...moved.map((each) => each[value][i] - exact[value][i]));
      expect(exact[uncertainty][i] / differences, `${value} ${i}`).toBeCloseTo(1, 1);
    }
  }
  const added = Math.sqrt(loose.uncertainty[0] ** 2 - exact.uncertainty[0] ** 2);
  expect(added / Math.abs(thicker.permittivity[0] - exact.permittivity[0])).toBeCloseTo(1, 1);

  const modes = [Float64Array.of(0.1, 0), Float64Array.of(0.05, 0.2)];
  const [product] = propagate({ at: Float64Array.of(2, 3), modes }, ([a, b]) => [a * b]);
  expect(product.uncertainty).toBeCloseTo(Math.hypot(0.3, 0.15 + 0.4), 4);
});

describe("a magnetic layer", () => {
  const [epsilon, mu] = [complex(12, -0.4), complex(1.8, -0.9)];
  const sheet = (mm) => [mm, () => epsilon, () => mu];

  test("is modelled as the sum of its echoes, and under the probe by the half-space that it tends to", () => {
    const slab = { thickness: 2e-3, permittivity: epsilon, permeability: mu };
    expect(
      distance(modelsOf("filled", WR90, "short").exact([slab], 9e9), filledLine([sheet(2)], -1)(9e9)),
    ).toBeLessThan(1e-9);
    // A half-space's admittance is that of a dielectric of εμ, over μ. So with εμ held, it is lower for a higher μ.
    const admittance = (permittivity, permeability) =>
      apertureOf(4 / 9, ORDERS.layers)([{ thickness: 10, permittivity, permeability }], true, 4.8);
    const [magnetic, dielectric] = [admittance(epsilon, mu), admittance(mul(epsilon, mu))];
    expect(distance(mul(magnetic, mu), dielectric) / distance(dielectric, complex(0))).toBeLessThan(0.05);
  });

  test("explains two backings that no dielectric does, and a probe's reading", () => {
    const both = inGuide("2mm:fit", sheet(2), [-1, 0]);
    expect(both).toMatchObject({ fits: false, magnetic: { layer: 0, needed: true }, spectra: [] });
    expect(messages(both)).toMatch(/may be magnetic: a permeability such as 1\.8 − 0\.(9|8[89])\d?j.*two-port/);
    expect(materialTables(both)).toEqual([]);
    expect(messages(onProbe(1.5, () => epsilon, mu))).toMatch(/magnetic.*with air behind it/);
  });

  test("looks like a lossy dielectric on one backing, and the suggested sweep distinguishes them", () => {
    const narrow = linearGrid(10e9, 10.1e9, 11);
    const one = inGuide("1mm:fit", sheet(1), [-1], narrow);
    expect(one).toMatchObject({ fits: true, magnetic: { needed: false } });
    expect(messages(one)).toMatch(/could as well be magnetic.*with a match behind it/);
    expect(inGuide("1mm:fit", sheet(1), [-1, 0], narrow).magnetic.needed).toBe(true);
    const carbon = [1.4, relaxing(20, [], 5)];
    expect(inGuide("1.4mm:fit", carbon, [-1, 0]).magnetic).toBeUndefined();
  });

  test("is not suspected in a plain dielectric, thin, or with the wrong backing or a misplaced plane", () => {
    const fr4 = (mm) => [mm, 4.4, 0.02];
    for (const mm of [0.2, 0.8, 2, 10])
      for (const behind of [-1, 0])
        expect(inGuide(`${mm}mm:fit`, fr4(mm), [behind]).magnetic, `${mm} ${behind}`).toBeUndefined();
    const mistaken = fit(["8mm:fit"], [[measured(filledLine([fr4(8)], 0)), "short"]]);
    expect([mistaken.magnetic, messages(mistaken)]).toEqual([
      undefined,
      expect.stringMatching(/fit a dielectric with metal/),
    ]);
    for (const gap of [19.7, 20.3])
      expect(
        fit(["20mm:air", "2mm:fit"], [[measured(filledLine([[gap, 1, 0], fr4(2)], 0)), "match"]]).magnetic,
        `${gap}`,
      ).toBeUndefined();
  });
});
