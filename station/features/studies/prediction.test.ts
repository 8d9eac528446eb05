import { expect, test } from "vitest";
import { openWizard } from "../../../testing/wizard.ts";

const OWN = { from: "project", returnLossDb: 20, budget: "ordinary" };

test("a project's own figures come from its last sweep, which must show a working bench", async () => {
  const { call } = await openWizard();
  await expect(call("studies.predict", OWN)).rejects.toThrow(/press Single/);
  const after = async (faults) => {
    await call("simulation.setFaults", faults);
    await call("measure.single");
    return { ...(await call("studies.predict", OWN)), ...(await call("studies.ownBench", 10.3e9)) };
  };
  const [quiet, noisy] = [await after({}), await after({ noiseFactor: 10 })];
  expect(noisy.uncertainty).toBeGreaterThan(2 * quiet.uncertainty);
  expect(quiet.seconds).toBeGreaterThan(0);
  // 6 µV of noise on 3.4 mV, at 21 dB of coupling.
  expect(Math.abs(quiet.snr - 76)).toBeLessThan(2);
  expect(Math.abs(quiet.snr - noisy.snr - 20)).toBeLessThan(2);
  await expect(after({ stuckShifter: true })).rejects.toThrow(/does not show a working bench/);
});

test("a sweep of one reading predicts no time", async () => {
  const { call } = await openWizard({ preset: "six-port", points: 1 });
  await call("measure.single");
  expect(await call("studies.predict", OWN)).toMatchObject({ uncertainty: expect.any(Number), seconds: undefined });
});
