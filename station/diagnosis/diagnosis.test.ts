import { expect, test } from "vitest";
import { DEGREE } from "../../core/units.ts";
import { wiredStation } from "../../testing/rig.ts";
import { openWizard } from "../../testing/wizard.ts";
import { leadingCause } from "../../core/diagnosis/wording.ts";

async function examined(faults) {
  const { call } = await openWizard({ points: 51 });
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
  expect(await health()).toBe("Bench has changed");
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
