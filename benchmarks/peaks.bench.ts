// How often reflectors are missed, and false peaks are listed, in scans by rays.
import { ignoreWarnings } from "../core/errors.ts";
import { imageOf } from "../core/imaging/image.ts";
import { seededRandom } from "../core/math/random.ts";
import { linearGrid } from "../core/network/grid.ts";
import { rayScan } from "../testing/ray-scan.ts";
import { target } from "./target.ts";

const SCANS = 40;
/** Lengths are in mm. `depths` are optical: the least, the most, and how far to look. */
const KINDS = {
  Plain: {},
  "Four times the noise": { noise: 0.004 },
  "A drift of 8 %": { drift: 0.08 },
  "Steps of 3 mm": { step: 3 },
  "Up to 85 mm deep": { depths: [45, 85, 100] },
  "A stand-off of 60 mm": { standoff: 60 },
  "A surface tilted by 1°": { tilt: 0.02 },
  "A surface tilted by 3°": { tilt: 0.05 },
};

/** Three reflectors, 6 dB and 14 mm or more apart, under 62 by 50 mm in Ka band. Every other scan is in air. */
function tally(random, seed, { noise, drift, step = 2, depths = [14, 34, 45], tilt, ...kind }) {
  const between = (least, most) => (least + (most - least) * random.uniform()) / 1e3;
  const permittivity = seed % 2 ? 1 : 1e3 * between(2, 5);
  const [index, standoff] = [Math.sqrt(permittivity), (kind.standoff ?? (seed % 2 ? 0 : 10)) / 1e3];
  const reflectors = [];
  while (reflectors.length < 3) {
    const [x, y, depth] = [between(12, 50), between(10, 40), between(depths[0], depths[1]) / index];
    if (reflectors.every((other) => Math.hypot(other.x - x, other.y - y) > 0.014))
      reflectors.push({ x, y, depth, size: 0.04 / 2 ** reflectors.length });
  }
  const faces = [
    { length: 0, size: 0.2 },
    { length: standoff, size: 0.3, tilt },
  ];
  const raster = { columns: Math.round(62 / step), rows: Math.round(50 / step), step: step / 1e3 };
  const frequencies = linearGrid(26.5e9, 40e9, 21);
  const scan = rayScan({ ...raster, frequencies, standoff, permittivity, reflectors, faces, noise, drift, seed });
  const geometry = { standoff, permittivity, depth: depths[2] / 1e3 / index };
  const { peaks, depthResolution } = imageOf(scan, geometry, ignoreWarnings);
  const found = reflectors.filter(({ x, y, depth }) =>
    peaks.some(
      (peak) =>
        Math.hypot(peak.x - x, peak.y - y) <= raster.step && Math.abs(peak.depth - depth) <= depthResolution / 4,
    ),
  );
  return { missed: 3 - found.length, invented: peaks.length - found.length };
}

export function run() {
  const random = seededRandom(11);
  for (const [name, kind] of Object.entries(KINDS)) {
    const tallies = Array.from({ length: SCANS }, (_, seed) => tally(random, seed, kind));
    const [missed, invented] = ["missed", "invented"].map((key) => tallies.reduce((sum, each) => sum + each[key], 0));
    console.log(`${name}: ${missed} of ${3 * SCANS} reflectors missed, and ${invented} false peaks`);
    if (name === "Plain") target("misses and false peaks in plain scans", missed + invented, { most: 0 });
  }
}
