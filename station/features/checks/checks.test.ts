import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { mean } from "../../../core/math/statistics.ts";
import { linearGrid } from "../../../core/network/grid.ts";
import { parseGuide, phaseConstant } from "../../../core/network/waveguide.ts";
import { summaryRows } from "../../../testing/batches.ts";
import { smallProject, testStation } from "../../../testing/projects.ts";
import { wiredStation } from "../../../testing/rig.ts";

const LOAD = "shim:7mm";

async function line(projectFolder = smallProject(({ sweep }) => void (sweep.points = 21))) {
  const station = await testStation({ projectFolder });
  await station.call("display.set", { limits: [{ maxDb: -10 }] });
  await station.call("checks.open");
  const column = (name, batch = "Batch 1") => {
    const text = readFileSync(join(projectFolder, "production", batch, "summary.csv"), "utf8");
    return summaryRows(text).map((row) => row[name]);
  };
  return { ...station, projectFolder, column };
}

/** Returns the way to move the clock on, in minutes. */
function movableClock() {
  vi.useFakeTimers({ toFake: ["Date"], shouldAdvanceTime: true, advanceTimeDelta: 1 });
  onTestFinished(() => void vi.useRealTimers());
  return (minutes) => vi.setSystemTime(Date.now() + minutes * 60_000);
}

test("a known drift is charted, marks the units since the last good check, and the plate takes it out", async () => {
  const { call, state, column, close, projectFolder } = await line();
  await call("standards.measure", "short");
  await call("production.measure", "before");
  await call("checks.set", { load: LOAD, limit: 0.02 });
  await call("production.measure", "A");
  expect(state.checks.recent).toMatchObject([{ drift: { size: 0 }, simulated: true }]);

  // A line that is off by L shifts the phase of Γ by βL.
  const betas = linearGrid(8.2e9, 12.4e9, 21).map((hertz) => phaseConstant(parseGuide("WR-90"), hertz));
  const rmsBeta = Math.hypot(...betas) / Math.sqrt(betas.length);
  await call("simulation.setFaults", { lineLength: 0.05e-3 });
  const slight = await call("checks.measure");
  expect(slight.failure).toBeUndefined();
  // Noise adds 0.004 in quadrature.
  expect(Math.abs(slight.drift.size - 0.05e-3 * rmsBeta)).toBeLessThan(0.002);

  await call("production.measure", "B");
  await call("production.set", { batch: "Batch 2" });
  await call("production.measure", "C");
  await call("simulation.setFaults", { lineLength: 0.4e-3 });
  const { drift, failure } = await call("checks.measure");
  expect(drift.size / (0.4e-3 * rmsBeta)).toBeCloseTo(1, 1);
  expect(Math.abs(drift.phase) / (0.4e-3 * mean(betas))).toBeCloseTo(1, 1);
  expect(failure).toMatch(/^the drift is 0.0\d+, and its limit is 0.02$/);
  expect(column("Check")).toEqual(["", "CONFIRMED", "SUSPECT"]);
  expect(column("Check", "Batch 2")).toEqual(["SUSPECT"]);
  expect(state.production.counts.final.suspect).toBe(1);
  await close();

  const next = await line(projectFolder);
  expect(next.state.checks.recent).toHaveLength(3);
  expect(next.state.checks.failure).toEqual({ reason: failure, lastGoodAt: slight.takenAt });
  await expect(next.call("production.measure", "D")).rejects.toThrow(/the last check failed/);
  const fresh = await next.call("checks.measurePlate");
  expect(fresh).toMatchObject({ reference: fresh.takenAt, calibratedAt: next.state.checks.calibratedAt });
  expect(next.state.checks.failure).toBeUndefined();
  await next.call("production.measure", "C");
  await next.call("checks.measure");
  expect(column("Check", "Batch 2")).toEqual(["SUSPECT", "CONFIRMED"]);
  expect(next.state.production.counts.final.suspect).toBe(0);
  expect(next.state.project.settings.simulation.load).toBe("air");
  expect(readdirSync(join(projectFolder, "production/Batch 1")).filter((name) => /edited/.test(name))).toEqual([]);
});

test("a lived-in bench raises no false alarm, and the automatic limit catches a drift and a fault", async () => {
  const { call } = await line();
  await call("simulation.setFaults", { livedIn: true });
  await call("checks.set", { load: LOAD });
  const checks = [await call("checks.measurePlate")];
  while (checks.length < 12) checks.push(await call("checks.measure"));
  expect(checks.map(({ failure }) => failure)).toEqual(checks.map(() => undefined));
  await call("simulation.setFaults", { livedIn: true, lineLength: 0.6e-3 });
  expect((await call("checks.measure")).failure).toMatch(/^the drift is/);
  await call("simulation.setFaults", { livedIn: true, stuckShifter: true });
  expect((await call("checks.measure")).failure).toMatch(/faulty|flagged/);
});

test("a check falls due by units, through a restart, by the time, and by a change of the sweep", async () => {
  const wait = movableClock();
  const first = await line();
  await first.call("checks.set", { load: LOAD, everyUnits: 2, everyMinutes: 30 });
  await first.call("production.measure", "A");
  await first.close();

  const { call, state } = await line(first.projectFolder);
  expect(state.checks.unitsLeft).toBe(1);
  await call("production.measure", "B");
  expect(state.checks.due).toBe("the last was 2 units ago");
  await call("production.measure", "C");
  expect(state.checks.recent).toHaveLength(2);
  wait(31);
  await call("production.measure", "D");
  expect(state.checks.recent).toHaveLength(3);

  await call("project.setSweep", { points: 11 });
  expect(state.checks).toMatchObject({ due: "the sweep has changed" });
  await call("checks.measure");
  await call("project.setSweep", { points: 21 });
  expect((await call("checks.measure")).reference).toBe(state.checks.recent[0].takenAt);
});

test("with instruments the operator connects the standard, and another load is no reference", async () => {
  const { station, hardware } = await wiredStation({ detector: "scpi-dmm" }, { points: 5 });
  const { call, state } = station;
  await call("checks.set", { load: LOAD });
  await expect(call("production.measure", "A")).rejects.toThrow(/a check is due/);
  hardware.load = { kind: "short" };
  expect((await call("checks.measure")).failure).toMatch(/off its definition/);
  hardware.load = { kind: "shim", length: 7e-3 };
  const check = await call("checks.measure");
  expect(check).toMatchObject({ reference: check.takenAt });
  await call("production.measure", "A");

  hardware.load = { kind: "short" };
  expect(await call("checks.measurePlate")).toBeUndefined();
  expect(state.checks.due).toBe("the standards have changed");
  await call("measure.setCorrection", "free");
  await expect(call("checks.measurePlate")).rejects.toThrow(/uses no standard/);
});

test("a warm-up is shown until it is over, and a restart does not begin it again", async () => {
  const wait = movableClock();
  const first = await line();
  expect(first.state.checks.warmAt).toBeUndefined();
  await first.call("checks.set", { warmUpMinutes: 20 });
  const { warmAt } = first.state.checks;
  expect((warmAt - Date.now()) / 60_000).toBeCloseTo(20, 0);
  await first.call("production.measure", "A");
  wait(15);
  await first.close();

  const second = await line(first.projectFolder);
  await vi.waitFor(() => expect(second.state.checks.warmAt).toBe(warmAt));
  wait(6);
  await second.call("production.measure", "B");
  expect(second.column("Warm-up")).toEqual(["WARMING UP", ""]);
  await second.close();

  wait(600);
  const { call, state } = await line(first.projectFolder);
  expect((state.checks.warmAt - Date.now()) / 60_000).toBeCloseTo(20, 0);
  await call("checks.endWarmUp");
  expect(state.checks.warmAt).toBeUndefined();
});

test("bad settings are refused, and a damaged check is named", async () => {
  const { call, close, projectFolder } = await line();
  await expect(call("checks.measure")).rejects.toThrow(/choose a check standard/);
  await expect(call("checks.set", { load: "brick" })).rejects.toThrow(/brick/);
  await expect(call("checks.set", { limit: 0 })).rejects.toThrow(/above zero/);
  await call("checks.set", { load: LOAD });
  const { readings } = await call("checks.measure");
  await close();
  writeFileSync(join(projectFolder, readings.replace(".csv", ".check.json")), "{");

  const station = await testStation({ projectFolder });
  const notices = [];
  station.subscribe(({ message }) => message && notices.push(message));
  await station.call("checks.open");
  expect(notices).toEqual([expect.stringMatching(/check\.json.*That check is left out/)]);
  expect(station.state.checks.due).toMatch(/not been measured/);
});
