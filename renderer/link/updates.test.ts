import { expect, onTestFinished, test, vi } from "vitest";
import { useNotices } from "./notices.ts";
import { follow } from "./updates.ts";

test("an error outlasts the next sweep of a Run, and goes once a new task makes progress", async () => {
  vi.stubGlobal("requestAnimationFrame", (paint) => paint());
  vi.stubGlobal("cancelAnimationFrame", () => {});
  onTestFinished(() => vi.unstubAllGlobals());
  const project = { problems: [], settings: { sweep: { points: 1 } } };
  const update = (done, ...notices) => ({
    state: { project, bench: { dangers: [], activity: done === undefined ? undefined : { done, total: 9 } } },
    notices,
  });
  const updates = [
    update(3),
    update(5, { level: "error", message: "refused" }),
    ...[0, 2, undefined, 0, 1].map((done) => update(done)),
  ];
  const shown = [];
  await follow({
    request() {
      shown.push(useNotices.getState().notices.filter(({ message }) => message === "refused").length);
      return { ok: updates.length > 0, value: updates.shift() };
    },
  });
  expect(shown).toEqual([0, 0, 1, 1, 1, 1, 1, 0]);
});
