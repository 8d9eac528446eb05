import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { X_BAND } from "../../testing/forward.ts";
import { halfSpaceReactions } from "../../testing/half-space.ts";
import { filledLine } from "../../testing/layers.ts";
import { fit, measured, messages, WR90 } from "../../testing/samples.ts";
import { apertureOf, ORDERS } from "../aperture/layered.ts";
import { apertureAdmittance, modesOf, reflectionOf } from "../aperture/modes.ts";
import { InputError } from "../errors.ts";
import { complex, distance, mul, scale } from "../math/complex.ts";
import { seededRandom } from "../math/random.ts";
import { linearGrid } from "../network/grid.ts";
import { traceOf } from "../network/trace.ts";
import { parseGuide } from "../network/waveguide.ts";
import { modelsOf } from "./fixtures.ts";
import { judgeMaterial } from "./limits.ts";
import { parseLayer, slabOf } from "./stack.ts";

const slabsOf = (layers) =>
  layers.map(([mm, permittivity, lossTangent]) => slabOf({ thickness: mm * 1e-3, permittivity, lossTangent }));

/** The error, in the layer's stated standard uncertainties. */
const off = (layer, quantity, truth) => Math.abs(layer[quantity] - truth) / layer.uncertainty[quantity];

describe("the models", () => {
  test("a filled line agrees with the sum of its echoes", () => {
    const layer = fc.tuple(
      ...[
        [0.01, 50],
        [1, 80],
        [0, 1],
      ].map(([min, max]) => fc.double({ min, max, noNaN: true })),
    );
    fc.assert(
      fc.property(fc.array(layer, { maxLength: 4 }), fc.boolean(), fc.boolean(), (layers, metal, tem) => {
        const { exact } = modelsOf("filled", tem ? parseGuide("tem") : WR90, metal ? "short" : "match");
        const truth = filledLine(layers, metal ? -1 : 0, tem ? Infinity : undefined);
        expect(distance(exact(slabsOf(layers), 9.7e9), truth(9.7e9))).toBeLessThan(1e-9);
      }),
    );
  });

  test("the probe on a thick lossy layer agrees with a half-space's Green's function", () => {
    const [height, k, index] = [4 / 9, 4.8, complex(2.5, -0.5)];
    const modes = modesOf(height, ORDERS.air);
    const inSpace = apertureAdmittance(modes)(halfSpaceReactions(modes, height)(scale(index, k)), k);
    const spectral = apertureOf(height, ORDERS.air)([{ thickness: 10, permittivity: mul(index, index) }], true, k);
    expect(distance(reflectionOf(spectral, k), reflectionOf(inSpace, k))).toBeLessThan(5e-5);
  });

  test("the probe sees a layer of air as air, two halves as one layer, and never gains", () => {
    const [inAir, onMetal] = ["air", "short"].map(
      (backing) => (layers) => modelsOf("probe", WR90, backing).exact(slabsOf(layers), 10e9, 10e9),
    );
    expect(distance(inAir([[7, 1, 0]]), complex(0.0586, -0.2312))).toBeLessThan(7e-4);
    expect(
      distance(
        onMetal([
          [1, 4, 0],
          [2, 4, 0],
        ]),
        onMetal([[3, 4, 0]]),
      ),
    ).toBeLessThan(1e-9);
    expect(distance(onMetal([[1e-4, 4, 0]]), complex(-1))).toBeLessThan(2e-3);
    for (let mm = 0.5; mm < 30; mm *= 1.5) expect(distance(onMetal([[mm, 9, 0]]), complex(0))).toBeLessThan(1);
  });
});

test("a filled guide's thickness, permittivity and loss are found with no guess, within their uncertainty", () => {
  const random = seededRandom(17);
  for (let seed = 1; seed <= 12; seed++) {
    const sample = [2 + 25 * random.uniform(), 1.5 + 12 * random.uniform(), 0.05 * random.uniform()];
    const result = fit(["fit:fit"], [[measured(filledLine([sample, [6, 1, 0]], -1), { seed }), "shim:6mm"]]);
    const [layer] = result.layers;
    expect([result.fits, layer.undetermined]).toEqual([true, []]);
    const truth = { thickness: sample[0] * 1e-3, permittivity: sample[1], lossTangent: sample[2] };
    for (const [quantity, value] of Object.entries(truth))
      expect(off(layer, quantity, value), `${sample} ${quantity}`).toBeLessThan(3);
    expect(layer.uncertainty.permittivity / sample[1]).toBeLessThan(0.05);
  }
});

test("a probe finds a sheet behind an air gap, thin or thick", () => {
  const finer = apertureOf(10.16 / 22.86, { broad: 8, narrow: 10 });
  const sweep = (layers) => {
    const slabs = slabsOf(layers).map((slab) => ({ ...slab, thickness: slab.thickness / WR90.width }));
    const load = (hertz, k = (hertz * 2 * Math.PI * WR90.width) / 299_792_458) =>
      reflectionOf(finer(slabs, true, k), k);
    return [[measured(load, { frequencies: X_BAND(31) }), "short"]];
  };
  const layers = ["~0.6mm:air", "fit:4.4-0.09j"];
  const thin = fit(
    layers,
    sweep([
      [0.5, 1, 0],
      [2, 4.4, 0.02],
    ]),
    { fixture: "probe" },
  );
  expect(off(thin.layers[1], "thickness", 2e-3)).toBeLessThan(3);
  expect(thin.layers[1].uncertainty.thickness).toBeLessThan(1e-4);
  const thick = fit(
    layers,
    sweep([
      [0.5, 1, 0],
      [17, 4.4, 0.02],
    ]),
    { fixture: "probe" },
  );
  expect(thick.layers[1].thickness).toBeCloseTo(17e-3, 3);
});

test("a narrow band gives every answer that fits, and a second backing settles it", () => {
  const [sample, frequencies] = [[20, 4, 0.002], linearGrid(10e9, 10.002e9, 5)];
  const sweep = (shim) => [
    measured(filledLine([sample, [shim, 1, 0]], -1), { frequencies, ripple: 0.001 }),
    `shim:${shim}mm`,
  ];
  const result = fit(["20mm:fit"], [sweep(3)]);
  const answers = [result.layers, ...result.alternatives].map(([{ permittivity }]) => permittivity);
  expect(messages(result)).toMatch(/ambiguous: \d answers fit equally well/);
  expect(answers).toContainEqual(expect.closeTo(4, 1));
  expect(judgeMaterial(result, [{ layer: 0, quantity: "permittivity", min: 3.5, max: 4.5 }]).verdict).toBe("unsure");
  const both = fit(["20mm:fit"], [sweep(3), sweep(9)]);
  expect([both.alternatives, both.layers[0].permittivity]).toEqual([[], expect.closeTo(4, 1)]);
});

test("a thin sample against a short is not determined, and the shim that is suggested determines it", () => {
  const film = [0.4, 4.4, 0.02];
  const against = fit(["0.4mm:fit"], [[measured(filledLine([film], -1)), "short"]]);
  expect(against.layers[0].undetermined).toContain("permittivity");
  const shim = Number(/put a shim of about ([\d.]+) mm behind it/.exec(messages(against))[1]);
  const [layer] = fit(["0.4±0.002mm:fit"], [[measured(filledLine([film, [shim, 1, 0]], -1)), `shim:${shim}mm`]]).layers;
  expect(off(layer, "permittivity", 4.4)).toBeLessThan(3);
  expect(layer.uncertainty.permittivity).toBeLessThan(0.1);
});

test.each([
  [0.3, "FAIL"],
  [0, "FAIL"],
  [1.2, "PASS"],
])("%s mm of coating on metal, against 0.9 to 1.5 mm, is a %s", (mm, label) => {
  const limit = { layer: 0, quantity: "thickness", min: 0.9e-3, max: 1.5e-3 };
  const layers = mm > 0 ? [[mm, 2.6, 0.01]] : [];
  const { exact } = modelsOf("probe", WR90, "short");
  const probed = (hertz) => (mm > 0 ? exact(slabsOf(layers), hertz) : complex(-1));
  for (const [fixture, load] of [
    ["filled", filledLine(layers, -1)],
    ["probe", probed],
  ]) {
    const trace = measured(load, { frequencies: X_BAND(21) });
    const result = fit(["fit:2.6-0.026j"], [[trace, "short"]], { fixture });
    expect(judgeMaterial(result, [limit]).label, fixture).toBe(label);
    const around = { ...limit, min: Math.max(0, mm - 0.01) * 1e-3, max: (mm + 0.01) * 1e-3 };
    expect(judgeMaterial(result, [around]).label, fixture).not.toBe("FAIL");
  }
});

test("a coating too thin to be determined still fails a limit that its whole interval is outside", () => {
  const covariance = new Float64Array(63).map((_, i) => (i % 3 === 1 ? 0 : 0.04 ** 2));
  const trace = { ...measured(filledLine([[0.3, 2.6, 0.01]], -1), { frequencies: X_BAND(21) }), covariance };
  const result = fit(["fit:2.6-0.026j"], [[trace, "short"]]);
  const judged = (min) => judgeMaterial(result, [{ layer: 0, quantity: "thickness", min, max: 1.5e-3 }]);
  expect(result.layers[0].undetermined).toEqual(["thickness"]);
  expect(judged(0.9e-3)).toMatchObject({ label: "FAIL", reason: expect.stringMatching(/is below 0\.[4-8]\d* mm/) });
  expect(judged(0.35e-3).label).toBe("CANNOT SAY");
});

test("a trace with zeros for its phase is refused", () => {
  const magnitudes = traceOf(X_BAND(11), (hertz) => complex(hertz / 2e10));
  expect(() => fit(["5mm:fit"], [[magnitudes, "match"]])).toThrow(/zeros for its phase/);
});

test("a tolerance widens the answer, and more points of a smooth error do not narrow it", () => {
  const load = filledLine([[2, 4.4, 0.02]], 0);
  const uncertainty = (layer, points) =>
    fit([layer], [[measured(load, { frequencies: X_BAND(points) }), "match"]]).layers[0].uncertainty.permittivity;
  expect(uncertainty("2+-0.1mm:fit", 101) / uncertainty("2+-0.001mm:fit", 101)).toBeGreaterThan(1.2);
  expect(uncertainty("2mm:fit", 1601) / uncertainty("2mm:fit", 51)).toBeGreaterThan(0.9);
});

test("each frequency's own permittivity follows a dispersive sample, and a wrong model is said not to fit", () => {
  const real = (hertz) => 3 - 0.02 * (hertz / 1e9 - 10.3);
  const trace = measured((hertz) => filledLine([[8, real(hertz), 0.01]], 0)(hertz), { ripple: 0 });
  const [{ frequencies, permittivity }] = fit(["8+-0.001mm:fit"], [[trace, "match"]]).spectra;
  frequencies.forEach((hertz, i) => expect(Math.abs(permittivity[i] - real(hertz))).toBeLessThan(0.015));

  for (const [layer, backing] of [
    ["8mm:fit", "short"],
    ["7mm:fit", "match"],
  ]) {
    const wrong = fit([layer], [[trace, backing]]);
    expect([wrong.fits, messages(wrong)], backing).toEqual([false, expect.stringContaining("the model does not fit")]);
    expect(judgeMaterial(wrong, [{ layer: 0, quantity: "permittivity", min: 0, max: null }]).verdict).toBe("unsure");
  }
});

test("flagged points are left out, and a faulty bench gives nothing", () => {
  const trace = { ...measured(filledLine([[5, 2.6, 0.01]], 0)), quality: new Uint8Array(101).fill(1, 0, 20) };
  trace.re.fill(0.9, 0, 20);
  const result = fit(["5mm:fit"], [[trace, "match"]]);
  expect([result.layers[0].permittivity, messages(result)]).toEqual([
    expect.closeTo(2.6, 1),
    expect.stringMatching(/^20 points with a flag/),
  ]);
  expect(() => fit(["5mm:fit"], [[{ ...trace, quality: trace.quality.map(() => 1) }, "match"]])).toThrow(
    /no point of the sweep is good/,
  );
});

test.for([
  [["3:fit"], /not a thickness/],
  [["-3mm:fit"], /not a thickness/],
  [["0mm:fit"], /from 0.1 µm/],
  [["3mm"], /not a layer/],
  [["fit:glass"], /not a permittivity/],
  [["fit:2.6+0.02j"], /would have gain/],
  [["fit:0.5"], /from 1 to 1000/],
  [["3mm:2.6"], /nothing is to be fitted/],
  [["fit:fit", "fit:fit", "fit:fit"], /one port can determine 4 at most/],
  [["3mm:fit", "fit:air"], /nothing reflects behind/],
  [["fit:fit"], /3 unknowns cannot be fitted to 1 point/, { frequencies: Float64Array.of(10e9) }],
  [["3mm:fit"], /below the 14.05 GHz cutoff/, { guide: parseGuide("WR-42") }],
  [["3mm:fit"], /flanged rectangular guide/, { fixture: "probe", guide: parseGuide("tem") }],
])("%j is refused", ([layers, message, options]) => {
  expect(() => fit(layers, [[measured(filledLine([], 0), options), "match"]], options)).toThrow(message);
});

test("a layer reads as people write it, and any other text is refused in plain words", () => {
  expect(parseLayer(" 0,118 in : 2.6 − j0.026 ")).toMatchObject({
    thickness: { value: 0.0029972 },
    lossTangent: { value: expect.closeTo(0.01, 9) },
  });
  expect(parseLayer("3mm+/-49um:~4")).toMatchObject({
    thickness: { uncertainty: expect.closeTo(25e-6, 9) },
    permittivity: { how: "rough" },
    lossTangent: { how: "fit" },
  });
  const piece = fc.constantFrom("fit", "air", "~", "±", "-", "+", "j", "mm", ":", ".", "0", "3", "e9", " ");
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 8 }), fc.array(piece, { maxLength: 8 }), (first, second) => {
      try {
        for (const { value = 0, uncertainty = 0 } of Object.values(parseLayer(`${first.join("")}:${second.join("")}`)))
          expect(value >= 0 && uncertainty >= 0 && value + uncertainty < Infinity).toBe(true);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 2000 },
  );
});
