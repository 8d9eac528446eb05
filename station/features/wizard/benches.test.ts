// Six-ports, multipliers and reference detectors, from a new project to a verified analyzer.
import { describe, expect, test } from "vitest";
import { writeSystem } from "../../../core/formats/system.ts";
import { linearGrid } from "../../../core/network/grid.ts";
import { PRESETS } from "../../../core/presets.ts";
import { virtualClock } from "../../../drivers/clock.ts";
import { factoryCharacterization } from "../../../drivers/simulation/factory-data.ts";
import { MULTIPLIER } from "../../../drivers/simulation/parts.ts";
import { deviceFor, RIG_SETTLING, serveRig, simulatedRig } from "../../../drivers/simulation/rig.ts";
import { coverage, rmsError, shim } from "../../../testing/forward.ts";
import { closing } from "../../../testing/transports.ts";
import { messages, openWizard } from "../../../testing/wizard.ts";

const WIDTHS = { "w-band": 2.54e-3, "x-band": 22.86e-3, "six-port": Infinity, uhf: Infinity };
const TWO_CHANNELS = { channels: 2, states: [3, 4.5, 6, 8] };
const BENCH = { kind: "bench" };
const step = (index) => ({ kind: "detector", index });

/** Every step but the optional one, and then whatever is on the port, which is a shim of `length`. */
async function expectAnalyzer(w, preset, route, length) {
  expect(messages(await w.take(BENCH))).toMatch(/^pass: RF reaches/);
  expect((await w.call("wizard.runDetector", { first: 0 })).used).toBe(true);
  expect(messages(await w.route(route))).not.toMatch(/fail|warning/);
  expect(messages(await w.take({ kind: "review" }))).not.toMatch(/fail|warning/);
  const load = (await w.wizard()).unused.findLast((each) => each.startsWith("shim"));
  expect(messages(await w.take({ kind: "verify", load }))).toMatch(/^pass: verified/);
  for (const name of ["bench", "detector", "system", "review", "verify"]) {
    const view = await w.call("wizard.view", name);
    expect(messages(view), name).not.toMatch(/fail|warning/);
    for (const { x, y } of view.plots.flatMap(({ curves }) => curves)) expect(y.length, name).toBe(x.length);
  }
  const gamma = await w.measure();
  const truth = shim(gamma.frequencies, length, WIDTHS[preset]);
  expect(rmsError(gamma, truth)).toBeLessThan(0.015);
  expect(coverage(gamma, truth)).toBeGreaterThan(0.8);
}

// W band and the six-port take the slide route over the wire, below.
test.each([
  ["w-band", {}, "vna", 0.7e-3],
  ["six-port", {}, "power", 21e-3],
  ["x-band", TWO_CHANNELS, "slide", 6.1e-3],
  ["uhf", {}, "slide", 60e-3],
])("the simulated %s bench %j is verified by the %s route", async (preset, change, route, length) => {
  const w = await openWizard({ preset, points: 7 });
  await w.call("wizard.setBench", change);
  // A new project measures at once, whatever its line.
  await w.measure();
  await w.call("simulation.connect", `shim:${length * 1e3}mm`);
  await expectAnalyzer(w, preset, route, length);
});

/** A new project, with the addresses of a running simulator typed in. */
async function typedIn(preset, { operator = true } = {}) {
  const clock = virtualClock();
  const rig = simulatedRig(preset, clock);
  const served = await closing(serveRig(rig));
  const w = await openWizard({ preset, points: 7, instrumentClock: clock, unattended: true });
  await w.call("instruments.setBench", "instruments");
  const drivers = { source: "scpi-generator", shifter: "scpi-supply" };
  for (const { part, required } of await w.call("instruments.catalogue")) {
    const driver = drivers[part] ?? "scpi-dmm";
    const settings = part === "shifter" ? { maxVolts: 8, settleSeconds: RIG_SETTLING } : {};
    const assignment = { driver, resource: served.resources[deviceFor(part, driver)], settings };
    if (required) await w.call("instruments.assign", { part, assignment });
  }
  if (operator) await w.call("instruments.setSimulatedOperator", `TCPIP::127.0.0.1::${served.controlPort}::SOCKET`);
  return { ...w, ...rig };
}

describe("over the wire", () => {
  test.each([
    ["w-band", 0.7e-3],
    ["six-port", 21e-3],
  ])("%s is verified, and its simulator's own device is back on the port", async (preset, length) => {
    const w = await typedIn(preset);
    w.hardware.load = { kind: "shim", length };
    if (preset === "w-band") {
      await expect(w.take(BENCH)).rejects.toThrow(/Highest drive/);
      // With no room above the sweep's drive, the headroom can only come from the attenuator.
      await w.call("instruments.setRatings", { part: "source", ratings: { ceilingDbm: MULTIPLIER.ceiling } });
      await w.call("project.setSweep", { powerDbm: MULTIPLIER.ceiling });
    }
    await expectAnalyzer(w, preset, "slide", length);
  });

  test("with no address for the simulated operator, none is offered, and the attenuator is stepped by hand", async () => {
    const w = await typedIn("six-port", { operator: false });
    expect((await w.wizard()).operator).toBe(false);
    for (const index of [0, 1]) {
      w.hardware.attenuationDb = 2 * index;
      expect((await w.take(step(index))).used).toBe(true);
    }
    expect(messages(await w.take(step(2)))).toMatch(/the output did not fall/);
  });
});

describe("each detector is checked", () => {
  test.each([
    ["six-port", 1, /^fail: no RF shows on channel 1, though/],
    ["six-port", 3, /^fail: no RF shows on channel 3, though/],
    ["w-band", 0, /^fail: no RF shows on the reference detector/],
    ["w-band", 1, /^fail: no RF reaches the detector.*the reference detector has RF/],
  ])("on %s, dead detector %i is named", async (preset, deadChannel, says) => {
    const w = await openWizard({ preset, points: 5 });
    await w.call("simulation.setFaults", { deadChannel });
    expect(messages(await w.take(BENCH))).toMatch(says);
  });

  test.each([
    ["six-port", { deadChannel: 2 }, /^Dead detector: there is only noise on channel 2,/],
    ["w-band", { deadChannel: 0 }, /^Dead detector: there is only noise on the reference detector,/],
    ["w-band", { sourceDisconnected: true }, /^No RF:/],
    ["six-port", { saturatedDetector: true }, /^Bench has changed:/],
  ])("a sweep on %s with %j says which", async (preset, faults, says) => {
    const w = await openWizard({ preset });
    await w.call("simulation.connect", "short");
    await w.call("simulation.setFaults", faults);
    await w.measure();
    expect((await w.call("export.result")).provenance.health).toMatch(says);
    await w.call("simulation.setFaults", {});
    await w.measure();
    expect((await w.call("export.result")).provenance.health).toMatch(/^Healthy/);
  });

  test("one that dies in the detector's run is named, and one that is dark with a match gets no table", async () => {
    const w = await openWizard({ preset: "six-port", points: 5 });
    await w.take(step(0));
    await w.call("simulation.setFaults", { deadChannel: 2 });
    expect(messages(await w.take(step(1)))).toMatch(/^fail: the output of channel 2 fell by/);
    await w.call("wizard.runDetector", { first: 0 });
    expect(messages(await w.call("wizard.view", "detector"))).toMatch(
      /warning: channel 2 has no table.*warning: no RF shows on channel 2/s,
    );
  });

  test("each has a table of its own", async () => {
    const w = await openWizard({ preset: "six-port", points: 11 });
    await w.call("wizard.runDetector", { first: 0 });
    const { curves } = (await w.call("wizard.view", "detector")).plots[1];
    // At the top of the run the second diode, whose knee is lowest, compresses most.
    const tops = curves.map(({ y }) => y[0]);
    expect([curves.length, tops.indexOf(Math.min(...tops))]).toEqual([4, 1]);
  });

  test.each([
    ["six-port", {}, []],
    ["w-band", {}, ["stuck"]],
    ["x-band", TWO_CHANNELS, ["stuck"]],
  ])("the usual mistakes show on %s %j", async (preset, change, more) => {
    const SAYS = {
      unchanged: /still attached/,
      "rf-off": /no RF reaches/,
      saturated: /saturated/,
      reversed: /reversed/,
      stuck: /shifter does not move/,
    };
    const w = await openWizard({ preset, points: 11 });
    await w.call("wizard.setBench", change);
    await w.call("simulation.setFaults", { levelJitterDb: preset === "w-band" ? 0.2 : 0 });
    await w.take(BENCH);
    await w.take({ kind: "power", load: "match" });
    const plate = { kind: "power", load: "short" };
    for (const mistake of ["unchanged", "rf-off", "saturated", "reversed", ...more])
      expect(messages(await w.take(plate, mistake)), mistake).toMatch(SAYS[mistake]);
    expect((await w.take(plate)).used).toBe(true);
  });

  test("a six-port's slide that has not moved is refused", async () => {
    const w = await openWizard({ preset: "six-port", points: 11 });
    await w.call("simulation.setFaults", { livedIn: true });
    for (const index of [0, 1]) await w.take({ kind: "slide", index });
    expect(messages(await w.take({ kind: "slide", index: 2 }, "unchanged"))).toMatch(/has not moved/);
  });
});

describe("what cannot serve a bench is refused with the reason", () => {
  test("stepping the drive of a multiplier", async () => {
    const w = await openWizard();
    await w.call("wizard.setDetectorRun", { by: "source" });
    await w.call("wizard.setPreset", "w-band");
    expect((await w.wizard()).detectorRun).toMatchObject({ by: "attenuator", restingDb: 6 });
    await expect(w.call("wizard.setDetectorRun", { by: "source" })).rejects.toThrow(/saturated/);
  });

  test("a VNA on several channels", async () => {
    const w = await openWizard();
    await w.call("wizard.setRoute", "vna");
    await w.call("wizard.setBench", TWO_CHANNELS);
    expect((await w.settings()).wizard.route).toBe("slide");
    await expect(w.call("wizard.setRoute", "s21")).rejects.toThrow(/differ in sensitivity/);
    await expect(w.take({ kind: "vna", pair: "p1p2" })).rejects.toThrow(/differ in sensitivity/);
  });
});

test("a six-port's files are one for each channel", async () => {
  const w = await openWizard({ preset: "six-port", points: 11 });
  const { system } = factoryCharacterization("six-port", linearGrid(2e9, 3e9, 11), PRESETS["six-port"].states);
  const files = writeSystem(system).map(({ name, text }) => ({ name, bytes: new TextEncoder().encode(text) }));
  await expect(w.call("wizard.importSystem", { files: files.slice(0, 3) })).rejects.toThrow(/the bench has 4/);
  expect(messages(await w.call("wizard.inspectSystem", { files }))).toMatch(
    /^pass: the files hold 4 states[^\n]*\nwarning: [^\n]*sensitivity[^\n]*$/,
  );
  await w.call("wizard.importSystem", { files });
  expect(messages(await w.take({ kind: "verify", load: "open" }))).toMatch(/^pass: verified/);
  expect((await w.call("wizard.report")).content).toContain("4 states");
});
