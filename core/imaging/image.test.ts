import { describe, expect, test } from "vitest";
import { rayScan } from "../../testing/ray-scan.ts";
import { Quality } from "../estimation/quality.ts";
import { seededRandom } from "../math/random.ts";
import { linearGrid } from "../network/grid.ts";
import { withoutBackground } from "./background.ts";
import { imageOf } from "./image.ts";
import { emptyScan, pixelCount, positionOf } from "./scan.ts";

const MM = 1e-3;
const at = (x, y, depth, size = 0.02) => ({ x: x * MM, y: y * MM, depth: depth * MM, size });

function imaged(scene, settings = {}, change = () => {}) {
  const scan = rayScan(scene);
  change(scan);
  const warnings = [];
  const { standoff = 0, permittivity = 1 } = scene;
  const image = imageOf(scan, { depth: 40 * MM, standoff, permittivity, ...settings }, (each) => warnings.push(each));
  return { ...image, warnings };
}

/** Each, and no other, within half a pixel and an eighth of the depth resolution. */
function expectFound({ peaks, depthResolution, volume }, reflectors) {
  expect(peaks).toHaveLength(reflectors.length);
  for (const { x, y, depth } of reflectors) {
    const peak = peaks.find((each) => Math.hypot(each.x - x, each.y - y) < volume.x.step / 2);
    expect(peak?.resolved).toBe(false);
    expect(Math.abs(peak?.depth - depth)).toBeLessThan(depthResolution / 8);
  }
}

test("reflectors are found where they are, through any stand-off and material, and no sidelobe with them", () => {
  const random = seededRandom(3);
  const between = (least, most) => least + (most - least) * random.uniform();
  for (let seed = 0; seed < 20; seed++) {
    const permittivity = between(1, 6);
    const scale = 1 / Math.sqrt(permittivity);
    const reflectors = [
      at(between(10, 20), between(10, 34), between(12, 30) * scale, 0.04),
      at(between(34, 44), between(10, 34), between(12, 30) * scale, between(0.015, 0.04)),
    ];
    const scene = { permittivity, standoff: seed % 4 && between(4, 15) * MM, reflectors, seed, step: 1.8 * MM };
    // In contact, the wavelength that counts is the material's.
    if (!scene.standoff)
      Object.assign(scene, { step: 1.8 * MM * scale, columns: Math.ceil(31 / scale), rows: Math.ceil(25 / scale) });
    const image = imaged(scene, { depth: 40 * MM * scale });
    expectFound(image, reflectors);
    expect(image.warnings).toEqual([]);
  }
});

test("noise, drift and flat faces alone make no peak", () => {
  for (let seed = 0; seed < 30; seed++)
    expect(imaged({ seed, standoff: 10 * MM, permittivity: 3 }, { depth: 20 * MM }).peaks).toEqual([]);
});

test("the strongest comes first, and one under another is resolved from it", () => {
  const reflectors = [at(27, 20, 12, 0.05), at(27, 20, 36, 0.02)];
  const { peaks } = imaged({ reflectors }, { depth: 50 * MM });
  expect(peaks.map(({ depth }) => depth / MM)).toEqual([expect.closeTo(12, -0.5), expect.closeTo(36, -0.5)]);
});

test.each([
  [20, 14],
  [36, 30],
  [50, 6],
])("a flat defect of %d by %d mm is one peak, at its middle and with its own size", (width, height) => {
  const reflectors = [];
  for (let x = 1 - width / 2; x < width / 2; x += 2)
    for (let y = 1 - height / 2; y < height / 2; y += 2) reflectors.push(at(40 + x, 30 + y, 20, 0.004));
  const { peaks } = imaged({ reflectors, columns: 45, rows: 35 });
  expect(peaks).toHaveLength(1);
  const [{ x, y, size, resolved }] = peaks;
  expect(resolved).toBe(height > 10);
  expect([x, y, size.x, size.y].map((metres) => metres / MM)).toEqual(
    [40, 30, width, height].map((mm) => expect.closeTo(mm, -0.5)),
  );
});

test("a flat face reads its own |Γ|, at its own depth", () => {
  const faces = [{ length: 10 * MM + 2 * 8 * MM, size: 0.25 }];
  const scene = { faces, standoff: 10 * MM, permittivity: 4, drift: 0, columns: 61, rows: 61 };
  const { volume } = imaged(scene, { background: "none", depth: 16 * MM, slices: 3 });
  const centre = (slice) => volume.magnitude[slice * 61 * 61 + 30 * 61 + 30];
  expect(centre(1)).toBeCloseTo(0.25, 1.5);
  expect(Math.max(centre(0), centre(2))).toBeLessThan(0.06);
});

describe("a tilted back that is far brighter than the defect", () => {
  const reflectors = [at(22, 20, 18, 0.01)];
  const scene = { reflectors, faces: [{ length: 32 * MM, size: 0.7, tilt: 0.05 }], noise: 3e-4, drift: 0 };

  test("hides it if only the mean is subtracted", () => {
    expect(imaged(scene, { background: "mean" }).peaks[0]?.depth ?? Infinity).toBeGreaterThan(28 * MM);
  });

  test("is removed by the high-pass automatically, with a warning", () => {
    const image = imaged(scene);
    expectFound(image, reflectors);
    expect(image).toMatchObject({ background: "high-pass", warnings: [expect.stringMatching(/broad echo/)] });
  });
});

test("the broad echo of a far reflector is not taken for a tilted face", () => {
  const reflectors = [at(27, 20, 30)];
  const image = imaged({ reflectors, standoff: 60 * MM, frequencies: linearGrid(26.5e9, 40e9, 21) });
  expectFound(image, reflectors);
  expect(image.background).toBe("mean");
});

test("a line is focused in its own plane", () => {
  const reflectors = [at(20, 0, 15), at(50, 0, 25)];
  expectFound(imaged({ reflectors, columns: 41, rows: 1, noise: 3e-4 }), reflectors);
});

test("wild values that are flagged, and pixels that are missing, leave no mark but are named", () => {
  const reflectors = [at(18, 18, 20), at(40, 27, 25)];
  const image = imaged({ reflectors }, {}, (scan) => {
    const pixels = pixelCount(scan);
    for (const value of [10 * 31 + 10, 3 * pixels + 100])
      [scan.re[value], scan.quality[value]] = [50, Quality.ambiguous];
    for (let point = 0; point < 11; point++) scan.re[point * pixels + 32] = NaN;
  });
  expectFound(image, reflectors);
  expect(image.peaks.map(({ x, flagged }) => [Math.round(x / MM), flagged]).sort()).toEqual([
    [18, true],
    [40, false],
  ]);
  expect(image.warnings).toEqual([
    expect.stringMatching(/^1 of 775 pixels is missing, at x = 1.8 mm, y = 1.8 mm/),
    expect.stringMatching(/^2 of 775 pixels are flagged/),
  ]);
});

test("a scan that is half done shows what it has passed over, and nothing where it has not been", () => {
  const reflectors = [at(27, 12, 15)];
  const image = imaged({ reflectors, rows: 35 }, {}, (scan) => {
    for (let i = 0; i < scan.re.length; i++) if (i % pixelCount(scan) > 31 * 17.4) scan.re[i] = NaN;
  });
  expectFound(image, reflectors);
});

test.each(["mean", "surface", "high-pass"])("the %s of a scan with gaps is fitted to the rest alone", (background) => {
  const scan = rayScan({ frequencies: Float64Array.of(40e9) });
  scan.re.forEach((_, pixel) => {
    const { x, y } = positionOf(scan, pixel);
    scan.re[pixel] = pixel % 7 === 0 ? NaN : 0.3 + (background === "mean" ? 0 : 4 * x - 90 * x * y + 50 * y * y);
  });
  expect(Math.max(...withoutBackground(scan, background).planeAt(0).re.map(Math.abs))).toBeLessThan(1e-5);
});

test("a reflector beside the scan, or below the deepest slice, is said to be at the edge", () => {
  for (const reflector of [at(0, 20, 15), at(27, 20, 43)])
    expect(imaged({ reflectors: [reflector] }).peaks[0].atEdge).toBe(true);
  expect(imaged({ reflectors: [at(27, 20, 15)] }).peaks[0].atEdge).toBe(false);
});

test.each([
  [{ step: 4 * MM }, /step of 4 mm .* 27° off the probe's axis alias.* 1.87 mm/],
  [{ frequencies: linearGrid(26.5e9, 40e9, 4) }, /frequency step of 4.5 GHz aliases.* every 33.3 mm/],
  [{ frequencies: Float64Array.of(35e9) }, /one frequency/],
])("what aliases is named: %o", (scene, warning) => {
  expect(imaged(scene).warnings).toEqual([expect.stringMatching(warning)]);
});

test("what cannot be imaged is refused by its cause", () => {
  expect(() => imaged({ columns: 2, rows: 2 })).toThrow(/5 positions or more.* has 4/);
  expect(() => imaged({}, { permittivity: 0.5 })).toThrow(/permittivity/);
  expect(() => imaged({}, { depth: NaN })).toThrow(/depth/);
  const axis = { start: 0, step: MM, count: 700 };
  expect(() => emptyScan({ x: axis, y: axis }, linearGrid(1e9, 2e9, 51))).toThrow(
    /700 by 700 pixels at 51 .* too large/,
  );
});
