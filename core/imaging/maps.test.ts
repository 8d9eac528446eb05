import { expect, test } from "vitest";
import { rayScan } from "../../testing/ray-scan.ts";
import { ignoreWarnings } from "../errors.ts";
import { Quality } from "../estimation/quality.ts";
import { argmin } from "../math/statistics.ts";
import { COLOUR_MAPS, coloured } from "./colours.ts";
import { pixelNear } from "./grid.ts";
import { imageOf } from "./image.ts";
import { depthSlice, frequencyMap, projection, section } from "./maps.ts";
import { emptyScan, positionOf, setPixel } from "./scan.ts";

test("each cut through the volume is brightest at the reflector, and leaves a missing pixel blank", () => {
  const reflector = { x: 0.018, y: 0.027, depth: 0.02, size: 0.03 };
  const scan = rayScan({ reflectors: [reflector] });
  const [over, missing, flagged] = [0.018, 0.045, 0.0486].map((x) => pixelNear(scan, x, reflector.y));
  setPixel(scan, missing, { re: Array(11).fill(NaN), im: [] });
  scan.quality[flagged] = Quality.ambiguous;
  const image = imageOf(scan, { depth: 0.04, standoff: 0, permittivity: 1, slices: 21 }, ignoreWarnings);
  const brightest = (map) => Object.values(positionOf(map, argmin(map.values.map((value) => -value || 0))));
  const near = (...lengths) => lengths.map((metres) => expect.closeTo(metres, 6));

  expect(brightest(depthSlice(image, 10))).toEqual(near(0.018, 0.027));
  expect(brightest(projection(image))).toEqual(near(0.018, 0.027));
  expect(brightest(section(image, "y", over))).toEqual(near(0.027, 0.02));
  const along = section(image, "x", over);
  expect(brightest(along)).toEqual(near(0.018, 0.02));
  expect(along.values.filter(Number.isNaN)).toHaveLength(21);
  expect([along.values[25], along.flagged[27], along.flagged[26]]).toEqual([NaN, 1, 0]);
});

test("a frequency's map has each part of Γ, and no value where it is flagged", () => {
  const scan = emptyScan(
    { x: { start: 0, step: 1, count: 3 }, y: { start: 0, step: 0, count: 1 } },
    Float64Array.of(1, 2),
  );
  setPixel(scan, 0, { re: [9, 0], im: [9, -0.5] });
  setPixel(scan, 1, { re: [9, 0.1], im: [9, 0], quality: [0, Quality["poor-fit"]] });
  const maps = ["magnitude", "phase", "real", "imaginary"].map((quantity) => frequencyMap(scan, 1, quantity));
  expect(maps.map(({ values }) => [...values])).toEqual([0.5, -90, 0, -0.5].map((value) => [value, NaN, NaN]));
  expect([...maps[0].flagged]).toEqual([0, 1, 0]);
});

test("viridis grows lighter in even steps, and no value is clear", () => {
  const bytes = coloured([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, NaN], [0, 10], COLOUR_MAPS.viridis);
  // CIE L*, from sRGB.
  const lightness = (at) => {
    const [red, green, blue] = Array.from(
      bytes.subarray(4 * at, 4 * at + 3),
      (byte) => ((byte / 255 + 0.055) / 1.055) ** 2.4,
    );
    return 116 * Math.cbrt(0.2126 * red + 0.7152 * green + 0.0722 * blue) - 16;
  };
  for (let at = 0; at < 10; at++) expect(Math.abs(lightness(at + 1) - lightness(at) - 7.6)).toBeLessThan(1);
  expect([bytes[43], bytes[47]]).toEqual([255, 0]);
});
