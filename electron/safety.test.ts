// The built main process on simulated instruments. Whether RF is on is read from the simulated source itself.
import { expect, test, vi } from "vitest";
import { watchedSource } from "../testing/rig.ts";
import { eventually, loadShell, openWindow } from "../testing/shell.ts";

async function sweeping() {
  const rig = await watchedSource();
  const shell = await openWindow(await loadShell({ args: [".", "--project", rig.folder] }));
  await shell.connection.request("measure.run");
  await rig.untilRf(true);
  return { ...shell, rig, ended: () => eventually(() => expect(shell.stage.exited).toBe(true)) };
}

test.each([
  ["Windows logs off", ({ window }, event) => window.emit("query-session-end", event)],
  ["Linux or macOS shuts down", ({ powerMonitor }, event) => powerMonitor.emit("shutdown", event)],
])("when %s, it is held up until RF is off", async (_, happen) => {
  const shell = await sweeping();
  const preventDefault = vi.fn();
  happen(shell, { preventDefault });
  await shell.ended();
  expect([preventDefault.mock.calls.length, shell.rig.hardware.output, shell.stage.errors]).toEqual([1, false, []]);
});

test("a sweep keeps the computer awake, and a suspend ends it", async () => {
  const { rig, stage, powerMonitor } = await sweeping();
  expect(stage.blockers.size).toBe(1);
  powerMonitor.emit("suspend");
  await rig.untilRf(false);
  await eventually(() => expect(stage.blockers.size).toBe(0));
});

test("a crashed page ends the sweep and is reloaded, but not over and over", async () => {
  const { rig, window, stage } = await sweeping();
  window.webContents.emit("render-process-gone");
  window.webContents.emit("render-process-gone");
  await rig.untilRf(false);
  expect([window.reloads, stage.errors]).toEqual([1, [expect.stringMatching(/keeps crashing/)]]);
});

test("the user is told if RF cannot be switched off at quit", async () => {
  const { rig, app, stage, ended } = await sweeping();
  rig.source.deaf = true;
  app.quit();
  await ended();
  expect([rig.hardware.output, stage.errors]).toEqual([true, [expect.stringMatching(/switch the source off by hand/)]]);
});
