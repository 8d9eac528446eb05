import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeTrace } from "../core/formats/result.ts";
import { writeUncertainty } from "../core/formats/uncertainty.ts";
import { inProcess } from "../testing/command.ts";
import { scratchFolder } from "../testing/files.ts";
import { shim, X_BAND } from "../testing/forward.ts";

/** Two shims, and a VNA whose plane lies 0.5 mm nearer them. */
function bench() {
  const files = Object.entries({ a: 5e-3, b: 9e-3 }).flatMap(([name, length]) => {
    const gamma = shim(X_BAND(21), length);
    const covariance = new Float64Array(63).map((_, i) => (i % 3 === 1 ? 0 : 0.005 ** 2));
    return [
      [`${name}.s1p`, writeTrace(gamma, 50, [])],
      [`${name}.csv`, writeUncertainty({ ...gamma, covariance, quality: new Uint8Array(21) })],
      [`vna-${name}.s1p`, writeTrace(shim(X_BAND(41), length - 0.5e-3), 50, [])],
    ];
  });
  const folder = scratchFolder(Object.fromEntries(files));
  return { folder, run: (flags) => inProcess(folder, "compare", "a.s1p", "b.s1p", ...flags.split(" ")) };
}
const PAIRED = "--reference vna-a.s1p --reference vna-b.s1p";
const STATED = `${PAIRED} --uncertainty a.csv --uncertainty b.csv --reference-uncertainty 40,0.05,35`;

test("compare judges each device against its own reference, and says in all it writes that it fitted a plane", async () => {
  const { folder, run } = bench();
  expect((await run(PAIRED)).stdout).toMatch(/rms error[^]*No uncertainty was given/);
  expect(JSON.parse((await run(`${STATED} --json`)).stdout)).toMatchObject([
    { name: "a.s1p", reference: "vna-a.s1p", verdict: "disagrees", points: 21 },
    { name: "b.s1p", reference: "vna-b.s1p", verdict: "disagrees", rmsError: expect.closeTo(0.17, 2) },
  ]);
  const { stdout } = await run(`${STATED} --find-plane --waveguide WR-90 -o points.csv`);
  const saved = readFileSync(join(folder, "points.csv"), "utf8");
  for (const text of [stdout, saved]) expect(text).toMatch(/b\.s1p: AGREES[^]*port extension of 0\.50* ± /);
  expect(stdout).toMatch(/^b\.s1p +AGREES .* 0\.500$/m);
  expect(saved.trim().split("\n")).toHaveLength(43);
});

test("compare refuses what it would have to guess", async () => {
  const { run } = bench();
  for (const [flags, status, says] of [
    [`${PAIRED} --find-plane`, 1, /names no guide/],
    [`${PAIRED} --uncertainty a.csv`, 2, /once for each of the 2 files/],
    [`${PAIRED} --uncertainty b.csv --uncertainty a.csv`, 1, /other values than a.s1p/],
    [`${PAIRED} --reference-uncertainty 0.01,0.005,0.02`, 2, /in dB/],
  ])
    expect(await run(flags)).toMatchObject({ status, stderr: expect.stringMatching(says) });
});
