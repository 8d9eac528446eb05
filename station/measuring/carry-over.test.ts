import { expect, test } from "vitest";
import { smallProject, testStation } from "../../testing/projects.ts";

const ONE_FREQUENCY = { startHz: 10.3e9, points: 1 };

async function bench() {
  const projectFolder = smallProject(({ sweep, display, simulation }) => {
    sweep.points = 21;
    simulation.load = "short";
    display.limits = [{ startHz: null, stopHz: null, minDb: null, maxDb: -10 }];
  });
  const station = await testStation({ projectFolder });
  const sweep = () => station.call("measure.single").then(() => station.state.measure.last);
  return { ...station, sweep };
}

test("a stuck shifter that a full sweep has shown is still reported at one frequency, and in a recall, until it is mended", async () => {
  const { call, state, sweep } = await bench();
  await call("simulation.setFaults", { livedIn: true, stuckShifter: true });
  expect((await sweep()).health.title).toBe("Shifter stuck");
  await call("project.setSweep", ONE_FREQUENCY);
  const { health, verdict } = await sweep();
  expect([health.title, verdict.label]).toEqual(["Shifter stuck", "CANNOT SAY"]);
  const [{ id, record }] = (await call("sweeps.list", { first: 0, count: 1 })).sweeps;
  expect(record).toMatchObject({ verdictLabel: "CANNOT SAY", before: { fault: { kind: "stuck" } } });

  await call("simulation.setFaults", {});
  expect((await sweep()).verdict.label).toBe("FAIL");
  await call("sweeps.recall", id);
  expect(state.measure.last).toMatchObject({ health, verdict });
});

test("a fault ends with its bench", async () => {
  const { call, sweep } = await bench();
  await call("simulation.setFaults", { stuckShifter: true });
  await sweep();
  await call("simulation.setPreset", "ka-band");
  await call("project.setSweep", { points: 5 });
  await sweep();
  expect((await call("sweeps.list", { first: 0, count: 1 })).sweeps[0].record.before).toBeUndefined();
});
