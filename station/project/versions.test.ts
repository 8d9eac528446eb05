// Projects as earlier releases stored them. A fixture is never edited.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { parseNamedLoad } from "../../core/standards/load.ts";
import { scratchFolder } from "../../testing/files.ts";
import { rmsError, shim } from "../../testing/forward.ts";
import { contents, testStation } from "../../testing/projects.ts";
import { reassign, wiredProject } from "../../testing/rig.ts";
import { readSettings } from "./versions.ts";

const FIXTURE = "testing/fixtures/project-v1";
const settingsIn = (folder) => JSON.parse(readFileSync(join(folder, "project.json"), "utf8"));

/** A wizard's sweep now has a dark reading and a polarity for each detector. */
function inPresentForm(key, value) {
  if (key === "basis") return undefined;
  if (!value?.job || !value.dark) return value;
  const { dark, polarity, ...take } = value;
  return { ...take, darks: [dark], polarities: [polarity] };
}

/** Of the steps that every version had. */
const levels = ({ wizard }) =>
  Object.entries(wizard.steps).flatMap(([step, { level }]) => (step === "qualify" ? [] : level));

/** All that a project holds but what its steps rest on, which later versions word anew. */
const unchangedIn = (folder) => ({
  ...JSON.parse(JSON.stringify(settingsIn(folder), inPresentForm)),
  version: 4,
});

test("a project of version 1 opens whole, and is not changed by opening", async () => {
  const projectFolder = scratchFolder();
  cpSync(FIXTURE, projectFolder, { recursive: true });
  const { call, state } = await testStation({ projectFolder });
  expect(state.project.settings).toMatchObject(unchangedIn(FIXTURE));
  expect(contents(projectFolder)).toEqual(contents(FIXTURE));

  expect(levels(state)).toEqual(Array(6).fill("pass"));
  expect((await call("display.overlays")).overlays).toHaveLength(1);
  expect((await call("production.summary")).content).toContain("SN1");

  expect(state.project.settings.correction.budget).toBe("ordinary");
  // Its summary has fewer columns, and is not taken for one that a person has edited.
  await call("production.open");
  expect(
    readdirSync(join(projectFolder, "production", "Batch 1")).filter((name) => name.startsWith("summary")),
  ).toEqual(["summary.csv"]);

  await call("sweeps.recallUnit", state.production.recent[0]);
  expect(state.measure.last).toMatchObject({ serial: "SN1", recalled: true });

  const { sweeps } = await call("sweeps.list", { first: 0, count: 10 });
  await call("sweeps.recall", sweeps.find(({ record }) => record.label === "6.1 mm shim").id);
  const { gamma } = await call("export.result");
  expect(rmsError(gamma, shim(gamma.frequencies, 6.1e-3))).toBeLessThan(0.02);
});

test.each([
  ["project-v1-slide", []],
  ["project-v2", [expect.arrayContaining(["Detector: exponent, relative to its nominal law"])]],
])("%s keeps its slide's run complete and its system in use", async (name, learned) => {
  const [fixture, projectFolder] = [`testing/fixtures/${name}`, scratchFolder()];
  cpSync(fixture, projectFolder, { recursive: true });
  const { call, state } = await testStation({ projectFolder });
  expect(state.project.settings).toMatchObject(unchangedIn(fixture));
  expect(contents(projectFolder)).toEqual(contents(fixture));
  expect(state.wizard.route.map(({ level }) => level)).not.toContain("todo");
  expect((await call("wizard.view", "system")).learned.slice(0, 1)).toEqual(learned);

  const { sweeps } = await call("sweeps.list", { first: 0, count: 1 });
  await call("sweeps.recall", sweeps[0].id);
  const { gamma } = await call("export.result");
  expect(rmsError(gamma, shim(gamma.frequencies, 6.1e-3))).toBeLessThan(0.02);
});

test("a project of version 2 keeps its verification, its batch and what was made in it", async () => {
  const projectFolder = scratchFolder();
  cpSync("testing/fixtures/project-v2", projectFolder, { recursive: true });
  const { call, state } = await testStation({ projectFolder });
  expect(state.wizard.steps).toMatchObject({ standards: { level: "pass" }, verify: { level: "pass" } });
  expect((await call("production.summary")).content).toContain("SN1,PASS");
  expect(state.kept.threePoint).toEqual({ value: { hertz: 9e9, spacing: 0.005, readings: "2.25 1.25 0.25" } });
  expect(await call("methods.shims")).toMatchObject({ lengths: [0], suggestion: expect.anything() });
});

test("a project of version 3 keeps its multiplier, its reference detector, its segments, its fixture and its setup", async () => {
  const [fixture, projectFolder] = ["testing/fixtures/project-v3", scratchFolder()];
  cpSync(fixture, projectFolder, { recursive: true });
  const { call, state } = await testStation({ projectFolder });
  expect(state.project.settings).toMatchObject({ ...settingsIn(fixture), version: 4 });
  expect(contents(projectFolder)).toEqual(contents(fixture));
  expect(state.wizard.steps).toMatchObject({ detector: { level: "pass" }, verify: { level: "pass" } });
  expect((await call("production.summary")).content).toMatch(/SN1,PASS.*PN-7,1/);

  await call("production.open");
  await call("sweeps.recallUnit", state.production.recent[0]);
  const { gamma, provenance } = await call("export.result");
  expect([...gamma.frequencies]).toEqual([75e9, 77.5e9, 80e9, 105e9, 107.5e9, 110e9]);
  expect(rmsError(gamma, shim(gamma.frequencies, 0.7e-3, 2.54e-3))).toBeLessThan(0.03);
  expect(provenance.details).toContain("De-embedded: through.s2p, taken as exact");
});

test("a project of version 4 keeps its kit, its qualification, its comparison and its scan", async () => {
  const [fixture, projectFolder] = ["testing/fixtures/project-v4", scratchFolder()];
  cpSync(fixture, projectFolder, { recursive: true });
  const { call, state } = await testStation({ projectFolder });
  expect(state.project.settings).toMatchObject(settingsIn(fixture));
  expect(contents(projectFolder)).toEqual(contents(fixture));
  expect(state.wizard.steps).toMatchObject({ standards: { level: "pass" }, qualify: { level: "pass" } });
  expect((await call("compare.view")).devices).toMatchObject([
    { name: "air", compared: { summary: { verdict: "agrees" } } },
  ]);

  const [{ id }] = state.scans.list;
  const stored = await call("imaging.thickness", id);
  expect(stored.judged.label).toBe("FAIL");
  await call("imaging.mapThickness", id);
  // The panel's coating is 1.248 mm thick at the first pixel, and 0.772 mm at the last.
  for (const { pixels } of [stored, await call("imaging.thickness", id)])
    expect([pixels[0], pixels[9]].map(({ thickness }) => thickness * 1e3)).toEqual(
      [1.248, 0.772].map((mm) => expect.closeTo(mm, 1.3)),
    );

  await call("measure.single");
  expect((await call("export.touchstone")).content).toMatch(/WR-90 kit rev 1[^]*measured on 2027-01-02/);
});

test.each([
  ["project-v1", '"powerDbm": 0,', "powerDbm"],
  ["project-v2", '"bench.kind": "simulated",', "bench.kind"],
])("%s with an endlessly nested value is refused by name", (name, field, key) => {
  const text = readFileSync(`testing/fixtures/${name}/project.json`, "utf8");
  const nested = `"${key}": ${"[".repeat(1e5)}${"]".repeat(1e5)},`;
  expect(() => readSettings(text.replace(field, nested))).toThrow(/characterization.*basis/);
});

// Each release swept simulated instruments, and was stopped in a Single and in a standard's sweep.
describe.each(["first", "second"])("a project of the %s release, on instruments", (release) => {
  const fixture = `testing/fixtures/project-v1-${release}-release`;
  const journalIn = (folder) =>
    `${folder}/${readdirSync(join(fixture, folder)).find((name) => /unfinished/.test(name))}`;

  async function open(change = () => {}) {
    const wired = await wiredProject({ detector: "scpi-dmm" });
    const [projectFolder, settings] = [scratchFolder(), settingsIn(fixture)];
    cpSync(fixture, projectFolder, { recursive: true });
    for (const assignment of Object.values(settings.instruments.assignments))
      assignment.resource = wired.resources[assignment.driver];
    change(settings);
    writeFileSync(join(projectFolder, "project.json"), JSON.stringify(settings));
    const reopen = () => testStation({ projectFolder, instrumentClock: wired.clock, unattended: true });
    return { ...wired, projectFolder, reopen, station: await reopen() };
  }

  /** The finished file begins with the very readings that the release took. */
  function expectResumed(projectFolder, journal) {
    const taken = readFileSync(join(fixture, journal), "utf8").replace(/^#.*\n/, "");
    expect(taken.split(",").length).toBeGreaterThan(30);
    expect(readFileSync(join(projectFolder, journal.replace(".unfinished", "")), "utf8")).toContain(taken);
  }

  test("keeps every step in use, until its instruments change", async () => {
    const wired = await open();
    const held = levels(wired.station.state);
    expect(held.map((level) => level.replace("warning", "pass"))).toEqual(Array(6).fill("pass"));
    expect(wired.station.state.wizard.older).toBeUndefined();
    await wired.station.call("project.setSweep", { averages: 2 });
    await wired.station.close();
    expect(settingsIn(wired.projectFolder).version).toBe(4);

    const station = await wired.reopen();
    expect(levels(station.state)).toEqual(held);
    await reassign({ station }, "detector", { driver: "fluke-8840a", resource: wired.resources["fluke-8840a"] });
    expect(levels(station.state)).toEqual(Array(6).fill("stale"));
  });

  test("keeps stale what was stale", async () => {
    const { station } = await open(({ sweep }) => (sweep.powerDbm = -3));
    expect(station.state.wizard.steps.verify).toEqual({ level: "stale", note: "the source power has changed" });
    expect(station.state.wizard.unfinished).toBeUndefined();
  });

  test("goes on with both of its unfinished sweeps", async () => {
    const { station, hardware, projectFolder } = await open();
    await vi.waitUntil(() => station.state.interrupted, 60_000);
    hardware.load = parseNamedLoad("shim:6.1mm");
    await station.call("measure.single", { resume: true });
    expectResumed(projectFolder, journalIn("sweeps"));
    const { gamma } = await station.call("export.result");
    expect(rmsError(gamma, shim(gamma.frequencies, 6.1e-3))).toBeLessThan(0.02);

    const job = station.state.wizard.unfinished;
    expect(job).toEqual({ kind: "standard", load: "shim:5mm" });
    hardware.load = parseNamedLoad(job.load);
    expect(await station.call("wizard.take", { job, resume: true })).toMatchObject({ used: true });
    expectResumed(projectFolder, journalIn("wizard"));
  });
});
