import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { reorderPorts } from "../../../core/characterization/ports.ts";
import { writeDetectorTable } from "../../../core/formats/detector-table.ts";
import { writeSystem } from "../../../core/formats/system.ts";
import { PRESETS } from "../../../core/presets.ts";
import { factoryCharacterization } from "../../../drivers/simulation/factory-data.ts";
import { scratchFolder } from "../../../testing/files.ts";
import { rmsError, shim, X_BAND, worstError } from "../../../testing/forward.ts";
import { messages, openWizard } from "../../../testing/wizard.ts";
import { presetSettings } from "../../project/schema/settings.ts";

/** The thesis's shims span under 120° at the bottom of the band. */
const WEAK_FOOT = /warning: the system is weak at 8.2 GHz.* shim:1\dmm would help most/;
const standard = (load) => ({ kind: "standard", load });
const factory = () => factoryCharacterization("x-band", X_BAND(), PRESETS["x-band"].states);
const uploads = (system) =>
  writeSystem(system).map(({ name, text }) => ({ name, bytes: new TextEncoder().encode(text) }));
const projectFolder = () => scratchFolder({ "project.json": JSON.stringify(presetSettings("x-band", "Bench")) });

describe("from bare hardware to a verified analyzer", () => {
  test.each(["vna", "s21", "power"])("by the %s route", async (route) => {
    const w = await openWizard({ points: 11 });
    await w.call("simulation.connect", "shim:6.1mm");
    expect(messages(await w.take({ kind: "bench" }))).toMatch(/^pass: RF reaches/);
    expect((await w.call("wizard.runDetector", { first: 0 })).used).toBe(true);
    const made = messages(await w.route(route));
    expect(WEAK_FOOT.test(made)).toBe(route === "power");
    expect(made.replace(WEAK_FOOT, "")).not.toMatch(/fail|warning/);
    expect(messages(await w.take({ kind: "review" }))).toMatch(/^pass: the phase shift is (8\d|9\d) to 1[12]\d°/);
    for (const load of ["match", "short", "shim:3mm"]) await w.call("standards.measure", load);
    expect(messages(await w.take({ kind: "verify", load: "shim:7mm" }))).toMatch(/^pass: verified/);

    const levels = Array(6)
      .fill("pass")
      .with(2, route === "power" ? "warning" : "pass");
    const { qualify, ...steps } = (await w.wizard()).steps;
    expect(qualify.level).toBe("todo");
    expect(Object.values(steps).map(({ level }) => level)).toEqual(levels);
    for (const step of Object.keys(steps)) {
      const view = await w.call("wizard.view", step);
      expect(messages(view), step).not.toMatch(/fail/);
      expect(view.plots.length, step).toBeGreaterThan(1);
    }
    const gamma = await w.measure();
    expect(rmsError(gamma, shim(gamma.frequencies, 6.1e-3))).toBeLessThan(0.02);
  });

  test.each(["vna", "s21", "power"])("on the Ka band bench by the %s route", async (route) => {
    const w = await openWizard({ preset: "ka-band", points: 11 });
    await w.call("project.setSweep", { averages: 4 });
    await w.call("simulation.connect", "shim:1.9mm");
    expect((await w.route(route)).used).toBe(true);
    expect(messages(await w.take({ kind: "review" }))).toMatch(/warning: the phase shift .* too little/);
    await w.call("standards.measure", "match");
    const gamma = await w.measure();
    expect(rmsError(gamma, shim(gamma.frequencies, 1.9e-3, 7.112e-3))).toBeLessThan(0.02);
  });

  test("a long sweep, most of whose points are outside the joint fit, gives as good a system from power", async () => {
    const w = await openWizard({ points: 151 });
    await w.call("simulation.connect", "shim:6.1mm");
    expect(messages(await w.route("power")).replace(WEAK_FOOT, "")).not.toMatch(/fail|warning/);
    const gamma = await w.measure();
    expect(worstError(gamma, shim(gamma.frequencies, 6.1e-3))).toBeLessThan(0.05);
  });

  test("with no isolators, a system from power holds the source's and the detector's reflections", async () => {
    const w = await openWizard();
    await w.call("simulation.setFaults", { noIsolators: true });
    await w.call("simulation.connect", "shim:6.1mm");
    expect((await w.route("power")).used).toBe(true);
    const gamma = await w.measure();
    expect(rmsError(gamma, shim(gamma.frequencies, 6.1e-3))).toBeLessThan(0.02);
  });

  test("an inferred system is plotted against the measured one, and shows the line that cables added", async () => {
    const w = await openWizard();
    await w.call("simulation.setFaults", { lineLength: 2.8e-3 });
    await w.route("vna");
    expect(messages(await w.take({ kind: "verify", load: "air" }))).toMatch(/^fail: not verified/);
    await w.route("s21");
    const { curves } = (await w.call("wizard.view", "system")).plots.find(({ title }) =>
      /inferred − measured/.test(title),
    );
    // β is 158 rad/m at the middle of the band.
    expect(curves.find(({ name }) => name === "S21·S32").y[10]).toBeCloseTo((0.0028 * 166.2 * 180) / Math.PI, 0);
    expect(messages(await w.take({ kind: "verify", load: "air" }))).toMatch(/^pass: verified/);
  });
});

describe("mistakes", () => {
  const SAYS = {
    unchanged: /still attached|still in place|wrong load/,
    "wrong-shim": /wrong load.*shim:7mm/,
    "rf-off": /no RF|RF is on/,
    saturated: /saturated/,
    reversed: /reversed/,
    stuck: /shifter does not move/,
    swapped: /swapped ports/,
  };
  const power = (load) => ({ kind: "power", load });
  const s21 = (load) => ({ kind: "s21", load });
  const vna = (pair) => ({ kind: "vna", pair });
  const DETECTOR = ["rf-off", "saturated", "reversed"];
  const CASES = [
    [[], { kind: "bench" }, [...DETECTOR, "stuck"]],
    [[], { kind: "detector", index: 0 }, DETECTOR],
    [[{ kind: "detector", index: 0 }], { kind: "detector", index: 1 }, ["unchanged", "rf-off"]],
    [[], vna("p1p2"), ["rf-off", "stuck", "swapped"]],
    [[vna("p1p2")], vna("p1p3"), ["unchanged", "swapped"]],
    [[vna("p1p2"), vna("p1p3")], vna("p2p3"), ["unchanged", "stuck", "swapped"]],
    [[s21("match"), s21("short")], s21("shim:3mm"), ["unchanged", "wrong-shim", "rf-off", "stuck", "swapped"]],
    [[power("short")], power("match"), ["unchanged", ...DETECTOR]],
    [["match", "short", "shim:3mm"].map(power), power("shim:5mm"), ["unchanged", "wrong-shim", "stuck"]],
    [[standard("match")], { kind: "review" }, ["unchanged", "stuck"]],
    [[standard("short")], standard("shim:5mm"), ["unchanged", "wrong-shim", ...DETECTOR, "stuck"]],
    [[standard("match")], { kind: "verify", load: "shim:9mm" }, ["unchanged", "wrong-shim"]],
  ];

  test.each(CASES)("after %j, %j is refused for %j and used when it is right", async (before, job, mistakes) => {
    const w = await openWizard({ points: 11 });
    for (const earlier of before) expect(messages(await w.take(earlier))).not.toMatch(/fail/);
    for (const mistake of mistakes) {
      const outcome = await w.take(job, mistake);
      expect(messages(outcome), mistake).toMatch(SAYS[mistake]);
      expect(outcome.used).toBe(false);
      expect((await w.settings()).wizard.takes).toHaveLength(before.length);
    }
    expect(messages(await w.take(job))).not.toMatch(/fail/);
  });

  test("with no isolator to show it, swapped ports show in the reflections", async () => {
    const w = await openWizard();
    await w.call("simulation.setFaults", { noIsolators: true });
    await w.take(vna("p1p2"));
    expect(messages(await w.take(vna("p1p3"), "swapped"))).toMatch(/swapped ports.*p1p3 turned round/);
  });

  test("a refused sweep is on disk, and can be used all the same; the simulated port is as it was", async () => {
    const folder = projectFolder();
    const w = await openWizard({ projectFolder: folder });
    await w.call("simulation.connect", "shim:2mm");
    await w.take(standard("short"), "stuck");
    expect(readdirSync(join(folder, "wizard"))).toEqual([expect.stringMatching(/standard-short\.csv$/)]);
    const gamma = await w.measure();
    expect(rmsError(gamma, shim(gamma.frequencies, 2e-3))).toBeLessThan(0.02);
    await w.call("wizard.useAnyway");
    expect((await w.wizard()).steps.standards.level).toBe("fail");
    await expect(w.call("wizard.useAnyway")).rejects.toThrow(/no refused result/);
  });

  test("a bench whose line is off still takes the standards that correct it", async () => {
    const w = await openWizard({ points: 11 });
    await w.call("simulation.setFaults", { lineLength: 2.8e-3 });
    for (const load of ["short", "air", "shim:3mm", "shim:5mm", "shim:9mm"]) await w.call("standards.measure", load);
    await w.call("standards.remove", "air");
    expect((await w.settings()).characterization.standards).toHaveLength(4);
    await expect(w.take({ kind: "verify", load: "short" })).rejects.toThrow(/cannot verify/);
  });
});

describe("files", () => {
  test("ports and states out of order are caught, and can be put right", async () => {
    const w = await openWizard();
    const { system } = factory();
    const files = uploads(reorderPorts({ ...system, states: system.states.toReversed() }, [2, 3, 1]));
    const inspected = await w.call("wizard.inspectSystem", { files });
    expect(messages(inspected)).toMatch(/swapped ports/);
    expect(inspected.likelyPorts).toEqual([3, 1, 2]);

    await w.call("wizard.importSystem", { files, ports: [3, 1, 2] });
    expect(messages(await w.take({ kind: "review" }))).toMatch(/states are in reverse order/);
    await w.call("wizard.importSystem", { files, ports: [3, 1, 2], order: [...files.keys()].reverse() });
    expect(messages(await w.take({ kind: "verify", load: "shim:7mm" }))).toMatch(/^pass: verified/);
    await expect(w.call("wizard.importSystem", { files: files.slice(0, 5) })).rejects.toThrow(/the bench has 11/);
    await expect(w.call("wizard.inspectSystem", { files, order: [0, 0] })).rejects.toThrow(
      /each of the 11 states once/,
    );
  });

  test("a detector table shows where square law ends", async () => {
    const w = await openWizard();
    const bytes = new TextEncoder().encode(writeDetectorTable(factory().detector.table));
    await w.call("wizard.importDetector", { name: "diode.csv", bytes });
    // The simulated diode is 0.1 dB down at 5.7 µW, which is 2.4 mV; the table's steps are 2 dB.
    const millivolts = Number(/up to ([\d.]+) mV/.exec(messages(await w.call("wizard.view", "detector")))[1]);
    expect(millivolts).toBeGreaterThan(1.5);
    expect(millivolts).toBeLessThan(2.6);
  });
});

describe("what is stale", () => {
  test("other control values are never used with the old system", async () => {
    const w = await openWizard();
    await w.route("vna");
    await w.call("wizard.setBench", { states: PRESETS["x-band"].states.with(3, 4.6) });
    expect((await w.wizard()).steps.system).toEqual({ level: "stale", note: "the control values have changed" });
    await expect(w.measure()).rejects.toThrow(/the system is stale/);
    await w.call("wizard.setBench", { states: PRESETS["x-band"].states });
    await w.measure();
  });

  test("redoing the detector outdates what rests on it, and the system is inferred again with no reconnecting", async () => {
    const w = await openWizard({ points: 7 });
    await w.route("power");
    await w.call("standards.measure", "match");
    await w.take({ kind: "verify", load: "shim:7mm" });
    await w.call("wizard.setDetectorRun", { by: "source", stepDb: 3 });
    await w.call("wizard.runDetector", { first: 0 });
    expect((await w.wizard()).steps).toMatchObject({
      system: { level: "stale" },
      standards: { level: "stale" },
      verify: { level: "stale" },
    });
    await w.call("wizard.makeSystem", "power");
    await w.measure();
    const { calibration } = (await w.call("station.state")).measure;
    expect(calibration.mode).toBe("free");
    expect(calibration.warnings.join()).toMatch(/the standard match is stale/);
  });

  test("the characterization fits a sweep exactly, by interpolation, or not at all", async () => {
    const w = await openWizard();
    await w.route("vna");
    for (const [change, fit] of [
      [{ points: 11 }, "exact"],
      [{ points: 12 }, "interpolated"],
      [{ stopHz: 12.5e9 }, "none"],
    ]) {
      await w.call("project.setSweep", change);
      await vi.waitFor(async () => expect((await w.wizard()).sweepFit?.fit).toBe(fit), 20_000);
    }
  });
});

describe("nothing is lost", () => {
  test.each([
    [{ kind: "vna", pair: "p1p2" }, 4],
    [{ kind: "power", load: "short" }, 100],
  ])("%j goes on after a restart, and keeps what it had read", async (job, sleeps) => {
    const folder = projectFolder();
    let slept = 0;
    const clock = { now: () => slept, sleep: async () => void (++slept === 2 * sleeps && first.call("bench.stop")) };
    const first = await openWizard({ projectFolder: folder, simulationClock: clock });
    await expect(first.take(job)).rejects.toThrow(/stopped/);
    const { path } = (await first.settings()).wizard.unfinished;
    await first.station.close();

    // With RF off from here on, only what was read before the restart can show a signal.
    const second = await openWizard({ projectFolder: folder });
    expect((await second.wizard()).unfinished).toEqual(job);
    await second.call("simulation.setFaults", { sourceDisconnected: true });
    await second.call("wizard.take", { job, resume: true });
    const size = (file, row, column) =>
      Math.abs(readFileSync(join(folder, file), "utf8").trim().split("\n").at(row).split(/[ ,]/)[column]);
    const [kept, later] =
      job.kind === "vna"
        ? [1, 11].map((state) => size(`${path}/state-${state}_p1p2.s2p`, -1, 3))
        : [1, -1].map((row) => size(path, row, 1));
    expect(kept).toBeGreaterThan(30 * later);
  });

  test("a system that cannot be written whole leaves the old one in use", async () => {
    const folder = projectFolder();
    const w = await openWizard({ projectFolder: folder });
    const { system } = factory();
    await w.call("wizard.importSystem", { files: uploads(system) });
    const before = readFileSync(join(folder, "system/state-1.s3p"), "utf8");
    // What a kill in the middle of the next system leaves.
    mkdirSync(join(folder, "system-2"));
    writeFileSync(join(folder, "system-2/state-12.s3p"), "! cut short");
    await w.measure();
    await w.route("vna");
    expect((await w.settings()).characterization.system.folder).toBe("system-3");
    expect(readFileSync(join(folder, "system/state-1.s3p"), "utf8")).toBe(before);
  });
});
