// What the commands write beside Touchstone.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readTrace } from "../core/formats/networks/read.ts";
import { writeReadings } from "../core/formats/readings/write.ts";
import { writeTrace } from "../core/formats/result.ts";
import { writeSystem } from "../core/formats/system.ts";
import { writeTouchstone } from "../core/formats/touchstone/write.ts";
import { readUncertainty } from "../core/formats/uncertainty.ts";
import { adapter } from "../testing/adapter.ts";
import { inProcess } from "../testing/command.ts";
import { scratchFolder, standwave } from "../testing/files.ts";
import { collector, constant, makeReadings, makeSystem, rmsError, X_BAND } from "../testing/forward.ts";

const [DEVICE, SYSTEM] = [constant(X_BAND(21), 0.3, -0.4), makeSystem({ frequencies: X_BAND(21) })];

function inFolder() {
  const folder = scratchFolder({
    "a_1.csv": writeReadings(makeReadings(SYSTEM, DEVICE)),
    "plain.s1p": writeTrace(DEVICE, 50, []),
    ...Object.fromEntries([-1, 0, 1].map((re) => [`raw${re}.s1p`, writeTrace(constant(X_BAND(21), re, 0), 50, [])])),
    "fixture.s2p": writeTouchstone(adapter(X_BAND(21))),
    ...Object.fromEntries(writeSystem(SYSTEM).map(({ name, text }) => [`system/${name}`, text])),
  });
  return {
    folder,
    run: (line) => inProcess(folder, ...line.split(" ")),
    text: (name) => readFileSync(join(folder, name), "utf8"),
    has: (name) => existsSync(join(folder, name)),
  };
}

test("estimate writes the whole covariance as .sdatcv, and a budget as LaTeX", async () => {
  const { run, text } = inFolder();
  const { status } = await run(
    "estimate a_1.csv --system system -o a.sdatcv --uncertainty u.csv --budget-table b.tex --budget-at 12.4GHz",
  );
  expect(status).toBe(0);
  const { gamma, covariance } = readTrace({ name: "a.sdatcv", text: text("a.sdatcv") }, collector());
  expect(rmsError(gamma, DEVICE)).toBeLessThan(1e-4);
  readUncertainty(text("u.csv")).covariance.forEach((value, i) => expect(covariance[i] / value).toBeCloseTo(1, 4));
  expect(text("b.tex")).toContain(String.raw`\caption{Uncertainty budget of $\Gamma$ of a\_1.csv at 12.4 GHz.}`);
});

test("measure says that its .sdatcv and its budget are simulated", () => {
  const { folder, text } = inFolder();
  const { stderr } = standwave(folder, ..."measure --simulate short -o a.sdatcv --budget-table b.csv".split(" "));
  expect(stderr).toContain("a.sdatcv holds SIMULATED data");
  expect(text("a.sdatcv")).toMatch(/^SDATCV\n/);
  expect(text("b.csv")).toMatch(/at 10\.3 GHz.*SIMULATED.*Expanded uncertainty/s);
});

test("correct gives an .sdatcv its covariance, and carries one through a fixture", async () => {
  const { run, text } = inFolder();
  const standards = "--waveguide tem --standard raw-1.s1p=short --standard raw0.s1p=match --standard raw1.s1p=open";
  expect(await run(`correct plain.s1p ${standards} -o a.sdatcv`)).toMatchObject({ status: 0 });
  await run(`correct plain.s1p ${standards} --de-embed fixture.s2p -o b.s1p --uncertainty u.csv`);
  await run("correct a.sdatcv --de-embed fixture.s2p -o b.sdatcv");
  const { covariance } = readTrace({ name: "b.sdatcv", text: text("b.sdatcv") }, collector());
  const stated = readUncertainty(text("u.csv")).covariance;
  for (const at of [0, 2, 60]) expect(covariance[at] / stated[at]).toBeCloseTo(1, 4);
});

test.each([
  ["correct plain.s1p --de-embed fixture.s2p -o a.sdatcv", /no uncertainty/],
  ["estimate a_1.csv --system system -o a.s1p --budget-table b.pdf", /\.csv or \.tex/],
  ["estimate a_1.csv --system system -o a.s1p --budget-table a_1.csv", /one of the inputs/],
  ["estimate a_1.csv --system system -o a.s1p --budget-table b.csv --budget-at 2GHz", /outside the sweep/],
])("%s is refused", async (line, why) => {
  const { run, has } = inFolder();
  const { status, stderr } = await run(line);
  expect([status > 0, has("a.sdatcv"), has("b.csv")]).toEqual([true, false, false]);
  expect(stderr).toMatch(why);
});

test("a study's CSV holds its settings", async () => {
  const { run, text } = inFolder();
  await run("study --snr 41 --seed 7 --against states -o study.csv");
  expect(text("study.csv").split("\n")[1]).toMatch(/SIMULATED.*SNR \(dB\): 41 .*States: varied.*Seed: 7/);
});
