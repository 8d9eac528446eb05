import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeTrace } from "../../../core/formats/result.ts";
import { add, complex, mul } from "../../../core/math/complex.ts";
import { traceOf, valueAt } from "../../../core/network/trace.ts";
import { constant, shim, spiral, X_BAND } from "../../../testing/forward.ts";
import { smallProject, testStation } from "../../../testing/projects.ts";

const frequencies = X_BAND(5);
const upload = (name, trace) => ({ name, bytes: new TextEncoder().encode(writeTrace(trace, 50, [])) });
const summaries = async ({ call }) => (await call("compare.view")).devices.map((each) => each.compared?.summary);

test("a device outlasts its stored sweep, other frequencies and a restart, and one that fails holds up no other", async () => {
  const projectFolder = smallProject(({ simulation }) => (simulation.load = "shim:9mm"));
  const first = await testStation({ projectFolder });
  await expect(first.call("compare.add")).rejects.toThrow(/press Single/);
  await first.call("measure.single");
  const shown = (await first.call("export.result")).gamma;
  const ids = [await first.call("compare.add"), await first.call("compare.add"), await first.call("compare.add")];
  await first.call("compare.setReference", { id: ids[0], file: upload("pna.s1p", shim(X_BAND(9), 9e-3)) });
  await first.call("compare.setReference", { id: ids[1], file: upload("low.s1p", constant(Float64Array.of(1e9), 0)) });
  await first.call("compare.setUncertainty", { uncertainty: { residuals: [40, 0.05, 35] } });
  await expect(first.call("compare.setUncertainty", { uncertainty: { size: 40 } })).rejects.toThrow(/radius in Γ/);
  await expect(first.call("compare.rename", { id: ids[1], name: "shim:9mm" })).rejects.toThrow(/another device/);
  for (const { id } of (await first.call("sweeps.list", { first: 0, count: 9 })).sweeps)
    await first.call("sweeps.delete", id);
  await first.call("project.setSweep", { points: 7 });
  await first.close();

  const { devices } = await (await testStation({ projectFolder })).call("compare.view");
  expect(devices).toMatchObject([
    { name: "shim:9mm", simulated: true, compared: { summary: { verdict: "agrees", points: 5 } } },
    { name: "shim:9mm (2)", problem: expect.stringMatching(/no overlap.*low\.s1p/) },
    { compared: { summary: { verdict: "agrees", referenceUncertainty: "taken as exact" } } },
  ]);
  const { re, covariance } = devices[0].compared.traces.measured;
  expect([re, covariance]).toEqual([shown.re, shown.covariance]);
});

test("an earlier project's reference becomes the first device", async () => {
  const projectFolder = smallProject(({ simulation }) => (simulation.load = "short"));
  writeFileSync(join(projectFolder, "pna.s1p"), writeTrace(constant(frequencies, -1), 50, []));
  mkdirSync(join(projectFolder, "kept"));
  writeFileSync(join(projectFolder, "kept/reference.json"), '{"basis":{},"value":{"name":"pna.s1p","path":"pna.s1p"}}');
  const station = await testStation({ projectFolder });
  await station.call("measure.single");
  await station.call("compare.replace", (await station.call("compare.view")).devices[0].id);
  expect(await summaries(station)).toMatchObject([{ reference: "pna.s1p", rmsError: expect.closeTo(0, 1) }]);
  await station.call("compare.remove", 1);
  expect(await summaries(station)).toEqual([]);
});

test("raw files follow a new correction of their set, but not another file of their name", async () => {
  const raw = (name, trace) =>
    upload(
      name,
      traceOf(frequencies, (_, at) => add(complex(0.1, 0.05), mul(complex(0.6, -0.3), valueAt(trace, at)))),
    );
  const truths = { "a.s1p": spiral(frequencies, 0.4), "b.s1p": shim(frequencies, 0.02) };
  const kit = {
    "short.s1p": constant(frequencies, -1),
    "match.s1p": constant(frequencies, 0),
    "shim.s1p": shim(frequencies, 0.005),
  };
  const station = await testStation({ projectFolder: smallProject() });
  const open = (name, load, traces = truths) =>
    station.call("files.open", {
      files: Object.entries({ ...kit, ...traces }).map((entry) => raw(...entry)),
      choices: {
        items: [
          ...Object.keys(truths).map((each) => ({ name: each, role: each === name ? "device" : "unused" })),
          ...Object.keys(kit).map((each) => ({ name: each, role: "standard", ...(each === "shim.s1p" && { load }) })),
        ],
      },
    });
  const errors = async () => (await summaries(station)).map(({ rmsError }) => rmsError < 1e-6);
  for (const [name, truth] of Object.entries(truths)) {
    await open(name, "shim:6mm");
    await station.call("compare.setReference", { id: await station.call("compare.add"), file: upload(name, truth) });
  }
  expect(await errors()).toEqual([false, false]);
  await open("b.s1p", "shim:5mm");
  expect(await errors()).toEqual([true, true]);
  await open("b.s1p", "shim:6mm", { ...truths, "a.s1p": constant(frequencies, 0.5) });
  expect(await errors()).toEqual([true, false]);
});
