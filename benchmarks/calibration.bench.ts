// How long a calibration takes, in a fresh process each time, and then a sweep under it.
import { spawnSync } from "node:child_process";
import { calibrate } from "../core/calibration/calibration.ts";
import { ignoreWarnings } from "../core/errors.ts";
import { estimateSweep } from "../core/estimation/estimator.ts";
import { openGuideReflection } from "../core/standards/open-guide.ts";
import { parseGuide } from "../core/network/waveguide.ts";
import { livedInBench } from "../testing/lived-in-bench.ts";
import { bestSeconds, milliseconds } from "./timing.ts";

const SIZES = [101, 1601, 16_010];

export function timeOne(points) {
  const air = bestSeconds(1, () => openGuideReflection(parseGuide("WR-62"))(15e9));
  const bench = livedInBench({ points, states: 11 });
  const { characterization, frequencies } = bench;
  const three = ["short", "match", "shim"].map((kind) => bench.standard(kind));
  const readings = bench.read("slab");
  const calibrated = (standards, mode) =>
    calibrate({ characterization, standards, mode }, { frequencies, states: 11, unit: "V" }, ignoreWarnings);
  let fit;
  const seconds = bestSeconds(1, () => (fit = calibrated(three)));
  const megabytes = process.resourceUsage().maxRSS / 1024;
  const runs = Math.ceil(30_000 / points);
  const sweep = (calibration) => bestSeconds(runs, () => calibration.measure(readings));
  const bare = bestSeconds(runs, () => estimateSweep(fit.forward.model, fit.forward.linearize(readings)));
  const sweeps = { free: sweep(calibrated([])), fit: sweep(fit), "three-term": sweep(calibrated(three, "three-term")) };
  return { points, seconds, megabytes, bare, sweeps, air };
}

export function run() {
  const calibration = SIZES.map((points) => {
    const script = `import(${JSON.stringify(import.meta.url)}).then(({ timeOne }) => console.log(JSON.stringify(timeOne(${points}))))`;
    const { stdout, stderr, status } = spawnSync(process.execPath, ["--eval", script], { encoding: "utf8" });
    if (status !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  });
  const rows = calibration.map(({ points, seconds, megabytes, bare, sweeps }) => [
    `${points} points`,
    {
      "fit to three standards": milliseconds(seconds),
      "peak memory": `${megabytes.toFixed(0)} MB`,
      "the estimator alone": milliseconds(bare),
      ...Object.fromEntries(Object.entries(sweeps).map(([mode, each]) => [`a sweep, ${mode}`, milliseconds(each)])),
    },
  ]);
  console.table(Object.fromEntries(rows));
  console.log(`Air, the first time in a guide: ${milliseconds(calibration[0].air)}`);
  return { calibration };
}
