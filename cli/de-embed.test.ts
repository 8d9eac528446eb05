// `resonance`, and `--de-embed` on each command that takes it.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readTrace } from "../core/formats/networks/read.ts";
import { writeReadings } from "../core/formats/readings/write.ts";
import { writeSdatcv } from "../core/formats/sdatcv.ts";
import { writeSystem } from "../core/formats/system.ts";
import { writeTouchstone } from "../core/formats/touchstone/write.ts";
import { seededRandom } from "../core/math/random.ts";
import { linearGrid } from "../core/network/grid.ts";
import { onePort } from "../core/network/network.ts";
import { adapter, behind } from "../testing/adapter.ts";
import { inProcess } from "../testing/command.ts";
import { scratchFolder, standwave } from "../testing/files.ts";
import { collector, constant, makeReadings, makeSystem, rmsError, X_BAND } from "../testing/forward.ts";
import { resonatorTrace } from "../testing/resonator.ts";

const s1p = (trace) => writeTouchstone(onePort(trace));
const [DEVICE, FIXTURE] = [constant(X_BAND(), 0.3, -0.4), adapter(X_BAND())];
const [SEEN, SYSTEM] = [behind(FIXTURE, DEVICE), makeSystem({ frequencies: X_BAND() })];
const ERROR_BOX = adapter(X_BAND(), { through: 0.9 });
const files = () =>
  scratchFolder({
    "seen.s1p": s1p(SEEN),
    "seen.csv": writeReadings(makeReadings(SYSTEM, SEEN)),
    "raw.s1p": s1p(behind(ERROR_BOX, SEEN)),
    ...Object.fromEntries(
      Object.entries({ match: 0, short: -1, open: 1 }).map(([name, re]) => [
        `${name}.s1p`,
        s1p(behind(ERROR_BOX, constant(X_BAND(), re, 0))),
      ]),
    ),
    "fixture.s2p": writeTouchstone(FIXTURE),
    "narrow.s2p": writeTouchstone(adapter(linearGrid(9e9, 10e9, 11))),
    ...Object.fromEntries(writeSystem(SYSTEM).map(({ name, text }) => [`system/${name}`, text])),
  });
const STANDARDS = ["match", "short", "open"].flatMap((name) => ["--standard", `${name}.s1p=${name}`]);

test.each([
  [["correct", "seen.s1p"], 1e-6],
  [["correct", "raw.s1p", "--waveguide", "tem", ...STANDARDS], 1e-6],
  [["estimate", "seen.csv", "--system", "system"], 1e-3],
  [["measure", "--simulate", "seen.s1p"], 0.02],
])("%j takes a fixture off, or says why not and writes nothing", async (args, bound) => {
  const folder = files();
  const run = (fixture) =>
    (args[0] === "measure" ? standwave : inProcess)(folder, ...args, "--de-embed", fixture, "-o", "out.s1p");
  expect(await run("narrow.s2p")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("narrow.s2p covers 9 GHz to 10 GHz"),
  });
  expect(existsSync(join(folder, "out.s1p"))).toBe(false);
  expect((await run("fixture.s2p")).status).toBe(0);
  const { gamma, header } = readTrace(
    { name: "out.s1p", text: readFileSync(join(folder, "out.s1p"), "utf8") },
    collector(),
  );
  expect(rmsError(gamma, DEVICE)).toBeLessThan(bound);
  expect(header).toContain("De-embedded: fixture.s2p, taken as exact");
});

test("correct needs standards or a fixture, and a fixture is a two-port", async () => {
  const correct = (...args) => inProcess(files(), "correct", "seen.s1p", "-o", "out.s1p", ...args);
  expect((await correct()).status).toBe(2);
  expect(await correct("--de-embed", "raw.s1p")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("a 2-port (.s2p) is needed"),
  });
});

test("resonance gives a cavity's figures, and refuses a band that has none", async () => {
  const cavity = { frequency: 9.2e9, unloadedQ: 5000, coupling: 4, delay: 3e-9, size: 0.8 };
  const trace = resonatorTrace(linearGrid(9.15e9, 9.3e9, 301), cavity, 0.001, seededRandom(1));
  const covariance = new Float64Array(3 * 301).map((_, i) => (i % 3 === 1 ? 0 : 0.01 ** 2));
  const folder = scratchFolder({
    "cavity.s1p": s1p(trace),
    "cavity.sdatcv": writeSdatcv({ ...trace, covariance }, 50, collector()),
  });
  const resonance = (...args) => inProcess(folder, "resonance", ...args);
  const fit = JSON.parse((await resonance("cavity.s1p", "--json")).stdout);
  for (const [name, truth] of Object.entries({ frequency: 9.2e9, loadedQ: 1000, unloadedQ: 5000, coupling: 4 }))
    expect(Math.abs(fit[name] - truth), name).toBeLessThan(Math.min(4 * fit.uncertainty[name], 0.01 * truth));
  // A file's own covariance counts, beside the points' scatter.
  const stated = JSON.parse((await resonance("cavity.sdatcv", "--json")).stdout);
  expect(stated.uncertainty.coupling).toBeGreaterThan(3 * fit.uncertainty.coupling);
  expect((await resonance("cavity.s1p")).stdout).toMatch(/Loaded Q +(99\d|100\d)[.\d]* ± [^]*It is overcoupled/);
  expect(await resonance("cavity.s1p", "--from", "9.25GHz")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("no resonance"),
  });
});
