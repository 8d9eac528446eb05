import { expect, test } from "vitest";
import { cutoffFrequency, GUIDE_NAMES, parseGuide } from "./waveguide.ts";

test.each([
  [22.86, ["WR-90", "WG16", "wg 16", "R100", "R 100", "IEC-R100", "RCSC WG16"]],
  [72.136, ["WR-284", "WG10", "R32"]],
  [86.36, ["WR-340", "WG9A", "wg9a", "R26"]],
  [2.54, ["WR-10", "WG27", "R900", "WM-2540", "wm2540"]],
  [1.651, ["WR-6", "WR-6.5", "WR-7", "WG29", "R1400", "WM-1651"]],
  [0.254, ["WR-1", "WR-1.0", "WR 01"]],
  // These have no EIA twin: WR-2.2 is 0.5588 mm wide, and WR-1.9 0.4826.
  [0.57, ["WM-570"]],
  [0.47, ["WM-470"]],
  [0.164, ["WM-164"]],
])("a guide %d mm wide is known as %j", (millimetres, names) => {
  for (const name of names) expect(parseGuide(name).width * 1e3, name).toBeCloseTo(millimetres, 6);
});

test("an IEC number is the middle of the guide's band, in 100 MHz", () => {
  for (const name of GUIDE_NAMES.filter((name) => /^R\d\d/.test(name))) {
    const overCutoff = (Number(name.slice(1)) * 1e8) / cutoffFrequency(parseGuide(name));
    // The next size is 0.25 or more away.
    expect(Math.abs(overCutoff - 1.55), name).toBeLessThan(0.12);
  }
});

test("the higher a British number, the narrower the guide", () => {
  const british = GUIDE_NAMES.filter((name) => /^WG[1-9]/.test(name)).sort(
    (a, b) => parseInt(a.slice(2)) - parseInt(b.slice(2)),
  );
  const widths = british.map((name) => parseGuide(name).width);
  expect(widths).toEqual([...new Set(widths)].sort((a, b) => b - a));
});

test.each(["WG33", "R101", "WM-500", "WR-11"])("%s is no guide", (name) => {
  expect(() => parseGuide(name)).toThrow(/is not a known guide; write it like WR-90, WG16/);
});
