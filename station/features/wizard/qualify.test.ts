import { expect, test } from "vitest";
import { scratchFolder } from "../../../testing/files.ts";
import { messages, openWizard } from "../../../testing/wizard.ts";
import { presetSettings } from "../../project/schema/settings.ts";

const [MATCH, PLATE, REPEAT, WAIT] = [0, 2, 3, 4];

async function takeNext(w, part, count = 1, mistake = undefined) {
  for (let i = 0; i < count; i++) {
    const outcome = await w.take((await w.wizard()).qualifying.parts[part].next, mistake);
    expect(outcome.used, messages(outcome)).toBe(true);
  }
}

test("a qualification outlasts a restart, names a loose flange, goes into the budget, and goes stale", async () => {
  const projectFolder = scratchFolder({ "project.json": JSON.stringify(presetSettings("x-band", "Bench")) });
  const options = { points: 11, projectFolder };
  const first = await openWizard(options);
  await first.call("simulation.setFaults", { livedIn: true });
  await expect(takeNext(first, REPEAT)).rejects.toThrow(/reconnect it first/);
  await takeNext(first, MATCH, 2);
  await expect(first.call("wizard.qualify")).rejects.toThrow(/too few repeats/);
  await takeNext(first, MATCH, 3);
  await takeNext(first, PLATE, 2);
  await takeNext(first, PLATE, 1, "loose");
  await takeNext(first, PLATE, 4);
  await first.station.close();

  const w = await openWizard(options);
  await takeNext(w, REPEAT, 3);
  await takeNext(w, WAIT, 2);
  await w.call("wizard.qualify");
  expect(messages(await w.call("wizard.view", "qualify"))).toMatch(/plate 3 is a bad connection/);
  const { flangeStep, flangePhase, phaseDrift } = (await w.wizard()).qualifying.measured;
  // The simulated operator mates a flange to 0.0015 and 0.3°. Had it touched it in the repeats, its phase would be lost in those.
  expect(Math.abs(flangeStep.size - 58)).toBeLessThan(6);
  expect(Math.abs(Math.log(flangePhase.size / 0.33))).toBeLessThan(0.7);
  expect(flangePhase.degrees).toBeGreaterThan(2.5);
  expect(phaseDrift.size).toBeLessThan(0.5);

  const header = async () => (await w.measure(), (await w.call("export.result")).provenance.budget);
  expect(await header()).toContain(`measured on ${flangeStep.date}: flangeStep`);
  const step = async () => (await w.wizard()).steps.qualify;
  await w.call("project.setSweep", { startHz: 9e9, points: 7 });
  expect((await step()).level).toBe("warning");
  await w.call("project.setSweep", { startHz: 8.1e9 });
  expect(await step()).toEqual({ level: "stale", note: "the sweep reaches beyond the band that was qualified" });
  await w.call("project.setSweep", { startHz: 9e9, powerDbm: -3 });
  expect(await step()).toEqual({ level: "stale", note: "the source power has changed" });
  expect(await header()).not.toContain("measured on");
  await w.call("wizard.forgetQualification");
  expect((await step()).level).toBe("todo");
});

test.each(["six-port", "w-band"])("the %s bench is qualified", async (preset) => {
  const w = await openWizard({ points: 11, preset });
  await takeNext(w, MATCH, 6);
  await takeNext(w, PLATE, 6);
  const { measured, findings } = await w.call("wizard.view", "qualify");
  expect(findings).toEqual([]);
  expect(Math.abs(measured.flangeStep.size - 58)).toBeLessThan(6);
  expect(Math.abs(Math.log(measured.flangePhase.size / 0.33))).toBeLessThan(0.7);
});

test("a budget file is opened with what it says was measured, and a bad one changes nothing", async () => {
  const w = await openWizard({ points: 11 });
  const open = (budget) => w.call("wizard.openBudget", { name: "b.json", bytes: Buffer.from(JSON.stringify(budget)) });
  const header = async () => (await w.measure(), (await w.call("export.result")).provenance.budget);
  const flangePhase = { size: 0.88, degrees: 7, date: "2027-01-31", startHz: 8e9, stopHz: 13e9 };
  await open({ version: 2, turn: 1.5, flangePhase: 0.88, measured: { flangePhase } });
  await expect(open({ version: 3 })).rejects.toThrow(/b\.json.*later Standwave/);
  expect(await header()).toContain("own sizes; measured on 2027-01-31: flangePhase 0.88° (7 degrees of freedom)");
  await open({});
  expect(await header()).toMatch(/^ordinary(?!.*measured on)/);
});
