// The walk-through of docs/thesis.md, step by step. The page's figures are read from it.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { openWizard } from "../../../testing/wizard.ts";

const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url));
const STANDARDS = ["match", "short", "shim:9mm"];
const DEVICES = ["shim:3mm", "shim:5mm", "air", "3db-sht.s1p", "att-sht.s1p"];

async function benchWith(points, faults, loads) {
  const { call } = await openWizard({ points });
  await call("simulation.setFaults", faults);
  // The automatic correction would fit the whole bench again after each standard.
  await call("measure.setCorrection", "free");
  for (const load of STANDARDS) await call("standards.measure", load);
  await call("measure.setCorrection", "three-term");
  for (const name of loads) {
    await call("simulation.connect", name.endsWith(".s1p") ? { name, bytes: read(`examples/thesis/${name}`) } : name);
    await call("measure.single");
    await call("compare.add");
  }
  return call;
}

test("figures 3.8, 3.10 and 3.11: a line that has changed shifts every estimate's phase, and three loads put that right", async () => {
  // These figures do not depend on the number of points. The table's standard deviations need the page's 101.
  const call = await benchWith(21, { lineLength: 2.8e-3 }, [...STANDARDS, ...DEVICES]);
  const summaries = async () => (await call("compare.view")).devices.map(({ compared }) => compared.summary);
  const [match, ...others] = (await call("compare.view")).devices;
  expect(others).toHaveLength(7);
  expect(match.before.errors.rmsError).toBeLessThan(0.005);
  for (const { before, compared } of others) {
    expect(Math.abs(before.errors.phaseMeanDeg)).toSatisfy((degrees) => degrees > 25 && degrees < 28);
    expect(compared.summary).toMatchObject({ verdict: "agrees", rmsError: expect.toSatisfy((rms) => rms < 0.012) });
  }

  const { plots } = await call("wizard.view", "standards");
  const [tracking] = plots.find(({ title }) => title === "Phase of the tracking").curves;
  expect([tracking.y[0], tracking.y.at(-1)].map((degrees) => Math.round(degrees))).toEqual([17, 35]);
  const [directivity, sourceMatch] = plots.find(({ title }) => title === "Error terms").curves;
  expect([Math.max(...directivity.y) < -40, Math.max(...sourceMatch.y) < -24]).toEqual([true, true]);

  await call("measure.setCorrection", "scale");
  expect((await summaries()).map(({ verdict }) => verdict)).toEqual(["agrees", ...others.map(() => "disagrees")]);
  await call("compare.findPlane", true);
  for (const summary of await summaries())
    expect(summary).toMatchObject({ verdict: "agrees", planeShift: { length: expect.closeTo(-1.4e-3, 4) } });
});

test.each([
  ["With isolators", {}],
  ["No isolators", { noIsolators: true }],
])("table 5.1: %s", async (bench, faults) => {
  const call = await benchWith(101, faults, ["att-sht.s1p"]);
  const [{ before, compared, warnings }] = (await call("compare.view")).devices;
  expect([compared.summary.verdict, warnings]).toEqual(["agrees", []]);
  const page = read("docs/thesis.md").toString().split("\n");
  for (const [when, errors] of Object.entries({ before: before.errors, after: compared.summary })) {
    const cells = page.find((line) => line.startsWith(`| ${bench}, ${when} `)).split("|");
    expect(errors.magnitudeSd / parseFloat(cells[4])).toSatisfy((ratio) => Math.abs(ratio - 1) < 0.2);
    expect(errors.phaseSdDeg / parseFloat(cells[5])).toSatisfy((ratio) => Math.abs(ratio - 1) < 0.2);
  }
});
