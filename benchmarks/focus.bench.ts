// Focusing against vectorised NumPy, its memory, and its growth to ten times the pixels.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ignoreWarnings } from "../core/errors.ts";
import { writeNpz } from "../core/formats/scan/write.ts";
import { focus, paddedCount } from "../core/imaging/focus.ts";
import { imageOf } from "../core/imaging/image.ts";
import { pixelCount } from "../core/imaging/scan.ts";
import { mean } from "../core/math/statistics.ts";
import { linearGrid } from "../core/network/grid.ts";
import { runPython } from "../testing/python.ts";
import { rayScan, scanCsv, scanRows } from "../testing/ray-scan.ts";
import { measured, STANDWAVE } from "./command.ts";
import { pythonWith } from "./scipy.ts";
import { target } from "./target.ts";
import { bestSeconds, inScratchFolder } from "./timing.ts";

const SETTINGS = { depth: 0.03, standoff: 0.01, permittivity: 3.8, slices: 64 };
const VOID = { x: 0.18, y: 0.108, depth: 0.012, size: 0.03 };
const scanOf = (columns, rows) =>
  rayScan({ ...SETTINGS, columns, rows, frequencies: linearGrid(26.5e9, 40e9, 51), reflectors: [VOID] });

/** All that the product does: the background, the sums and the peaks. */
function timed(scan, runs) {
  let image;
  const seconds = bestSeconds(runs, () => (image = imageOf(scan, SETTINGS, ignoreWarnings)));
  const [{ x, y, depth }] = image.peaks;
  target("the void's distance from its peak, in mm", 1e3 * Math.hypot(x - VOID.x, y - VOID.y, depth - VOID.depth), {
    most: 1,
  });
  return seconds;
}

/** As NumPy does it, so that both do the same sums. */
const lessMean = (scan) => (point) => {
  const pixels = pixelCount(scan);
  const [re, im] = [scan.re, scan.im].map((values) => {
    const plane = new Float64Array(values.subarray(point * pixels, (point + 1) * pixels));
    const level = mean(plane);
    for (let pixel = 0; pixel < pixels; pixel++) plane[pixel] -= level;
    return plane;
  });
  return { re, im };
};

export function run() {
  const scan = scanOf(200, 150);
  const whole = timed(scan, 5);
  let volume;
  const ours = bestSeconds(5, () => (volume = focus({ ...scan, planeAt: lessMean(scan) }, SETTINGS, SETTINGS.slices)));
  inScratchFolder({ "scan.csv": scanCsv(scanRows(scan)) }, (folder) => {
    const path = join(folder, "scan.npz");
    writeFileSync(path, writeNpz(scan, { volume }, []));
    const sizes = [
      SETTINGS.standoff,
      SETTINGS.permittivity,
      paddedCount(scan.y, SETTINGS),
      paddedCount(scan.x, SETTINGS),
    ];
    const numpy = runPython(
      pythonWith("numpy"),
      readFileSync("benchmarks/focus.py", "utf8"),
      path,
      ...sizes.map(String),
    );
    console.log(
      `200 by 150 pixels, 51 frequencies, 64 depths: the sums take ${ours.toFixed(2)} s, or ${whole.toFixed(2)} s with the background and the peaks; ` +
        `NumPy ${numpy.version}'s sums take ${numpy.seconds.toFixed(2)} s; the images differ by ${numpy.difference.toPrecision(2)} of the peak`,
    );
    target("the time over NumPy's", ours / numpy.seconds, { most: 1 });
    target("the difference from NumPy's image", numpy.difference, { most: 1e-4 });

    const flags = "--depth 30mm --standoff 10mm --permittivity 3.8 --slices 64".split(" ");
    const { seconds, megabytes } = measured(folder, [STANDWAVE, "image", "scan.csv", ...flags]);
    console.log(`The command, from a CSV of 1.53 million rows: ${seconds} s and ${megabytes} MB`);
    target("the command's memory, in MB", megabytes, { most: 600 });
  });

  const [few, many] = [200 * 150, 632 * 475];
  const [growth, allowed] = [timed(scanOf(632, 475), 3) / whole, (many * Math.log(many)) / (few * Math.log(few))];
  console.log(`Ten times the pixels take ${growth.toFixed(1)} times as long; n log n is ${allowed.toFixed(1)}`);
  target("the growth", growth, { most: allowed });
}
