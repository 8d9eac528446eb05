// What is saved agrees with the window, and with itself.
import { expect, test, vi } from "vitest";
import { readTrace } from "../../../core/formats/networks/read.ts";
import { NEW_MARKER } from "../../../core/traces/display.ts";
import { freshHome, smallProject, testStation } from "../../../testing/projects.ts";

const FIELDS = { title: "", serial: "", device: "", operator: "", notes: "" };
const open = (change, options) => testStation({ projectFolder: smallProject(change), ...options });

test("after Save As an export has the new name, in any script", async () => {
  freshHome();
  const { call } = await open();
  await call("measure.single");
  await call("project.saveAs", { name: "序列号 한 7" });
  const { name, content } = await call("export.touchstone");
  expect(content).toContain("! Project: \\u5e8f\\u5217\\u53f7 \\ud55c 7\n");
  expect(readTrace({ name, text: content }, () => {}).header).toContain("Project: 序列号 한 7");
});

test("after Stop in mid-Run the trace on the screen is the one that is exported", async () => {
  const station = await open(({ sweep }) => (sweep.points = 41), { simulationClock: undefined });
  const shown = new Float64Array(41);
  let overwritten = false;
  station.subscribe(({ type, first, points, whole }) => {
    if (type !== "points") return;
    shown.set(points.re, first);
    overwritten ||= !whole && station.state.measure.last !== undefined;
  });
  await station.call("measure.run");
  await vi.waitUntil(() => overwritten, { timeout: 60_000, interval: 2 });
  await station.call("bench.stop");
  const { gamma } = await station.call("export.result");
  await vi.waitFor(() => expect(shown).toEqual(gamma.re), { timeout: 5000 });
});

test("a change of Points warns once, and the report has that warning", async () => {
  const station = await open(({ sweep }) => (sweep.points = 9));
  for (const load of ["short", "match"]) await station.call("wizard.take", { job: { kind: "standard", load } });
  await station.call("project.setSweep", { points: 8 });
  await station.call("measure.single");
  const warnings = station.state.measure.calibration.warnings.filter((each) => /interpolated/.test(each));
  expect(warnings).toEqual([expect.stringMatching(/^the bench was calibrated at other frequencies/)]);
  expect((await station.call("export.report", FIELDS)).content).toContain(
    "The bench was calibrated at other frequencies",
  );
});

test("a report says why a marker between coarse points is less certain than they are", async () => {
  const { call } = await open();
  const rough = "# GHz S RI R 50\n8.2 0.1 0\n9.25 0.4 0.2\n10.3 -0.1 0.1\n11.35 0.3 -0.3\n12.4 0.2 0.1\n";
  await call("simulation.connect", { name: "rough.s1p", bytes: new TextEncoder().encode(rough) });
  await call("display.set", { markers: [9.25e9, 9.7e9].map((hertz) => ({ ...NEW_MARKER, hertz })) });
  await call("measure.single");
  const { content } = await call("export.report", FIELDS);
  const notes = [...content.matchAll(/Marker (\d) lies between .*? is ([\d.]+) in Γ, against ([\d.]+)/g)];
  expect(notes.map(([, marker]) => marker)).toEqual(["2"]);
  const most = Number(/([\d.]+) at most, at the measured points/.exec(content)[1]);
  expect([Number(notes[0][2]) > most, Number(notes[0][3]) <= most]).toEqual([true, true]);
});
