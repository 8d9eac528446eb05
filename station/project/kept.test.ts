// What a user made outlasts a restart, and is marked once it no longer holds.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { USUAL_STUDY } from "../../core/studies/settings.ts";
import { rmsError, shim } from "../../testing/forward.ts";
import { freshHome, smallProject, testStation } from "../../testing/projects.ts";
import { gammaIn } from "../../testing/traces.ts";
import { Kept } from "./kept.ts";
import { Project } from "./project.ts";

const STUDY = { settings: USUAL_STUDY, axis: "snr", repeats: 1, targetEvmDb: -20 };
const TYPED = { method: "Three-point", threePoint: { hertz: 9e9, spacing: 0.005, readings: "2.25 1.25 0.25" } };
const errorOf = (gamma, length) => rmsError(gamma, shim(gamma.frequencies, length));

async function restarted(station, projectFolder) {
  await station.close();
  const again = await testStation({ projectFolder });
  await again.welcome();
  return again;
}

test("a series of shim sweeps outlasts a restart and a change of Points, and goes on once that is taken back", async () => {
  const folder = smallProject(({ simulation }) => (simulation.load = "shim:9mm"));
  const first = await testStation({ projectFolder: folder });
  await first.call("methods.sweepBehindShim", 0);
  const { outcome } = await first.call("methods.shims");
  await first.call("project.setSweep", { points: 7 });

  await first.close();
  const { call } = await testStation({ projectFolder: folder });
  expect(await call("methods.shims")).toEqual({ lengths: [0], outdated: "the sweep has changed", outcome });
  await expect(call("methods.sweepBehindShim", 7e-3)).rejects.toThrow(/outdated, as the sweep has changed/);

  await call("project.setSweep", { points: 5 });
  await call("methods.sweepBehindShim", 7e-3);
  const joined = await call("methods.shims");
  expect([joined.lengths, joined.outdated]).toEqual([[0, 7e-3], undefined]);
  expect(errorOf(gammaIn(joined.outcome.files[0].content), 9e-3)).toBeLessThan(0.02);
  await call("methods.clearShims");
  expect(await call("methods.shims")).toEqual({ lengths: [] });
});

test("a study, Γ from S21, a comparison and typed readings come back as they were, each marked by its own changes", async () => {
  freshHome();
  const folder = smallProject(({ simulation }) => (simulation.load = "shim:9mm"));
  const first = await testStation({ projectFolder: folder });
  await first.call("studies.set", { study: STUDY });
  await first.call("studies.run", STUDY);
  await first.call("methods.fromS21");
  const { name, content } = first.state.kept.fromS21.value.files[0];
  await first.call("kept.set", TYPED);
  await first.call("measure.single");
  const id = await first.call("compare.add");
  await first.call("compare.setReference", { id, file: { name, bytes: new TextEncoder().encode(content) } });
  const [made, compared] = [first.state.kept, await first.call("compare.view")];
  expect(Object.keys(made)).toHaveLength(5);

  const { call, state } = await restarted(first, folder);
  const outdated = () => Object.keys(state.kept).filter((name) => state.kept[name].outdated);
  expect(state.kept).toEqual(made);
  expect(await call("compare.view")).toEqual(compared);
  await call("project.setSweep", { points: 7 });
  expect(outdated()).toEqual(["fromS21"]);
  await call("edit.undo");
  await call("studies.set", { study: { ...STUDY, repeats: 2 } });
  expect(outdated()).toEqual(["study"]);

  await call("project.saveAs", { name: "Copy" });
  await vi.waitFor(() => expect(state.kept.study?.value).toEqual(made.study.value), 60_000);
  await call("project.new", { name: "Other", preset: "x-band" });
  expect(state.kept).toEqual({});
});

test("numbers that JSON lacks come back, and a damaged file costs only its own entry", async () => {
  const projectFolder = smallProject();
  const project = await Project.open({ projectFolder });
  const warn = vi.fn();
  const open = () => new Kept(project, () => {}, warn);
  const measures = { evmDb: -Infinity, magnitudeErrorDb: NaN, phaseSdDeg: Infinity };
  const outcome = { ...measures, bound: measures, magnitudeRatio: 1 };
  const study = { axis: "snr", values: [1], grid: [[outcome]] };
  const value = { request: STUDY, result: { study, outcome, alongAxis: [], alongMagnitude: [], requirements: {} } };
  await open().set("study", value);
  writeFileSync(join(projectFolder, "kept/reference.json"), '{"basis":{},"value":{"name":"","path":"../a.s1p"}}');

  const kept = open();
  expect((await kept.get("study")).value).toEqual(value);
  expect(await kept.get("reference")).toBeUndefined();
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/reference\.json.*inside the project/)]]);
  await project.close();
});

test("a recalled sweep is the active trace after a restart, until the next sweep", async () => {
  const folder = smallProject();
  let station = await testStation({ projectFolder: folder });
  const sweep = async (load) => {
    await station.call("simulation.connect", load);
    await station.call("measure.single");
  };
  const shown = async () => (await station.call("export.result")).gamma;
  await sweep("shim:3mm");
  await sweep("shim:9mm");
  await station.call("sweeps.recall", (await station.call("sweeps.list", { first: 1, count: 1 })).sweeps[0].id);
  station = await restarted(station, folder);
  expect(errorOf(await shown(), 3e-3)).toBeLessThan(0.03);
  await sweep("shim:5mm");
  station = await restarted(station, folder);
  expect(errorOf(await shown(), 5e-3)).toBeLessThan(0.03);
});

test("a simulated Run that was stopped stays so after a restart, and one that was left running goes on", async () => {
  const folder = smallProject();
  let station = await testStation({ projectFolder: folder });
  await station.call("measure.run");
  await vi.waitUntil(() => station.state.measure.last, 60_000);
  await station.call("bench.stop");
  station = await restarted(station, folder);
  expect(station.state.measure.sweeping).toBeUndefined();
  await station.call("measure.run");
  station = await restarted(station, folder);
  expect(station.state.measure.sweeping).toBe("run");
});

test("typed slotted-line readings that a file replaced come back with Undo", async () => {
  const { call, state } = await testStation({ projectFolder: smallProject() });
  const rows = Array.from({ length: 20 }, (_, i) => `${i},${2 + Math.cos(i / 2)}`).join("\n");
  await call("slottedLine.set", { load: "30 12.4" });
  await call("slottedLine.open", { as: "load", file: { name: "load.csv", bytes: new TextEncoder().encode(rows) } });
  expect(state.undo.undo).toBe("the slotted line's readings");
  await call("edit.undo");
  expect(state.project.settings.slottedLine.load).toBe("30 12.4");
});

test("what a kill in Save As leaves does not block the name", async () => {
  const copy = join(freshHome(), "projects", "Copy");
  mkdirSync(join(copy, ".unfinished-copy/kept"), { recursive: true });
  writeFileSync(join(copy, ".unfinished-copy/kept/study.json"), "{");
  const { call } = await testStation({ projectFolder: smallProject() });
  await call("kept.set", TYPED);
  await call("project.saveAs", { name: "Copy" });
  expect(readFileSync(join(copy, "kept/method.json"), "utf8")).toContain("Three-point");
  expect([".unfinished-copy", "kept/study.json"].filter((name) => existsSync(join(copy, name)))).toEqual([]);
});
