// The built command, run as a user runs it.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { benchFiles } from "../testing/bench-files.ts";
import { constant, makeReadings, makeSystem, spiral, X_BAND } from "../testing/forward.ts";

export const STANDWAVE = resolve("dist/cli/standwave.js");

export const ESTIMATE_FREE = "estimate device.csv --system system -o out.s1p".split(" ");
/** With a standard and its default correction, which is the costliest. */
export const ESTIMATE = [...ESTIMATE_FREE, "--waveguide", "WR-90", "--standard", "plate.csv=short"];

/** `more` names further sweeps, each with the function that gives its Γ on the grid. */
export function estimateFiles(points, states = 11, more = {}) {
  const frequencies = X_BAND(points);
  const system = makeSystem({ frequencies, states });
  const sweep = (gamma, seed) => makeReadings(system, gamma, { noise: 0.002, seed });
  return benchFiles(system, {
    "device.csv": sweep(spiral(frequencies, 0.4), 1),
    "plate.csv": sweep(constant(frequencies, -1), 2),
    ...Object.fromEntries(Object.entries(more).map(([name, gammaOn], i) => [name, sweep(gammaOn(frequencies), 3 + i)])),
  });
}

export function runNode(folder, args, { status = 0, env }) {
  const result = spawnSync(process.execPath, args, { cwd: folder, env, encoding: "utf8" });
  if (result.status !== status) throw new Error(`${args.join(" ")} ended ${result.status}: ${result.stderr}`);
  return result;
}

const REPORT = `process.on("exit", () => {
  const { user, system } = process.cpuUsage();
  console.log(require("fs").readFileSync("/proc/self/status", "utf8"), "Processor:", user + system);
})`;

/**
 * Processor time is summed over all threads, and depends less on other load than wall time does. Peak memory is read from
 * Linux's /proc, because `maxRSS` would include the benchmark's own memory from before the fork.
 */
export function measured(folder, args, status = 0) {
  writeFileSync(join(folder, "report.cjs"), REPORT);
  const start = performance.now();
  const { stdout, stderr } = runNode(folder, ["-r", "./report.cjs", ...args], { status });
  return {
    seconds: Number(((performance.now() - start) / 1e3).toFixed(2)),
    processorSeconds: Number((Number(/Processor: (\d+)/.exec(stdout)[1]) / 1e6).toFixed(2)),
    megabytes: Math.round(Number(/VmHWM:\s*(\d+)/.exec(stdout)[1]) / 1024),
    stderr,
  };
}
