import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, renameSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { scratchFolder } from "../../testing/files.ts";
import { contents, smallProject, testStation } from "../../testing/projects.ts";
import { ProjectLock } from "./lock.ts";

const locksIn = (folder) => readdirSync(folder).filter((name) => name.startsWith(".lock-"));

/** Leaves a lock in the folder as another owner would have, and returns its path. */
async function rivalLock(folder, rename) {
  const lock = new ProjectLock(folder);
  await lock.take();
  const [name] = locksIn(folder);
  renameSync(join(folder, name), join(folder, rename(name)));
  await lock.release();
  return join(folder, rename(name));
}

test("a second copy is refused until the first closes", async () => {
  const projectFolder = smallProject();
  const first = await testStation({ projectFolder });
  await expect(testStation({ projectFolder })).rejects.toThrow(/open in another Standwave \(process \d+\)/);
  await first.call("project.setSweep", { points: 7 });
  await first.close();
  expect(locksIn(projectFolder)).toEqual([]);
  expect((await testStation({ projectFolder })).state.project.settings.sweep.points).toBe(7);
});

test("of many that come together, never two get the lock", async () => {
  const round = async () => {
    const folder = scratchFolder();
    const locks = Array.from({ length: 5 }, () => new ProjectLock(folder));
    const results = await Promise.allSettled(locks.map((lock) => lock.take()));
    const winners = results.filter(({ status }) => status === "fulfilled").length;
    expect(winners).toBeLessThanOrEqual(1);
    expect(locksIn(folder)).toHaveLength(winners);
    await Promise.all(locks.map((lock) => lock.release()));
  };
  await Promise.all(Array.from({ length: 10 }, round));
});

test("another process holds the lock for as long as it lives", async () => {
  const projectFolder = smallProject();
  const child = spawn(process.execPath, ["-e", "process.stdin.resume()"]);
  onTestFinished(() => void child.kill());
  await rivalLock(projectFolder, (name) => name.replace(/\d+(-\w+)$/, `${child.pid}$1`));
  await expect(testStation({ projectFolder })).rejects.toThrow(`process ${child.pid}`);
  child.kill("SIGKILL");
  await once(child, "exit");
  await testStation({ projectFolder });
  expect(locksIn(projectFolder)).toHaveLength(1);
});

test("another computer holds the lock until it falls silent", async () => {
  const projectFolder = smallProject();
  const path = await rivalLock(projectFolder, (name) => name.replace(/^\.lock-\w+/, ".lock-00000000"));
  await expect(testStation({ projectFolder })).rejects.toThrow("on another computer");
  utimesSync(path, 0, 0);
  await testStation({ projectFolder });
});

test("a copy of an open project opens at once", async () => {
  const [original, copy] = [smallProject(), scratchFolder()];
  await testStation({ projectFolder: original });
  cpSync(original, copy, { recursive: true });
  expect((await testStation({ projectFolder: copy })).state.project.folder).toBe(copy);
});

test("a copy that was given up for dead writes nothing over its successor's work", async () => {
  const projectFolder = smallProject();
  const sleeper = await testStation({ projectFolder, chooseFolder: async () => projectFolder });
  utimesSync(join(projectFolder, locksIn(projectFolder)[0]), 0, 0);
  const successor = await testStation({ projectFolder });
  await successor.call("project.setSweep", { points: 9 });
  const saved = contents(projectFolder);

  await expect(sleeper.call("measure.single")).rejects.toThrow("open in another Standwave");
  await successor.close();
  await expect(sleeper.call("project.setSweep", { points: 3 })).rejects.toThrow("has changed this project");
  expect(contents(projectFolder)).toEqual(saved);
  await sleeper.call("project.open");
  await sleeper.call("project.setSweep", { averages: 2 });
  expect(sleeper.state.project.settings.sweep).toMatchObject({ points: 9, averages: 2 });
});
