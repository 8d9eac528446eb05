import { cp, readFile, rm, stat, truncate } from "node:fs/promises";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Quality } from "../../../core/estimation/index.ts";
import { positionOf } from "../../../core/imaging/scan.ts";
import { fitMaterial } from "../../../core/materials/material.ts";
import { parseBacking, parseLayer } from "../../../core/materials/stack.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { panelFacts } from "../../../drivers/simulation/panels.ts";
import { scratchFolder } from "../../../testing/files.ts";
import { freshHome, smallProject, testStation } from "../../../testing/projects.ts";
import { defectErrors, storedScan, worstPixel } from "../../../testing/scans.ts";

const SMALL = { from: { x: 0.023, y: 0.025 }, to: { x: 0.047, y: 0.037 } };

async function embedded(scan = SMALL) {
  const folder = smallProject();
  const station = await testStation({ projectFolder: folder });
  await station.call("scan.set", scan);
  return { folder, station };
}

/** Takes a scan, and presses Stop once so many pixels are on disk. */
async function stopAt(station, pixels) {
  const unsubscribe = station.subscribe(({ patch }) => {
    if (patch?.scans?.list[0]?.done !== pixels) return;
    unsubscribe();
    void station.call("bench.stop");
  });
  await expect(station.call("scan.take")).rejects.toThrow(/stopped/);
  return station.state.scans.list[0];
}

test.for(["x-band", "w-band", "six-port"])("the %s bench's panel shows each defect where it is", async (preset) => {
  const { folder, station } = await embedded({});
  await station.call("simulation.setPreset", preset);
  await station.call("scan.simulate", "defects");
  expect(await station.call("scan.plan")).toMatchObject({ warnings: [], untimed: "sweeps" });
  const loaded = await storedScan(await station.call("scan.take"), folder);
  expect(loaded.record).toMatchObject({ name: "Scan 1", simulated: true });
  expect(loaded.header.join("\n")).toMatch(/Data: SIMULATED[^]*Drift: .* corrected from 2 visits/);
  expect(loaded.scan.quality.filter(Boolean)).toHaveLength(0);
  for (const { pixels, resolutions } of defectErrors(loaded, preset)) {
    expect(pixels).toBeLessThan(1);
    expect(resolutions).toBeLessThan(0.25);
  }
  expect(station.state.bench.rf).toBe("off");
});

test("a sweep of one reading, which is mostly switching on, does not set the predicted time", async () => {
  const { station } = await embedded();
  await station.call("simulation.setPreset", "six-port");
  await station.call("scan.simulate", "defects");
  const planAfterSweepOf = async (points) => {
    await station.call("project.setSweep", { points });
    await station.call("measure.single");
    await station.call("project.setSweep", { points: 1 });
    return station.call("scan.plan");
  };
  expect(await planAfterSweepOf(1)).toMatchObject({ untimed: "frequencies" });
  const { seconds } = await planAfterSweepOf(5);
  expect(seconds).toBeGreaterThan(0);
  expect((await planAfterSweepOf(1)).seconds).toBe(seconds);
});

test("a line across the coated panel gives its thickness, within the uncertainty that each pixel carries", async () => {
  const { folder, station } = await embedded({});
  await station.call("scan.simulate", "coating");
  await station.call("scan.set", { from: { x: 0.072, y: 0.024 }, to: { x: 0.072, y: 0.054 }, step: 0.015 });
  const loaded = await storedScan(await station.call("scan.take"), folder);
  expect([loaded.scan.x.count, loaded.scan.y.count]).toEqual([1, 3]);
  const [{ thickness, permittivity }] = station.state.project.settings.material.layers;
  for (const pixel of [0, 1, 2]) {
    const sweeps = [{ trace: await loaded.pixel(pixel), backing: parseBacking("short") }];
    const layers = [parseLayer(`${thickness}:${permittivity}`)];
    const [found] = fitMaterial({ fixture: "probe", guide: parseGuide("WR-90"), layers, sweeps }).layers;
    const { x, y } = positionOf(loaded.scan, pixel);
    const truth = panelFacts("x-band").coating.thicknessAt(x, y);
    expect(Math.abs(found.thickness - truth)).toBeLessThan(3 * found.uncertainty.thickness);
    expect(found.uncertainty.thickness).toBeLessThan(0.2 * truth);
  }
});

test("a scan that was killed in mid-write goes on in a moved project, and takes no pixel twice", async () => {
  const { folder, station } = await embedded();
  await station.call("simulation.setFaults", { noiseFactor: 0 });
  const { id, done } = await stopAt(station, 7);
  await station.close();
  const moved = join(scratchFolder(), "moved");
  await cp(folder, moved, { recursive: true });
  const file = (name) => join(moved, "scans", id, name);
  const readings = await readFile(file("readings.f64"));
  // The last visit's Γ is torn, and its readings are whole.
  await truncate(file("gamma.f32"), (await stat(file("gamma.f32"))).size - 9);

  const again = await testStation({ projectFolder: moved });
  expect(again.state.scans.list).toMatchObject([{ id, done: done - 1, stale: undefined }]);
  await again.call("scan.resume", id);
  const loaded = await storedScan(id, moved);
  expect([loaded.done, loaded.drift.visits]).toEqual([15, 3]);
  expect(worstPixel(loaded.scan)).toBeLessThan(0.001);
  const after = await readFile(file("readings.f64"));
  expect(after.subarray(0, readings.length)).toEqual(readings);
  expect(after.length).toBe((15 + 3) * 8 * (5 + 5 * 11));
  await expect(again.call("scan.resume", id)).rejects.toThrow("Scan 1 has nothing left to take");
});

test.for([
  ["project.setSweep", { powerDbm: -3 }, { powerDbm: 0 }, "the source power has changed"],
  ["project.setSweep", { points: 7 }, { points: 5 }, "the sweep has changed"],
  ["scan.set", { panel: "coating" }, { panel: "defects" }, "the simulated panel has changed"],
])("it refuses to go on after %s %j, until that is set back", async ([request, change, back, reason]) => {
  const { station } = await embedded();
  const { id } = await stopAt(station, 3);
  await station.call(request, change);
  expect(station.state.scans.list[0].stale).toBe(reason);
  await expect(station.call("scan.resume", id)).rejects.toThrow(`Scan 1 cannot go on, as ${reason}`);
  await station.call(request, back);
  // The next scan's corners are no part of it.
  await station.call("scan.set", { to: { x: 0.1, y: 0.1 } });
  await station.call("scan.resume", id);
  expect(station.state.scans.list[0].done).toBe(15);
});

test("one whose readings are gone does not go on, and keeps its pixels", async () => {
  const { folder, station } = await embedded();
  const { id, done } = await stopAt(station, 3);
  await rm(join(folder, "scans", id, "readings.f64"));
  await expect(station.call("scan.resume", id)).rejects.toThrow(/readings.f64: the readings are missing/);
  expect((await storedScan(id, folder)).done).toBe(done);
});

test("nothing else has the bench or changes its settings meanwhile, and Save As keeps the scan", async () => {
  freshHome();
  const { station } = await embedded({ to: { x: 0.19, y: 0.19 } });
  const taking = station.call("scan.take").catch((error) => error);
  await vi.waitUntil(() => station.state.scans.list[0]?.done > 0, 60_000);
  const { id } = station.state.scans.list[0];
  for (const [name, params] of [["measure.single"], ["scan.take"], ["stage.home"], ["project.setSweep", { points: 3 }]])
    await expect(station.call(name, params)).rejects.toThrow(/a measurement is under way/);
  await expect(station.call("scan.delete", id)).rejects.toThrow(/being taken/);
  await station.call("bench.stop");
  expect([(await taking).name, station.state.scans.taking]).toEqual(["Stopped", undefined]);
  const { list } = station.state.scans;
  await station.call("project.saveAs", { name: "Copy" });
  await vi.waitFor(() => expect(station.state.scans.list).toEqual(list), 60_000);
  await station.call("scan.delete", id);
  expect(station.state.scans.list).toEqual([]);
});

test("the pixels of a bench that does not respond are flagged, and the user is told once", async () => {
  const { folder, station } = await embedded();
  await station.call("simulation.setFaults", { stuckShifter: true });
  const notices = [];
  station.subscribe(({ message }) => message?.startsWith("At pixel") && notices.push(message));
  const { scan, warnings } = await storedScan(await station.call("scan.take"), folder);
  expect(scan.quality.includes(Quality.good)).toBe(false);
  expect([notices.length, warnings]).toEqual([1, [expect.stringMatching(/drift was not corrected at 5/)]]);
});

test.for([
  [{ step: 1e-5 }, /2,401 by 1,201 pixels at 5 frequencies is too large/],
  [{ to: { x: 0.3, y: 0.03 } }, /X = 299 mm is outside the stage's travel, which is 0 to 200 mm/],
  [{ to: SMALL.from }, /less than a step apart/],
])("%j is refused before anything moves", async ([change, message]) => {
  const { station } = await embedded({ ...SMALL, ...change });
  expect((await station.call("scan.plan")).problem).toMatch(message);
  await expect(station.call("scan.take")).rejects.toThrow(message);
  expect([station.state.scans.list, station.state.bench.stage]).toEqual([[], undefined]);
});
