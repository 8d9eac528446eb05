import { writeReadings } from "../core/formats/readings/write.ts";
import { writeTouchstone } from "../core/formats/touchstone/write.ts";
import { ZERO } from "../core/math/complex.ts";
import { networkOf, onePort, parameterAt } from "../core/network/network.ts";
import { valueAt } from "../core/network/trace.ts";
import { scratchFolder, standwave } from "../testing/files.ts";
import {
  constant,
  detectorWave,
  makeReadings,
  makeSystem,
  scattered,
  shim,
  worstError,
  X_BAND,
} from "../testing/forward.ts";
import { gammaIn } from "../testing/traces.ts";
import { variedBench } from "../testing/varied-bench.ts";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";

const frequencies = X_BAND(11);
const system = makeSystem({ frequencies, states: 7 });
const device = scattered(frequencies, 3, 0.9);
const pad = constant(frequencies, 0.1, 0.45);
const LOADS = {
  match: constant(frequencies, 0),
  short: constant(frequencies, -1),
  "shim:3mm": shim(frequencies, 3e-3),
  "shim:5mm": shim(frequencies, 5e-3),
  "shim:9mm": shim(frequencies, 9e-3),
  "pad.s1p": pad,
};
const perState = (name, network) =>
  Object.fromEntries(system.states.map((state, i) => [name(i + 1), writeTouchstone(network(state))]));

function bench() {
  const files = { "device.csv": writeReadings(makeReadings(system, device)), "pad.s1p": writeTouchstone(onePort(pad)) };
  Object.values(LOADS).forEach((gamma, i) => {
    files[`${i}.csv`] = writeReadings(makeReadings(system, gamma));
    const through = (state) =>
      networkOf(2, frequencies, (point, to, from) =>
        to > from ? detectorWave(state, point, [ZERO, valueAt(gamma, point), ZERO]) : ZERO,
      );
    Object.assign(
      files,
      perState((state) => `s21-${i}/state-${state}.s2p`, through),
    );
  });
  for (const ports of ["12", "13", "23"]) {
    const pair = (state) =>
      networkOf(2, frequencies, (point, to, from) => parameterAt(state, point, +ports[to - 1], +ports[from - 1]));
    Object.assign(
      files,
      perState((state) => `vna/state-${state}_p${ports[0]}p${ports[1]}.s2p`, pair),
    );
  }
  return scratchFolder(files);
}

const given = (flag, path, loads) => loads.flatMap((load, i) => [flag, `${path(i)}=${load}`]);
const byPower = (loads) => given("--standard", (i) => `${i}.csv`, loads);
const characterize = (folder, args) =>
  standwave(folder, "characterize", "--waveguide", "WR-90", "-o", "system", ...args);

test.each([
  ["three two-ports", ["--two-port", "vna"]],
  ["S21 with three loads", given("--transmission", (i) => `s21-${i}`, Object.keys(LOADS).slice(0, 3))],
  ["power with six loads", byPower(Object.keys(LOADS))],
])("a system from %s measures a device", (_, args) => {
  const folder = bench();
  expect(characterize(folder, args)).toMatchObject({ status: 0, stdout: expect.stringMatching(/phase shift is 10\d/) });
  expect(standwave(folder, "estimate", "device.csv", "--system", "system", "-o", "out.s1p").status).toBe(0);
  const gamma = gammaIn(readFileSync(join(folder, "out.s1p"), "utf8"));
  expect(worstError(gamma, device)).toBeLessThan(1e-3);
});

test.each([
  ["four loads", Object.keys(LOADS).slice(0, 4), /five|six/],
  ["a shim that is not the one named", Object.keys(LOADS).with(3, "shim:7mm"), /loads disagree|wrong load/],
])("%s writes no system", (_, loads, cause) => {
  const folder = bench();
  expect(characterize(folder, byPower(loads))).toMatchObject({ status: 1, stderr: expect.stringMatching(cause) });
  expect(existsSync(join(folder, "system"))).toBe(false);
});

test("--verify exits 3 for a load that is not what it is said to be", () => {
  const folder = bench();
  const verifying = (load) => characterize(folder, ["--two-port", "vna", "--verify", `3.csv=${load}`]).status;
  expect([verifying("shim:5mm"), verifying("shim:6mm")]).toEqual([0, 3]);
});

test("at one frequency, the command prints what it learned beside what its budget assumed", () => {
  const bench = variedBench("one tone", 2, { detector: "analyzer" });
  const loads = [bench.standard("short"), bench.standard("match"), ...bench.slide()];
  const folder = scratchFolder({
    ...Object.fromEntries(loads.map(({ readings }, i) => [`${i}.csv`, writeReadings(readings)])),
    "own.json": '{ "harmonic": 21 }',
  });
  const standards = loads.flatMap(({ load: { kind, depth } }, i) => [
    "--standard",
    `${i}.csv=${kind}${depth ? `:${(depth * 1e3).toFixed(4)}mm` : ""}`,
  ]);
  const args = ["characterize", "--waveguide", bench.guide.name, ...standards, "--budget", "own.json", "-o", "system"];
  const { status, stdout, stderr } = standwave(folder, ...args);
  expect([status, stderr]).toEqual([0, expect.stringContaining("which way the micrometer counts")]);
  expect(stdout).toMatch(/Assumed +Learned\nDetector: exponent.* 1 +[01]\.\d+/);
  expect(readFileSync(join(folder, "system", "state-1.s3p"), "utf8")).toContain("Size harmonic: 7.94e-3");
});
