import { expect, test } from "vitest";
import { collector, constant, fileLoad } from "../../testing/forward.ts";
import { halfSpaceReactions } from "../../testing/half-space.ts";
import { apertureAdmittance, modesOf, reflectionOf } from "../aperture/modes.ts";
import { abs, arg, complex, distance, polar } from "../math/complex.ts";
import { valueAt } from "../network/trace.ts";
import { cutoffFrequency, parseGuide } from "../network/waveguide.ts";
import { loadName, loadReflection, parseNamedLoad } from "./load.ts";
import { openGuideReflection } from "./open-guide.ts";

function reflection(load, hertz, guide) {
  const port = { guide: guide && parseGuide(guide), referenceOhms: 50 };
  const gamma = valueAt(loadReflection(parseNamedLoad(load), Float64Array.of(hertz), port, collector()), 0);
  return { magnitude: abs(gamma), degrees: (arg(gamma) * 180) / Math.PI };
}

test.each(["WR-90", "wr90", "22.86x10.16mm", "22,86 mm × 10,16 mm", "0.9x0.4in"])(
  "%s has its cutoff at 6.557 GHz",
  (name) => {
    const guide = parseGuide(name);
    expect(cutoffFrequency(guide) / 1e9).toBeCloseTo(6.557, 3);
    expect(parseGuide(guide.name)).toEqual(guide);
  },
);

test.each(["WR-91", "10.16x22.86mm", "22.86x10.16", ""])("%j is not a guide", (name) => {
  expect(() => parseGuide(name)).toThrow(/guide/);
});

// The value is that of a spectral-domain solution with many more modes, which shares nothing with ours but the physics.
test("an open WR-90 reflects 0.0586 − 0.2312j at 10 GHz, and so does any guide in scale", () => {
  for (const [hertz, guide] of [
    [10e9, "WR-90"],
    [100e9, "2.286x1.016mm"],
  ]) {
    const { magnitude, degrees } = reflection("air", hertz, guide);
    expect(distance(polar(magnitude, (degrees * Math.PI) / 180), complex(0.0586, -0.2312))).toBeLessThan(5e-4);
  }
});

test("air is within 0.0006 of what four times the modes give, from near the cutoff to the second mode", () => {
  const guide = parseGuide("WR-28");
  const modes = modesOf(0.5, { broad: 16, narrow: 8 });
  const reactionsAt = halfSpaceReactions(modes, 0.5);
  for (const cutoffs of [1.02, 1.4, 1.95]) {
    const k = cutoffs * Math.PI;
    const converged = reflectionOf(apertureAdmittance(modes)(reactionsAt(complex(k)), k), k);
    expect(distance(openGuideReflection(guide)(cutoffs * cutoffFrequency(guide)), converged)).toBeLessThan(6e-4);
  }
});

test("a quarter of a guide wavelength turns a short into an open", () => {
  // In WR-90 at 10 GHz the guide wavelength is 39.707 mm; in free space it is 29.979 mm.
  const open = { magnitude: expect.closeTo(1, 12), degrees: expect.closeTo(0, 1) };
  expect(reflection("shim:9.9268mm", 10e9, "WR-90")).toEqual(open);
  expect(reflection("shim:7.4948mm", 10e9, "tem")).toEqual(open);
  expect(reflection("shim:3.7474mm", 10e9, "tem").degrees).toBeCloseTo(90, 1);
});

test.each([
  ["air", 10e9, undefined, /--waveguide/],
  ["shim:9mm", 10e9, undefined, /--waveguide/],
  ["air", 10e9, "tem", /rectangular/],
  ["shim:9mm", 6e9, "WR-90", /6 GHz is below the 6.557 GHz cutoff of WR-90/],
  ["shim:9", 10e9, "WR-90", /length with a unit/],
  ["shim", 10e9, "WR-90", /needs its length/],
])("%s at %d Hz in %s is refused", (load, hertz, guide, message) => {
  expect(() => reflection(load, hertz, guide)).toThrow(message);
});

test("a load's name reads back", () => {
  expect(["Match", " AIR", "shim:4.61 mm", "shim:0.25in"].map((text) => loadName(parseNamedLoad(text)))).toEqual([
    "match",
    "air",
    "shim:4.61mm",
    "shim:6.35mm",
  ]);
});

test("a file in another reference is renormalized on a TEM line, and left alone in waveguide", () => {
  const grid = Float64Array.of(10e9);
  const load = { ...fileLoad(constant(grid, 0)), referenceOhms: 75 };
  const on = (guide) => loadReflection(load, grid, { guide: parseGuide(guide), referenceOhms: 50 }, collector()).re[0];
  expect([on("tem"), on("WR-90")]).toEqual([expect.closeTo(0.2, 12), 0]);
});
