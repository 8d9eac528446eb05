import { readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test, vi } from "vitest";
import { writeTrace } from "../../../core/formats/result.ts";
import { traceOf } from "../../../core/network/trace.ts";
import { scratchFolder } from "../../../testing/files.ts";
import { constant, X_BAND } from "../../../testing/forward.ts";
import { filledLine } from "../../../testing/layers.ts";
import { remote } from "../../../testing/remote.ts";
import { openWizard } from "../../../testing/wizard.ts";
import { presetSettings } from "../../project/schema/settings.ts";

async function bench() {
  const projectFolder = scratchFolder({ "project.json": JSON.stringify(presetSettings("x-band", "Sheets")) });
  const w = await openWizard({ projectFolder });
  await w.call("standards.measure", "short");
  const connect = (layers, behind) => {
    const text = writeTrace(traceOf(X_BAND(201), filledLine(layers, behind)), 50, []);
    return w.call("simulation.connect", { name: "unit.s1p", bytes: new TextEncoder().encode(text) });
  };
  return { ...w, connect, projectFolder };
}

test("limits on a thickness judge a batch, and reach the window's verdict and the summary", async () => {
  const { call, connect, station, projectFolder } = await bench();
  const limit = { layer: 0, quantity: "thickness", min: 4.7e-3, max: 5.3e-3 };
  await call("material.set", {
    layers: [{ thickness: "fit", permittivity: "2.6-0.026j" }],
    backing: "shim:5mm",
    limits: [limit],
  });
  const unit = async (serial, layers) => {
    await connect([...layers, [5, 1, 0]], -1);
    const { verdict } = await call("production.measure", serial);
    expect(station.state.measure.last.verdict.verdict).toBe(verdict);
    return verdict;
  };
  const sheet = (mm) => [[mm, 2.6, 0.01]];
  expect([
    await unit("A", sheet(5)),
    await unit("B", sheet(6)),
    await unit("C", sheet(5.3)),
    await unit("D", [[5, 7, 0.3]]),
  ]).toEqual(["pass", "fail", "unsure", "unsure"]);
  await call("material.set", { limits: [{ ...limit, max: 7e-3 }] });
  expect(await unit("B", sheet(6))).toBe("pass");
  await call("material.set", { limits: [limit] });
  await vi.waitFor(
    () => expect(station.state.measure.last.verdict?.reason).toMatch(/thickness is (5\.9|6\.0)\d* ± [\d.]+ mm/),
    60_000,
  );

  const rows = Papa.parse(readFileSync(join(projectFolder, "production/Batch 1/summary.csv"), "utf8"), {
    header: true,
    skipEmptyLines: true,
  }).data;
  expect(Math.abs(rows[1]["Thickness (mm)"] - 6)).toBeLessThan(1.5 * rows[1]["Thickness ±95 % (mm)"]);
  expect(rows[0]).toMatchObject({
    Verdict: "PASS",
    Layer: "1",
    Permittivity: "",
    "Material limits": "layer 1's thickness 4.7 to 5.3 mm",
  });
  expect(rows[3]).toMatchObject({ "Thickness (mm)": "", "Material remarks": expect.stringContaining("does not fit") });
  expect(rows.map((row) => row["Limits changed"])).toEqual(["", "", "", "", "CHANGED"]);
});

test("a sweep that is kept counts once, and is fitted together with the next", async () => {
  const { call, connect } = await bench();
  const film = [0.5, 4.4, 0.02];
  await call("material.set", { layers: [{ thickness: "0.5mm", permittivity: "fit" }], backing: "short" });
  await connect([film], -1);
  await call("measure.single");
  await call("material.keep");
  await expect(call("material.keep")).rejects.toThrow(/has been kept/);
  await call("material.set", { backing: "shim:8mm" });
  const alone = (await call("material.view")).fit;
  expect([alone.sweeps.length, alone.layers[0].undetermined[0]]).toEqual([1, "permittivity"]);

  await connect([film, [8, 1, 0]], -1);
  await call("measure.single");
  const { sweeps, layers } = (await call("material.view")).fit;
  expect([sweeps.length, layers[0].undetermined]).toEqual([2, []]);
  expect(Math.abs(layers[0].permittivity - 4.4)).toBeLessThan(3 * layers[0].uncertainty.permittivity);
  await expect(call("material.set", { layers: [{ thickness: "thin", permittivity: "fit" }] })).rejects.toThrow(
    /not a thickness/,
  );
});

test("a simulated sample is not fitted to the sweep of the load before it", async () => {
  const { call, station } = await bench();
  await call("measure.single");
  await call("material.simulate", "block");
  expect(station.state.measure.last).toBeUndefined();
  await call("measure.single");
  expect((await call("material.view")).fit.layers[0].permittivity).toBeCloseTo(2.05, 1);
});

const SHEET = { layers: [{ thickness: "5mm", permittivity: "fit" }], backing: "shim:5mm" };
const sheetOf = (permittivity) => [
  [5, permittivity, 0.01],
  [5, 1, 0],
];
const NEAR_2_6 = [{ layer: 0, quantity: "permittivity", min: 2.5, max: 2.7 }];

test("a permittivity that fails is FAIL in the window, over SCPI and in the report, whatever Γ's limits say", async () => {
  const { call, connect, station } = await bench();
  await call("material.set", { ...SHEET, limits: NEAR_2_6 });
  await call("display.set", { limits: [{ minDb: -10 }] });
  await connect(sheetOf(3), -1);
  const { query } = await (await remote(station)).open();
  expect(await query("INIT;*OPC?;:CALC:LIM:FAIL?;VERD?")).toMatch(/^1;1;FAIL,"layer 1's .*is (2\.9|3\.0)/);
  expect([station.state.measure.last.verdict.label, (await call("material.view")).verdict.label]).toEqual([
    "FAIL",
    "FAIL",
  ]);
  const { content } = await call("export.report", { title: "", serial: "", device: "", operator: "", notes: "" });
  expect(content).toContain('<div class="verdict fail">FAIL');
  expect(await query("CALC:LIM:DATA:DEL;:CALC:LIM:FAIL?")).toBe("1");
});

test("a sweep that was kept takes no part in a unit, and saves no later sample that fails", async () => {
  const { call, connect, station } = await bench();
  await call("material.set", { ...SHEET, limits: NEAR_2_6 });
  await connect(sheetOf(2.5), -1);
  await call("measure.single");
  await call("material.keep");
  await connect(sheetOf(2.85), -1);
  for (const request of [["production.measure", "SN1"], ["measure.single"]]) {
    await call(...request);
    const { fit, verdict } = await call("material.view");
    expect([fit.sweeps.length, verdict.label, station.state.measure.last.verdict.label]).toEqual([1, "FAIL", "FAIL"]);
    expect(fit.layers[0].permittivity).toBeCloseTo(2.85, 1);
  }
});

test("a sample's limit judges an opened file only once the file is said to be of it", async () => {
  const { call } = await bench();
  await call("material.set", {
    layers: [{ thickness: "fit", permittivity: "2.6-0.026j" }],
    limits: [{ layer: 0, quantity: "thickness", min: 4.7e-3, max: 5.3e-3 }],
  });
  await call("display.set", { limits: [{ maxDb: -10 }] });
  const bytes = new TextEncoder().encode(writeTrace(constant(X_BAND(21), 0.1), 50, []));
  await call("files.open", { files: [{ name: "antenna.s1p", bytes }], choices: {} });
  expect(await call("measure.verdict")).toMatchObject({ label: "PASS" });
  await call("material.set", {});
  expect((await call("measure.verdict")).verdict).not.toBe("pass");
});

test("the report and the CSV of a joint fit name each sweep, the guide and the plane, and a rejected fit has no values", async () => {
  const { call } = await bench();
  const open = (name, behind) => {
    const trace = traceOf(
      X_BAND(11),
      filledLine(
        [
          [4, 1, 0],
          [5, 2.6, 0.01],
        ],
        behind,
      ),
    );
    return call("files.open", {
      files: [{ name, bytes: new TextEncoder().encode(writeTrace(trace, 50, [])) }],
      choices: {},
    });
  };
  const report = async () =>
    (await call("export.report", { title: "", serial: "", device: "", operator: "", notes: "" })).content;
  await open("shorted.s1p", -1);
  await call("display.set", { extension: 4e-3 });
  await call("material.set", { ...SHEET, backing: "short" });
  await call("material.keep");
  // The file is still the one that was kept, with the backing that it had then.
  await call("material.set", { backing: "match" });
  expect(await report()).toContain("<dt>Sweep</dt><dd>shorted.s1p, backed by short</dd>");

  await open("matched.s1p", 0);
  const named = /filled, in WR-90.*Port extension: 4 mm.*shorted\.s1p, backed by short.*matched\.s1p, backed by match/s;
  expect(await report()).toMatch(named);
  expect(await report()).toMatch(/Layer 1<\/td><td>as given<\/td><td>2\.60/);
  const { name, content } = await call("material.csv");
  expect([name, content.trim().split("\n").length]).toEqual(["matched-standwave.permittivity.csv", 23]);
  expect(content).toMatch(named);

  await call("material.set", { backing: "shim:3mm" });
  expect(await report()).toContain("The model does not fit");
  expect(await report()).not.toContain("Layer 1</td>");
  await expect(call("material.csv")).rejects.toThrow(/does not fit/);
});
