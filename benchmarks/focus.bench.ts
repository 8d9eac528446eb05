// Focusing against vectorised NumPy, its memory, and its growth to ten times the pixels.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ignoreWarnings } from "../core/errors.ts";
import { writeNpz } from "../core/formats/scan/write.ts";
import { paddedCount } from "../core/imaging/focus.ts";
import { imageOf } from "../core/imaging/image.ts";
import { linearGrid } from "../core/network/grid.ts";
import { runPython } from "../testing/python.ts";
import { rayScan, scanCsv, scanRows } from "../testing/scans.ts";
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

const scan = scanOf(200, 150);
const ours = timed(scan, 3);
inScratchFolder({ "scan.csv": scanCsv(scanRows(scan)) }, (folder) => {
  const path = join(folder, "scan.npz");
  writeFileSync(path, writeNpz(scan, imageOf(scan, { ...SETTINGS, background: "mean" }, ignoreWarnings), []));
  const sizes = [
    SETTINGS.standoff,
    SETTINGS.permittivity,
    paddedCount(scan.y, SETTINGS),
    paddedCount(scan.x, SETTINGS),
  ];
  const numpy = runPython(pythonWith("numpy"), readFileSync("benchmarks/focus.py", "utf8"), path, ...sizes.map(String));
  console.log(
    `200 by 150 pixels, 51 frequencies, 64 depths: ${ours.toFixed(2)} s with the background and the peaks; ` +
      `NumPy ${numpy.version}'s sums alone ${numpy.seconds.toFixed(2)} s; the images differ by ${numpy.difference.toPrecision(2)} of the peak`,
  );
  target("the time over NumPy's", ours / numpy.seconds, { most: 1 });
  target("the difference from NumPy's image", numpy.difference, { most: 0.01 });

  const flags = "--depth 30mm --standoff 10mm --permittivity 3.8 --slices 64".split(" ");
  const { seconds, megabytes } = measured(folder, [STANDWAVE, "image", "scan.csv", ...flags]);
  console.log(`The command, from a CSV of 1.53 million rows: ${seconds} s and ${megabytes} MB`);
  target("the command's memory, in MB", megabytes, { most: 600 });
});

const [few, many] = [200 * 150, 632 * 475];
const [growth, allowed] = [timed(scanOf(632, 475), 2) / ours, (many * Math.log(many)) / (few * Math.log(few))];
console.log(`Ten times the pixels take ${growth.toFixed(1)} times as long; n log n is ${allowed.toFixed(1)}`);
target("the growth", growth, { most: allowed });
