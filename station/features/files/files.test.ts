import { expect, onTestFinished, test } from "vitest";
import { writeReadings } from "../../../core/formats/readings/write.ts";
import { writeTrace } from "../../../core/formats/result.ts";
import { writeSystem } from "../../../core/formats/system.ts";
import { add, complex, mul } from "../../../core/math/complex.ts";
import { traceOf, valueAt } from "../../../core/network/trace.ts";
import { virtualClock } from "../../../drivers/clock.ts";
import { zipOf } from "../../../testing/archives.ts";
import { TRACE_FORMS } from "../../../testing/file-forms.ts";
import { scratchFolder } from "../../../testing/files.ts";
import { constant, makeReadings, makeSystem, shim, spiral, worstError, X_BAND } from "../../../testing/forward.ts";
import { filledLine } from "../../../testing/layers.ts";
import { gammaIn } from "../../../testing/traces.ts";
import { presetSettings } from "../../project/schema/settings.ts";
import { openStation } from "../../station.ts";

const frequencies = X_BAND(9);
const truth = spiral(frequencies, 0.4);
const uploads = (files) =>
  Object.entries(files).map(([name, content]) => ({ name, bytes: new Uint8Array(Buffer.from(content)) }));
const csv = (trace) =>
  TRACE_FORMS.LibreVNA(Array.from(frequencies, (hertz, point) => ({ hertz, ...valueAt(trace, point) })));
const raw = (trace) =>
  csv(traceOf(frequencies, (_, point) => add(complex(0.1, 0.05), mul(complex(0.6, -0.3), valueAt(trace, point)))));
const reported = async (station) =>
  (await station.call("export.report", { title: "", serial: "", device: "", operator: "", notes: "" })).content;
const exported = async (station) => gammaIn((await station.call("export.touchstone")).content);

async function open(
  projectFolder = scratchFolder({ "project.json": JSON.stringify(presetSettings("x-band", "Files")) }),
) {
  const station = await openStation({ projectFolder, simulationClock: virtualClock() });
  onTestFinished(() => station.close());
  return Object.assign(station, { projectFolder });
}

test("a zip of a whole experiment becomes the active trace, is there when the project opens again, and gives way to a sweep", async () => {
  const system = makeSystem({ frequencies });
  const files = uploads({
    "monday.zip": zipOf({
      ...Object.fromEntries(writeSystem(system).map(({ name, text }) => [`vna/${name}`, text])),
      "plate.csv": writeReadings(makeReadings(system, constant(frequencies, -1))),
      "horn.csv": writeReadings(makeReadings(system, truth)),
      "notes.txt": "It rained.",
    }),
  });
  const first = await open();
  const { items, guide } = await first.call("files.preview", { files });
  expect([guide, ...items.map(({ kind, role, load }) => [kind, role, load])]).toEqual([
    "WR-90",
    ["system", "used", undefined],
    ["readings", "standard", "short"],
    ["readings", "device", undefined],
    [undefined, "unused", undefined],
  ]);
  await first.call("files.open", { files });
  await first.close();

  const station = await open(first.projectFolder);
  await station.welcome();
  expect(station.state.measure.sweeping).toBeUndefined();
  expect(worstError(await exported(station), truth)).toBeLessThan(1e-3);
  expect((await station.call("export.uncertainty")).name).toBe("horn-standwave.uncertainty.csv");
  expect((await station.call("files.opened")).files).toEqual(files);

  await station.call("measure.single");
  expect((await station.call("export.touchstone")).content).toContain("SIMULATED");
  expect(station.state.project.settings.opened).toBeUndefined();
});

test("a trace is corrected by raw standards, and takes the port extension", async () => {
  const files = uploads({
    "short.csv": raw(constant(frequencies, -1)),
    "match.csv": raw(constant(frequencies, 0)),
    "b.csv": raw(shim(frequencies, 0.009)),
    "a.csv": raw(shim(frequencies, 0.02)),
  });
  const station = await open();
  const items = [
    { name: "a.csv", role: "device" },
    ...["short", "match"].map((load) => ({ name: `${load}.csv`, role: "standard" })),
    { name: "b.csv", role: "standard" },
  ];
  expect((await station.call("files.preview", { files, choices: { items } })).problem).toMatch(
    /which load the standard b.csv is/,
  );
  await station.call("files.open", { files, choices: { items: items.with(3, { ...items[3], load: "shim:9mm" }) } });
  await station.call("display.fitExtension");
  expect(station.state.project.settings.display.extension).toBeCloseTo(0.02, 6);
  expect(worstError(await exported(station), constant(frequencies, -1))).toBeLessThan(1e-3);
  await expect(station.call("export.uncertainty")).rejects.toThrow(/no uncertainty/);
});

test("a standard's definition is not taken for a measurement of it, and until it is named the standards disagree", async () => {
  const kit = { short: shim(frequencies, 0.001), open: shim(frequencies, 0.01), match: spiral(frequencies, 0.03) };
  const loads = Object.keys(kit);
  const files = uploads({
    ...Object.fromEntries(loads.map((load) => [`raw/${load}.csv`, raw(kit[load])])),
    ...Object.fromEntries(loads.map((load) => [`standards/${load}.csv`, csv(kit[load])])),
    "raw/mismatch.csv": raw(truth),
  });
  const station = await open();
  const preview = (items) => station.call("files.preview", { files, choices: { items, guide: "tem" } });
  expect((await preview([])).warnings).toEqual([
    expect.stringMatching(/the standards disagree by up to/),
    expect.stringMatching(/^9 of 9 points flagged/),
  ]);

  const items = loads.map((load) => ({ name: `raw/${load}.csv`, role: "standard", load: `standards/${load}.csv` }));
  expect((await preview(items)).warnings).toEqual([]);
  const both = [...items, { name: "standards/open.csv", role: "standard" }];
  expect((await preview(both)).problem).toMatch(/standards.open.csv defines raw.open.csv/);
  await station.call("files.open", { files, choices: { items } });
  expect(worstError(await exported(station), truth)).toBeLessThan(1e-4);
});

test("a sample's limit judges the file that it was described for, and no other", async () => {
  const station = await open();
  const show = (name, trace) => station.call("files.open", { files: uploads({ [name]: csv(trace) }) });
  await station.call("display.set", { limits: [{ maxDb: -3 }] });
  await show("slab.csv", traceOf(frequencies, filledLine([[5, 2.6, 0.01]], 0)));
  await station.call("material.set", {
    fixture: "filled",
    backing: "match",
    layers: [{ thickness: "5mm", permittivity: "fit" }],
    limits: [{ layer: 0, quantity: "permittivity", min: 3, max: 4 }],
  });
  expect(await reported(station)).toMatch(/>FAIL</);
  await show("antenna.csv", constant(frequencies, 0.1, 0.1));
  expect(await reported(station)).toSatisfy((html) => />PASS</.test(html) && !/>(FAIL|CANNOT SAY)</.test(html));
});

test("a gate stays on its reflection when the port is extended", async () => {
  const grid = X_BAND(201);
  const echo = traceOf(grid, (_, point) => mul(complex(0.4), valueAt(shim(grid, 0.3), point)));
  const station = await open();
  await station.call("files.open", { files: uploads({ "echo.s1p": writeTrace(echo, 50, []) }) });
  await station.call("display.set", { gate: { on: true, start: 0.22, stop: 0.38 } });
  await station.call("display.set", { extension: 0.3 });
  expect(station.state.project.settings.display.gate).toEqual({ on: true, start: -0.08, stop: 0.08 });
  expect(worstError(await exported(station), constant(grid, -0.4))).toBeLessThan(1e-3);
});

test("a stored limit above 0 dB gives no verdict, and a file that cannot be read leaves the limits alone", async () => {
  const settings = presetSettings("x-band", "Files");
  settings.display.limits = [{ startHz: null, stopHz: null, minDb: null, maxDb: 15 }];
  const station = await open(scratchFolder({ "project.json": JSON.stringify(settings) }));
  await station.call("files.open", { files: uploads({ "plate.csv": csv(constant(frequencies, -1)) }) });
  expect(await reported(station)).toMatch(/>CANNOT SAY<[^]*is ambiguous/);

  const files = uploads({ "limits.csv": "Start (GHz),Stop (GHz),Min (dB),Max (dB)\n9,10,-15" });
  await expect(station.call("display.importLimits", files[0])).rejects.toThrow(/3 cells under 4 headings/);
  await expect(station.call("files.open", { files })).rejects.toThrow(/could not be read/);
  expect(station.state.project.settings.display.limits).toEqual(settings.display.limits);
});

test("what cannot be opened says why, and changes nothing", async () => {
  const system = makeSystem({ frequencies, states: 3 });
  const readings = { "horn.csv": writeReadings(makeReadings(system, truth)) };
  const named = (names) => Object.fromEntries(writeSystem(system).map(({ text }, state) => [names[state], text]));
  const station = await open();
  const before = station.state.project.settings;
  for (const [files, message] of [
    [readings, /need their bench's system/],
    [{ ...readings, ...named(["1V.s3p", "1000mV.s3p", "2V.s3p"]) }, /order is unclear/],
    [{ ...readings, ...named(["1.s3p", "2.s3p", "3.s3p"]), "2.s3p": "# GHz S RI R 50\n8.2 0" }, /could not be read/],
  ]) {
    expect((await station.call("files.preview", { files: uploads(files) })).problem).toMatch(message);
    await expect(station.call("files.open", { files: uploads(files) })).rejects.toThrow(message);
  }
  expect(station.state.project.settings).toBe(before);
});

test("a README is ignored without a complaint, and a limits file says that it replaces the project's", async () => {
  const station = await open();
  const files = uploads({
    "README.txt": "Measured on Monday.",
    "spec.csv": "Start (GHz),Stop (GHz),Max (dB)\n9,10,-10\n",
  });
  const chosen = { files, choices: { items: [] } };
  const { items, summary } = await station.call("files.preview", chosen);
  expect([items[0].problem, items[0].role, summary]).toEqual([undefined, "unused", "Sets the limits."]);
  await station.call("files.open", chosen);
  expect((await station.call("files.preview", chosen)).summary).toBe("Replaces the project's 1 limit line.");
});
