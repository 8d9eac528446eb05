import { expect, test } from "vitest";
import { DEGREE } from "../../../core/units.ts";
import { coverage, rmsError, shim } from "../../../testing/forward.ts";
import { wiredStation } from "../../../testing/rig.ts";
import { openWizard } from "../../../testing/wizard.ts";
import { leadingCause } from "../../../core/diagnosis/wording.ts";

async function examined(faults) {
  const { call } = await openWizard({ points: 21 });
  await call("simulation.setFaults", faults);
  for (const load of ["short", "air"]) await call("standards.measure", load);
  return call("diagnosis.examine");
}

test.each([
  [{ lineLength: 2.8e-3 }, "line-length", 2.8e-3, 3e-5],
  [{ detectorOffset: 0.4e-3 }, "detector-offset", 0.4e-3, 2e-5],
  [{ detectorSlope: 0.92 }, "detector-slope", 0.92, 0.004],
  [{ frequencyErrorPpm: 2000 }, "frequency-error", 2000, 100],
])("the simulated bench's %j is found", async (faults, cause, value, within) => {
  const diagnosis = await examined(faults);
  expect(leadingCause(diagnosis)).toBe(cause);
  expect(Math.abs(diagnosis.findings[0].value - value)).toBeLessThan(within);
});

test("so are its faults that no repair takes out, and a sound bench has none", async () => {
  expect((await examined({ repeatabilityDeg: 2 })).repeatability.value / DEGREE).toBeCloseTo(2, 0);
  expect((await examined({ badControl: 5.5 })).badState).toBe(5);
  expect(leadingCause(await examined({ sourceDriftDb: 0.5 }))).toBe("none");
});

test("the health light turns when the shifter stops repeating", async () => {
  const { call, measure } = await openWizard();
  const health = async () => (await measure(), (await call("station.state")).measure.last.health.title);
  await call("simulation.connect", "short");
  expect([await health(), await health()]).toEqual(["Healthy", "Healthy"]);
  await call("simulation.setFaults", { repeatabilityDeg: 2 });
  expect(await health()).toBe("Noisier");
});

test("a lived-in bench has drifted, a plate takes most of that out, and it may not count noise alone", async () => {
  const { call } = await openWizard({ points: 21 });
  await call("measure.setBudget", "none");
  await call("simulation.setFaults", { livedIn: true });
  await expect(call("measure.setBudget", "none")).rejects.toThrow(/only an ideal simulated bench/);
  const measured = async () => {
    await call("simulation.connect", "shim:6mm");
    await call("measure.single");
    const { gamma, provenance } = await call("export.result");
    const truth = shim(gamma.frequencies, 6e-3);
    expect(coverage(gamma, truth)).toBeGreaterThan(0.85);
    expect(provenance).toMatchObject({
      budget: expect.stringMatching(/^ordinary/),
      health: expect.stringMatching(/^Healthy/),
    });
    return { error: rmsError(gamma, truth), ...(await call("measure.breakdown", 10)) };
  };
  const before = await measured();
  expect(before).toMatchObject({
    rows: { 0: { label: "Drift of cables and shifter" } },
    advice: expect.stringMatching(/flat plate/),
  });
  await call("standards.measure", "short");
  const after = await measured();
  expect(after.error).toBeLessThan(0.4 * before.error);
  expect(after.advice).not.toMatch(/flat plate/);
  expect(leadingCause(await call("diagnosis.examine"))).toBe("drifted");
});

test("the light does not stay green when the RF is lost", async () => {
  const { call, measure } = await openWizard();
  await measure();
  await call("simulation.setFaults", { reversedDetector: true });
  await measure();
  expect((await call("station.state")).measure.last.health).toMatchObject({ level: "fail", title: "No RF?" });
  await call("measure.watchWave", 0);
  expect((await call("station.state")).waves).toEqual([{ point: 0 }]);
});

test("a second detector shows the first one's slope", async () => {
  const { station, hardware } = await wiredStation(
    { detector: "scpi-dmm", secondDetector: "scpi-power-meter" },
    { faults: { detectorSlope: 0.9 }, points: 5 },
  );
  hardware.load = { kind: "short" };
  await station.call("measure.single");
  expect((await station.call("diagnosis.compareDetectors")).exponent).toBeCloseTo(1 / 0.9, 2);
});

test("the thesis's bench with no isolators is good after three-term correction", async () => {
  const { call, measure } = await openWizard({ points: 21 });
  await call("simulation.setFaults", { noIsolators: true });
  for (const load of ["match", "short", "shim:9mm"]) await call("standards.measure", load);
  await call("measure.setCorrection", "three-term");
  await call("simulation.connect", "shim:5mm");
  const trace = await measure();
  expect([Math.max(...trace.quality), (await call("station.state")).measure.last.health.title]).toEqual([0, "Healthy"]);
  expect(rmsError(trace, shim(trace.frequencies, 5e-3))).toBeLessThan(0.025);
});
