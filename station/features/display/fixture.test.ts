// A resonator behind an adapter, on the simulated bench and in each host's verdict.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeTouchstone } from "../../../core/formats/touchstone/write.ts";
import { linearGrid } from "../../../core/network/grid.ts";
import { onePort } from "../../../core/network/network.ts";
import { adapter, behind } from "../../../testing/adapter.ts";
import { scratchFolder } from "../../../testing/files.ts";
import { rmsError } from "../../../testing/forward.ts";
import { testStation } from "../../../testing/projects.ts";
import { remote } from "../../../testing/remote.ts";
import { resonatorTrace } from "../../../testing/resonator.ts";
import { presetSettings } from "../../project/schema/settings.ts";

const CAVITY = { frequency: 10.3e9, unloadedQ: 900, coupling: 0.5 };
const [SWEEP, WIDE] = [{ startHz: 10.25e9, stopHz: 10.35e9, points: 41 }, linearGrid(10e9, 10.6e9, 241)];
const upload = (name, network) => ({ name, bytes: new TextEncoder().encode(writeTouchstone(network)) });
const ADAPTER = upload("adapter.s2p", adapter(WIDE));
const limited = (limits) => ({ resonance: { on: true, fromHz: null, toHz: null, limits } });

async function open() {
  const projectFolder = scratchFolder({ "project.json": JSON.stringify(presetSettings("x-band", "Cavities")) });
  const station = await testStation({ projectFolder });
  await station.call("project.setSweep", SWEEP);
  await station.call(
    "simulation.connect",
    upload("cavity.s1p", onePort(behind(adapter(WIDE), resonatorTrace(WIDE, CAVITY)))),
  );
  const verdict = async () => (await station.call("measure.single"), station.state.measure.last.verdict);
  return { ...station, station, projectFolder, verdict };
}

test("the fixture comes off the trace, its exports and its resonance's verdict", async () => {
  const { call, verdict, station } = await open();
  await call("display.set", limited({ unloadedQ: { min: 800, max: 1000 }, coupling: { min: 0.45, max: 0.55 } }));
  expect((await verdict()).label).not.toBe("PASS");
  const before = (await call("export.result")).gamma;

  await call("display.setFixture", ADAPTER);
  expect(await verdict()).toMatchObject({
    label: "PASS",
    reason: expect.stringMatching(/unloaded Q is \d+ ± \d+, for a limit of 800 to 1000/),
  });
  const { gamma } = await call("export.result");
  expect(rmsError(gamma, resonatorTrace(gamma.frequencies, CAVITY))).toBeLessThan(0.015);
  expect(gamma.covariance[60] + gamma.covariance[62]).toBeGreaterThan(
    1.5 * (before.covariance[60] + before.covariance[62]),
  );
  expect((await call("export.touchstone")).content).toContain("! De-embedded: adapter.s2p");

  await call("display.set", limited({ loadedQ: { min: 800, max: null } }));
  expect((await call("measure.verdict")).label).toBe("FAIL");
  const fields = { title: "", serial: "", device: "", operator: "", notes: "" };
  expect((await call("export.report", fields)).content).toMatch(/verdict fail">FAIL.*<h2>Resonance<.*at least 800/s);
  const { query } = await (await remote(station)).open();
  expect(await query("INIT;*OPC?;:CALC:LIM:FAIL?;VERD?")).toMatch(/^1;1;FAIL,"the loaded Q is (5[6-9]|6[0-3])\d/);
});

test("a fixture that cannot serve is refused, and one that no longer can gives no verdict", async () => {
  const { call, verdict, station } = await open();
  const refused = (network) => expect(call("display.setFixture", upload("bad.s2p", network))).rejects;
  await refused(adapter(linearGrid(10.3e9, 11e9, 51))).toThrow(/fixture bad.s2p covers 10.3 GHz to 11 GHz, not 10.25/);
  await refused(adapter(WIDE, { through: 0.01 })).toThrow(/has too much loss/);
  expect(station.state.project.settings.display.fixture).toBeNull();

  await call("display.setFixture", upload("short.s2p", adapter(linearGrid(10.25e9, 10.35e9, 201))));
  await call("display.set", { limits: [{ startHz: null, stopHz: null, minDb: null, maxDb: 3, gain: true }] });
  expect((await verdict()).label).toBe("PASS");
  await call("project.setSweep", { stopHz: 10.4e9 });
  expect(await verdict()).toMatchObject({ label: "CANNOT SAY", reason: "the fixture cannot be taken off this sweep" });
  expect((await call("export.touchstone")).content).toMatch(
    /! Not de-embedded: the fixture short.s2p covers[^]*flagged: not-de-embedded/,
  );
});

test("a fixture whose file has gone is not passed over", async () => {
  const { call, verdict, station, projectFolder } = await open();
  await call("display.set", { limits: [{ startHz: null, stopHz: null, minDb: null, maxDb: 3, gain: true }] });
  await call("display.setFixture", ADAPTER);
  const path = join(projectFolder, station.state.project.settings.display.fixture.file);
  expect(readFileSync(path)).toEqual(Buffer.from(ADAPTER.bytes));
  rmSync(path);
  expect((await verdict()).label).toBe("CANNOT SAY");
});
