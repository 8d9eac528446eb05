import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { NEW_MARKER } from "../../../core/traces/display.ts";
import { contents, freshHome, smallProject, testStation } from "../../../testing/projects.ts";
import { remote } from "../../../testing/remote.ts";
import { RevisionStore } from "../../project/revisions.ts";
import { presetSettings, validSettings } from "../../project/schema/settings.ts";
import { testSettingsOf } from "../../project/setup.ts";
import { settingsWithTest } from "./apply.ts";
import { SETUP_FORMAT } from "./setup-file.ts";

const RELEASED = readFileSync("testing/fixtures/setup-v1.json", "utf8");
const PN = { name: "PN-123", revision: 1 };
const upload = (text, name = "setup.json") => ({ name, bytes: new TextEncoder().encode(text) });
/** A matched attenuator. */
const pad = (db) =>
  upload(`# GHz S DB R 50\n${[8, 13].map((f) => `${f} -99 0 ${-db} 0 ${-db} 0 -99 0\n`).join("")}`, "pad.s2p");
const limits = (maxDb) => [{ startHz: null, stopHz: null, minDb: null, maxDb }];
const label = (station) => station.state.setups.inForce?.label;

async function open(change?) {
  const project = smallProject(change);
  return { project, station: await testStation({ projectFolder: project }) };
}

function edited(change) {
  const file = JSON.parse(RELEASED);
  change(file);
  return upload(JSON.stringify(file));
}

test("an exported setup gives another computer the same test, fixture and all", async () => {
  freshHome();
  const { station: maker } = await open(({ simulation }) => (simulation.load = "short"));
  const segments = [
    { startHz: 9e9, stopHz: 10e9, points: 3, averages: 2 },
    { startHz: 11e9, stopHz: 11e9, points: 1 },
  ];
  await maker.call("project.setSweep", { segments, powerDbm: -2 });
  await maker.call("display.setFixture", pad(1));
  const markers = [{ ...NEW_MARKER, hertz: 9.5e9 }];
  await maker.call("display.set", { limits: limits(1), markers, extension: 0.002, grid: "polar" });
  expect(await maker.call("setups.save", { name: " PN-123 " })).toEqual(PN);
  const { name, content } = await maker.call("setups.export", PN);
  expect(name).toBe("PN-123 rev 1.json");

  freshHome();
  const { station } = await open(({ simulation, display }) => {
    [simulation.load, display.gate.on, display.resonance.on] = ["short", true, true];
  });
  await expect(station.call("setups.recall", PN)).rejects.toThrow("no test setup PN-123 rev 1 on this computer");
  expect(await station.call("setups.import", upload(content))).toEqual({ ...PN, added: true });
  expect(label(station)).toBeUndefined();
  await station.call("setups.recall", PN);
  const { settings } = station.state.project;
  expect(testSettingsOf(settings)).toEqual(testSettingsOf(maker.state.project.settings));
  expect(settings).toMatchObject({ sweep: { segments }, display: { markers, grid: "impedance", gate: { on: false } } });
  expect(label(station)).toBe("PN-123 rev 1");

  // A short with 1 dB taken off each way stands at +2 dB.
  const unit = await station.call("production.measure", "SN1");
  expect(unit.verdict).toBe("fail");
  expect(Math.abs(unit.margin.db + 1)).toBeLessThan(0.2);
});

test("a save is a new revision that alters no old one, and a departure shows at once", async () => {
  const home = freshHome();
  const { station } = await open();
  await station.call("display.set", { limits: limits(-10) });
  await station.call("setups.save", { name: "PN-123" });
  const first = contents(join(home, "setups"));
  await station.call("display.set", { limits: limits(-20) });
  expect(station.state.setups.inForce).toMatchObject({ label: "PN-123 rev 1, changed", change: /limits/ });
  await station.call("edit.undo");
  expect(label(station)).toBe("PN-123 rev 1");
  await station.call("edit.redo");

  const names = ["pn-123", "PN-123", "A/1", "A:1", "../up"];
  const saved = await Promise.all(names.map((name) => station.call("setups.save", { name })));
  expect(saved.map(({ revision }) => revision).sort()).toEqual([1, 1, 1, 2, 3]);
  expect(contents(join(home, "setups"))).toMatchObject(first);
  expect(readdirSync(join(home, "setups"))).toHaveLength(6);
  await station.call("setups.recall", PN);
  expect(station.state.project.settings.display.limits).toEqual(limits(-10));

  const [file] = Object.keys(first);
  writeFileSync(join(home, "setups", file), "{");
  const { setups, problems } = await station.call("setups.list");
  expect(setups).toHaveLength(5);
  expect(problems).toEqual([expect.stringContaining(file)]);
});

test("an import takes nothing that clashes, is damaged or is from a later release", async () => {
  const home = freshHome();
  const { station } = await open();
  expect((await station.call("setups.import", upload(RELEASED))).added).toBe(true);
  const before = contents(join(home, "setups"));
  const same = edited((file) => (file.savedAt = "2030-01-01T00:00:00Z"));
  expect((await station.call("setups.import", same)).added).toBe(false);
  for (const [file, cause] of [
    [edited(({ settings }) => (settings.sweep.powerDbm = -9)), "a different PN-123 rev 1 is here already"],
    [edited(({ fixture }) => (fixture.text += "! other")), "a different PN-123 rev 1"],
    [edited((file) => (file.version = 2)), "setup.json: this test setup is of version 2, from a newer Standwave"],
    [edited(({ settings }) => (settings.sweep.averages = 0)), "sweep.averages: it must be at least 1"],
    [edited(({ settings }) => (settings.display.limts = [])), 'no field named "limts"'],
    [edited(({ settings }) => (settings.correction.budget = "none")), '"correction.budget" is no part of a test'],
    [edited(({ settings }) => (settings.display.fixture = { name: "x", file: "x.s2p" })), "a file of a project"],
    [edited(({ fixture }) => (fixture.text = "nothing")), "pad.s2p"],
    [upload(RELEASED.slice(0, 300)), "not valid JSON"],
    [pad(1), "pad.s2p: this is not a test setup"],
  ])
    await expect(station.call("setups.import", file)).rejects.toThrow(cause);
  expect(contents(join(home, "setups"))).toEqual(before);
});

test("a setup that the project cannot serve is refused with the cause, and nothing is changed", async () => {
  freshHome();
  const { station, project } = await open();
  const before = contents(project);
  const cases = [
    [(file) => (file.guide = "WR-62"), "made for the guide WR-62, and this project's is WR-90"],
    [({ settings }) => (settings.sweep.startHz = 5e9), /cutoff|cover/],
    [({ settings }) => (settings.sweep.stopHz = 13.05e9), "the fixture pad.s2p"],
    [({ settings }) => (settings.correction.mode = "three-term"), "needs 3 standards measured at 0 dBm"],
    [({ settings }) => (settings.display.fastStates = 40), "it reads 40 states"],
  ];
  for (const [revision, [change, cause]] of cases.entries()) {
    const file = edited((file) => (change(file), (file.revision = revision + 1)));
    await station.call("setups.import", file);
    const recalled = station.call("setups.recall", { ...PN, revision: revision + 1 });
    await expect(recalled).rejects.toThrow(`PN-123 rev ${revision + 1} was not recalled: `);
    await expect(recalled).rejects.toThrow(cause);
  }
  expect(contents(project)).toEqual(before);
});

test("a setup passes no rating of the instruments, and does not put the standards out of use unasked", async () => {
  const { content } = new RevisionStore(SETUP_FORMAT).read(upload(RELEASED));
  const plain = presetSettings("x-band", "Bench");
  const rated = (source) =>
    validSettings({ ...plain, bench: { ...plain.bench, kind: "instruments" }, instruments: { ratings: { source } } });
  expect(() => settingsWithTest(rated({ ceilingDbm: -5 }), content)).toThrow(
    "0 dBm is above the source's highest drive, -5 dBm",
  );
  expect(() => settingsWithTest(rated({ highestHz: 10e9 }), content)).toThrow("its highest is 10 GHz");
  expect(settingsWithTest(rated({ ceilingDbm: 0, highestHz: 13e9 }), content).sweep.points).toBe(101);

  const { station } = await open(({ sweep }) => (sweep.powerDbm = -3));
  await station.call("standards.measure", "short");
  expect(() => settingsWithTest(station.state.project.settings, content)).toThrow(
    "the standards were measured at -3 dBm",
  );
});

test("operator mode keeps the test from the window and from remote control, through a restart", async () => {
  freshHome();
  const { station: first, project } = await open();
  await expect(first.call("setups.enterOperatorMode")).rejects.toThrow("needs a test setup");
  await first.call("setups.save", { name: "PN-123" });
  await first.call("display.set", { limits: limits(-3) });
  await expect(first.call("setups.enterOperatorMode")).rejects.toThrow("the limits have changed since PN-123");
  await first.call("checks.set", { load: "shim:5mm" });
  await first.call("setups.save", { name: "PN-123" });
  await first.call("measure.single");
  await first.call("measure.run");
  await first.call("setups.enterOperatorMode");
  expect(first.state).toMatchObject({ bench: { rf: "off" }, measure: { last: undefined } });
  await first.close();

  const station = await testStation({ projectFolder: project });
  await station.welcome();
  expect(station.state.setups.operatorMode).toBe(true);
  expect(station.state.measure.sweeping).toBeUndefined();
  const { settings } = station.state.project;
  for (const [name, params] of [
    ["display.set", { markers: [{ ...NEW_MARKER, hertz: 9e9 }] }],
    ["display.setFixture", pad(1)],
    ["project.setSweep", { points: 3 }],
    ["measure.setBudget", "careful"],
    ["checks.set", { load: null }],
    ["production.set", { batch: "Other" }],
    ["setups.recall", PN],
    ["project.new", { name: "Other", preset: "x-band" }],
    ["measure.run"],
    ["edit.undo"],
  ])
    await expect(station.call(name, params)).rejects.toThrow("in operator mode");
  await station.call("checks.measure");
  expect((await station.call("production.measure", "SN1")).verdict).toBe("pass");

  const client = await (await remote(station)).open();
  for (const command of ["SENS:SWE:POIN 3", "SOUR:POW -9", "CALC:MARK1:X 9e9"])
    expect(await client.error(command)).toMatch(/^-221,.*operator mode/);
  expect(await client.query("INIT:IMM;*OPC?")).toBe("1");
  expect((await client.query("CALC:DATA? SDATA")).split(",")).toHaveLength(10);
  await station.call("bench.stop");
  expect(station.state.project.settings).toEqual(settings);

  await station.call("setups.leaveOperatorMode");
  await station.call("project.setSweep", { points: 3 });
  expect(station.state.setups).toMatchObject({ operatorMode: false, inForce: { label: "PN-123 rev 2, changed" } });
});
