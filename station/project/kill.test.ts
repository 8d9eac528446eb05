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

const built = mkdtempSync(join(tmpdir(), "standwave-test-"));
const busy = join(built, "busy-process.js");
beforeAll(() => {
  writeFileSync(join(built, "package.json"), '{ "type": "module" }');
  return bundleModules(["testing/busy-process.ts"], built);
});
afterAll(() => rmSync(built, { recursive: true }));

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

test("killed at 50 moments, the project opens at once with every finished reading and save", async () => {
  const folder = smallProject((settings) => {
    settings.name = "1";
    Object.assign(settings.sweep, { points: 4, averages: 2 });
  });
  const random = seededRandom(4);
  const said = [];
  for (let kill = 0; kill < 50; kill++) {
    const moment = Math.floor(random.uniform() * 260);
    const child = spawnSync(process.execPath, [busy, folder, String(moment)], { encoding: "utf8" });
    const lines = linesOf(child);
    expect([child.stderr, lines.at(-1)?.error]).toEqual(["", undefined]);
    expect(readdirSync(folder).filter((name) => name.startsWith(".lock-"))).toHaveLength(1);
    said.push(...lines);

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
  // The kills did fall in the middle of saves and of sweeps.
  const names = readdirSync(folder, { recursive: true });
  expect(names.filter((name) => name.endsWith(".tmp")).length).toBeGreaterThan(0);
  expect(names.filter((name) => name.endsWith(".unfinished.csv")).length).toBeGreaterThan(3);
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
  const folder = smallProject((settings) => {
    settings.name = "1";
    settings.sweep.points = 21;
  });
  const settings = readFileSync(join(folder, "project.json"), "utf8");
  const said = withRoomFor(blocks, folder);
  expect(said.pop()).toEqual({ error: expect.stringContaining("make room"), rf: "off" });
  expect(said.length > 50).toBe(blocks > 0);
  expect(readFileSync(join(folder, "project.json"), "utf8")).toBe(settings);
  expect(readdirSync(join(folder, "steps"))).toEqual(blocks > 0 ? ["1.unfinished.csv"] : []);
  if (blocks > 0) expect(readFileSync(join(folder, "steps/1.unfinished.csv"), "utf8")).toMatch(/[,\n]$/);

  const resumed = linesOf(spawnSync(process.execPath, [busy, folder, "400"], { encoding: "utf8" }));
  expect(resumed[0]).toMatchObject({ file: "steps/1", at: said.length });
  expect(existsSync(join(folder, "steps/1.csv"))).toBe(true);
  await expectOnDisk(folder, [...said, ...resumed]);
});

test.skipIf(process.platform === "win32")("a disk that fills during a save keeps the earlier project.json", () => {
  const folder = smallProject((settings) => {
    settings.name = "1";
    settings.sweep.points = 1;
  });
  const settings = readFileSync(join(folder, "project.json"), "utf8");
  expect(withRoomFor(1, folder).at(-1).error).toMatch(/project\.json: .*make room/);
  expect(readFileSync(join(folder, "project.json"), "utf8")).toBe(settings);
});
