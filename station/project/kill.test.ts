import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ignoreWarnings } from "../../core/errors.ts";
import { seededRandom } from "../../core/math/random.ts";
import { bundleModules } from "../../scripts/bundle.mjs";
import { smallProject, testStation } from "../../testing/projects.ts";
import { openReadings } from "../ground/inputs.ts";

/** `npm run bench -- fuzz` sets FUZZ_RUNS, and so makes the long run. */
const KILLS = process.env.FUZZ_RUNS ? 50 : 8;
const MOST_KILLS = 80;

const built = mkdtempSync(join(tmpdir(), "standwave-test-"));
const busy = join(built, "busy-process.js");
beforeAll(() => {
  writeFileSync(join(built, "package.json"), '{ "type": "module" }');
  return bundleModules(["testing/busy-process.ts"], built);
});
afterAll(() => rmSync(built, { recursive: true }));

/** The project's name counts the busy process's rounds. A short is on the port, as air is slow to simulate. */
const busyProject = (sweep) =>
  smallProject((settings) => {
    settings.name = "1";
    settings.simulation.load = "short";
    Object.assign(settings.sweep, sweep);
  });

const linesOf = ({ stdout }) => stdout.split("\n").slice(0, -1).map(JSON.parse);

/** Reads the files as the command line does. */
async function expectOnDisk(folder, said) {
  const files = new Map();
  for (const { file, at, value } of said.filter((line) => line.file)) {
    const path = [".csv", ".unfinished.csv"].map((ending) => join(folder, file + ending)).find(existsSync);
    if (!files.has(file)) files.set(file, await openReadings(path, ignoreWarnings));
    expect(files.get(file).values[at], `${file}, reading ${at}`).toBe(value);
  }
}

test(`killed at ${KILLS} or more moments, the project opens at once with every finished reading and save`, async () => {
  const folder = busyProject({ points: 4, averages: 2 });
  const random = seededRandom(Number(process.env.FUZZ_SEED ?? 4));
  const said = [];
  // A kill in mid-save leaves a draft, and one in mid-sweep a journal. The run goes on until it has had both.
  const leftovers = new Set();
  const left = (ending) => [...leftovers].filter((name) => name.endsWith(ending)).length;
  const isCovered = () => left(".tmp") > 0 && left(".unfinished.csv") > 3;
  for (let kill = 0; kill < KILLS || (!isCovered() && kill < MOST_KILLS); kill++) {
    const moment = Math.floor(random.uniform() * 260);
    const child = spawnSync(process.execPath, [busy, folder, String(moment)], { encoding: "utf8" });
    const lines = linesOf(child);
    expect([child.stderr, lines.at(-1)?.error]).toEqual(["", undefined]);
    expect(readdirSync(folder).filter((name) => name.startsWith(".lock-"))).toHaveLength(1);
    said.push(...lines);
    for (const name of readdirSync(folder, { recursive: true })) leftovers.add(name);

    const station = await testStation({ projectFolder: folder });
    const saved = said.findLast((line) => line.round)?.round ?? 1;
    expect(Number(station.state.project.settings.name)).toBeGreaterThanOrEqual(saved);
    expect(station.state.project.problems).toEqual([]);
    const { sweeps } = await station.call("sweeps.list", { first: 0, count: 200 });
    expect(sweeps.filter(({ record }) => !record)).toEqual([]);
    await station.close();
    await expectOnDisk(folder, lines);
  }

  // No later run lost an earlier one's readings, or took one of them again.
  await expectOnDisk(folder, said);
  const readings = said.filter((line) => line.file).map(({ file, at }) => `${file} ${at}`);
  expect(new Set(readings).size).toBe(readings.length);
  expect(isCovered()).toBe(true);
}, 600_000);

/** A limit on the size of files, in blocks of 512 bytes, fails a write part way as a full disk does. */
function withRoomFor(blocks, ...command) {
  const script = `ulimit -f ${blocks}; exec "$@"`;
  return linesOf(spawnSync("sh", ["-c", script, "sh", process.execPath, busy, ...command], { encoding: "utf8" }));
}

test.skipIf(process.platform === "win32").each([
  ["at the first byte", 0],
  ["in the middle of a sweep", 4],
])("a disk that fills %s stops the sweep with RF off, and the sweep goes on once there is room", async (_, blocks) => {
  const folder = busyProject({ points: 21 });
  const settings = readFileSync(join(folder, "project.json"), "utf8");
  const said = withRoomFor(blocks, folder);
  expect(said.pop()).toEqual({ error: expect.stringContaining("make room"), rf: "off" });
  expect(said.length > 50).toBe(blocks > 0);
  expect(readFileSync(join(folder, "project.json"), "utf8")).toBe(settings);
  expect(readdirSync(join(folder, "steps"))).toEqual(blocks > 0 ? ["1.unfinished.csv"] : []);
  if (blocks > 0) expect(readFileSync(join(folder, "steps/1.unfinished.csv"), "utf8")).toMatch(/[,\n]$/);

  const resumed = linesOf(spawnSync(process.execPath, [busy, folder, "300"], { encoding: "utf8" }));
  expect(resumed[0]).toMatchObject({ file: "steps/1", at: said.length });
  expect(existsSync(join(folder, "steps/1.csv"))).toBe(true);
  await expectOnDisk(folder, [...said, ...resumed]);
});

test.skipIf(process.platform === "win32")("a disk that fills during a save keeps the earlier project.json", () => {
  const folder = busyProject({ points: 1 });
  const settings = readFileSync(join(folder, "project.json"), "utf8");
  expect(withRoomFor(1, folder).at(-1).error).toMatch(/project\.json: .*make room/);
  expect(readFileSync(join(folder, "project.json"), "utf8")).toBe(settings);
});
