// Wherever a check stops the user, there is a way to continue.
import { expect, test } from "vitest";
import { leadingCause } from "../../../core/diagnosis/wording.ts";
import { rmsError, shim } from "../../../testing/forward.ts";
import { messages, openWizard } from "../../../testing/wizard.ts";

test.each([21, 12])("a plate over the whole band serves a sweep of %i points from 9 to 10 GHz", async (points) => {
  const w = await openWizard({ points: 43 });
  await w.call("simulation.connect", "shim:6.1mm");
  await w.call("standards.measure", "short");
  await w.call("project.setSweep", { startHz: 9.03e9, stopHz: 10e9, points });
  const gamma = await w.measure();
  expect((await w.call("station.state")).measure.calibration.mode).toBe("fit");
  expect(rmsError(gamma, shim(gamma.frequencies, 6.1e-3))).toBeLessThan(0.02);
});

test("the first step says what the UHF bench will need, and its kit has an open", async () => {
  const w = await openWizard({ preset: "uhf" });
  expect(messages(await w.call("wizard.view", "bench"))).toMatch(
    /a match and a sliding short with 300 mm of travel.*the Detector step takes a match and a calibrated attenuator/s,
  );
  expect((await w.wizard()).kit).toContainEqual({ load: "open" });
});

test("a plate that a changed line makes read as a shim can be used, and the line is then diagnosed", async () => {
  const w = await openWizard({ points: 21 });
  await w.call("simulation.setFaults", { lineLength: -5.6e-3 });
  const outcome = await w.take({ kind: "standard", load: "short" });
  expect(messages(outcome)).toMatch(/^fail: wrong load.*use it anyway/);
  await w.call("wizard.useAnyway");
  const diagnosis = await w.call("diagnosis.examine");
  expect(leadingCause(diagnosis)).toBe("line-length");
  expect(diagnosis.findings[0].value).toBeCloseTo(-5.6e-3, 4);

  // The Standards step names the standard that a finding is of, whichever was measured last.
  await w.take({ kind: "standard", load: "match" });
  const { findings } = await w.call("wizard.view", "standards");
  expect(findings.filter(({ message }) => /wrong load/i.test(message))).toMatchObject([
    { message: expect.stringMatching(/^short: /) },
  ]);
});

test("a connection that is used anyway counts as done, and the system can be made", async () => {
  const w = await openWizard();
  await w.call("wizard.setRoute", "vna");
  for (const pair of ["p1p2", "p1p3"]) await w.take({ kind: "vna", pair });
  const job = { kind: "vna", pair: "p2p3" };
  expect((await w.take(job, "swapped")).used).toBe(false);
  expect(await w.call("wizard.useAnyway")).toEqual(job);
  expect((await w.wizard()).route.map(({ level }) => level)).toEqual(["pass", "pass", "warning"]);
  expect((await w.call("wizard.makeSystem", "vna")).used).toBe(false);
  await w.call("wizard.useAnyway");
  expect((await w.wizard()).steps.system).toMatchObject({ level: "fail", note: "From a VNA" });
});

test("a slide's run with a position that was used anyway can be ended with the positions so far", async () => {
  const w = await openWizard({ points: 7 });
  await w.call("simulation.connect", "shim:6.1mm");
  await w.take({ kind: "power", load: "match" });
  for (const index of [0, 1, 2, 3]) await w.take({ kind: "slide", index });
  await expect(w.call("wizard.makeSystem", "slide")).rejects.toThrow(/too few positions/);
  for (const index of [4, 5]) await w.take({ kind: "slide", index });
  expect((await w.take({ kind: "slide", index: 6 }, "backwards")).used).toBe(false);
  await w.call("wizard.useAnyway");
  expect((await w.call("wizard.makeSystem", "slide")).used).toBe(true);
  const gamma = await w.measure();
  expect(rmsError(gamma, shim(gamma.frequencies, 6.1e-3))).toBeLessThan(0.02);
});
