import fc from "fast-check";
import { expect, test } from "vitest";
import { smallProject, testStation } from "../../../testing/projects.ts";

test("any run of changes, undos and redos ends where a plain list of them would", async () => {
  const { call, state } = await testStation({ projectFolder: smallProject() });
  const change = (number) =>
    [
      () => call("display.set", { markers: [{ hertz: 9e9 + number }] }),
      () => call("display.set", { limits: [{ maxDb: -number }] }),
      () => call("project.setSweep", { averages: 1 + (number % 999) }),
    ][number % 3]();
  const [steps, shown] = [[state.project.settings], { at: 0, changes: 0 }];
  const moves = fc.array(fc.constantFrom("change", "undo", "undo", "redo"), { maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(moves, async (moves) => {
      for (const move of moves) {
        if (move === "change") {
          await change(++shown.changes);
          steps.splice(++shown.at, Infinity, state.project.settings);
        } else {
          await call(`edit.${move}`);
          shown.at = Math.max(0, Math.min(steps.length - 1, shown.at + (move === "undo" ? -1 : 1)));
        }
        expect(state.project.settings).toEqual(steps[shown.at]);
        expect([Boolean(state.undo.undo), Boolean(state.undo.redo)]).toEqual([
          shown.at > 0,
          shown.at < steps.length - 1,
        ]);
      }
    }),
    { numRuns: 12 },
  );
});

test("a removed memory trace comes back whole, and nothing is undone across a change of bench", async () => {
  const { call, state } = await testStation({ projectFolder: smallProject() });
  await call("measure.single");
  await call("display.memorize");
  await call("display.set", { overlays: [] });
  expect(state.undo.undo).toBe("the traces");
  await call("edit.undo");
  expect((await call("display.overlays")).overlays[0].trace.re).toHaveLength(5);
  await call("simulation.setPreset", "ka-band");
  expect(state.undo).toEqual({});
});
