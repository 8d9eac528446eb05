import { expect, onTestFinished, test, vi } from "vitest";
import { virtualClock } from "./clock.ts";

test.for([
  [undefined, 2000],
  ["10", 200],
  ["-1", 2000],
  ["fast", 2000],
])("with STANDWAVE_SIMULATION_SPEED=%s, two simulated seconds take %i ms", async ([factor, ms]) => {
  vi.stubEnv("STANDWAVE_SIMULATION_SPEED", factor);
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs());
  const [clock, start] = [virtualClock(1), performance.now()];
  await Promise.all([clock.sleep(2), vi.runAllTimersAsync()]);
  expect(clock.now()).toBe(2);
  expect(Math.abs(performance.now() - start - ms)).toBeLessThanOrEqual(1);
});
