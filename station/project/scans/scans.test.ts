import { appendFile, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { ignoreWarnings } from "../../../core/errors.ts";
import { Quality } from "../../../core/estimation/index.ts";
import { emptyScan, setPixel } from "../../../core/imaging/scan.ts";
import { Project } from "../project.ts";
import { presetSettings } from "../schema/settings.ts";
import { loadScan, packScan } from "./load.ts";
import { readScanRecord, scanPath } from "./record.ts";
import { Scans, type ScansState } from "./scans.ts";
import { errorsRow, gammaRow, VisitKind, tablesOf } from "./visits.ts";

async function newProject() {
  const folder = await mkdtemp(join(tmpdir(), "scans-"));
  onTestFinished(() => rm(folder, { recursive: true }));
  const project = await Project.create(folder, presetSettings("x-band", "Scans"));
  const listed = async (): Promise<ScansState> => {
    let state!: ScansState;
    await new Scans(project, (next) => (state = next), ignoreWarnings).settled();
    return state;
  };
  return { project, listed, scans: new Scans(project, () => {}, ignoreWarnings) };
}

const geometry = { standoff: 0, permittivity: 1, depth: 0.05 };
const raster = { x: { start: -0.01, step: 0.005, count: 3 }, y: { start: 0, step: 0.004, count: 2 } };
const frequencies = Float64Array.of(9e9, 10e9);

test("a scan from files comes back whole, with its gaps and its flags, and can be renamed and deleted", async () => {
  const { project, scans, listed } = await newProject();
  const scan = emptyScan(raster, frequencies);
  for (const pixel of [0, 1, 3, 4, 5]) {
    const quality = Uint8Array.of(0, pixel === 3 ? Quality.ambiguous : 0);
    setPixel(scan, pixel, {
      frequencies,
      re: Float64Array.of(pixel / 7, 0.1),
      im: Float64Array.of(-0.3, pixel),
      quality,
    });
  }
  const id = await scans.add({ name: "Foam", header: ["From foam.csv"], geometry, ...packScan(scan) });
  const loaded = await loadScan(project, id);
  expect(loaded).toMatchObject({ scan, done: 5, header: ["From foam.csv"] });
  expect((await loaded.pixel(3)).covariance).toBeUndefined();

  await scans.amend(id, { name: "Foam 2", geometry: { ...geometry, depth: 0.03 } });
  expect((await listed()).list).toMatchObject([{ id, name: "Foam 2", done: 5, geometry: { depth: 0.03 } }]);
  await writeFile(project.path(scanPath(id)), "{");
  expect(await listed()).toMatchObject({ list: [], damaged: [{ id }] });
  await scans.delete(id);
  expect(await listed()).toMatchObject({ list: [], damaged: [] });
});

test("drift is interpolated between good visits of the reference spot, and not across a homing", async () => {
  const { project, scans, listed } = await newProject();
  const stage = { basis: {}, referenceSeconds: 10, readings: [] };
  const id = await scans.add({
    name: "Drifting",
    header: [],
    geometry,
    ...raster,
    frequencies: [...frequencies],
    stage,
  });
  const tables = tablesOf(project, id, await readScanRecord(project, id));
  const [gamma, errors] = [await tables.gamma.extend(0), await tables.errors.extend(0)];
  // The bench drifts steadily, and comes back from a pause with a jump.
  const driftAt = (seconds: number): number => (seconds < 100 ? seconds / 1000 : -0.02);
  let done = 0;
  const visit = (kind: number, seconds: number, wrong = 0): void => {
    const pixel = kind === VisitKind.pixel ? done++ : 0;
    const re = 0.3 + pixel / 10 + driftAt(seconds);
    errors.add(errorsRow(Float64Array.of(1e-6, 0, 1e-6, 1e-6, 0, 1e-6), []));
    gamma.add(gammaRow({ kind, pixel, done, seconds }, { re: [re, re + wrong], im: [0, 0], quality: [0, wrong && 2] }));
  };
  visit(VisitKind.firstReference, 0);
  visit(VisitKind.pixel, 2);
  visit(VisitKind.pixel, 7);
  visit(VisitKind.reference, 10, 0.5);
  visit(VisitKind.pixel, 15);
  visit(VisitKind.reference, 20);
  visit(VisitKind.pixel, 20.001);
  visit(VisitKind.firstReference, 500);
  visit(VisitKind.pixel, 501);
  await Promise.all([gamma.close(), errors.close()]);
  // A power cut leaves a row of zeros and a torn one.
  await appendFile(tables.gamma.path, new Uint8Array(4 * tables.gamma.width + 5));

  const loaded = await loadScan(project, id);
  for (const plane of [0, 6])
    for (let pixel = 0; pixel < 5; pixel++) expect(loaded.scan.re[plane + pixel]).toBeCloseTo(0.3 + pixel / 10, 5);
  expect(loaded.drift).toMatchObject({ visits: 4, largest: expect.closeTo(0.02, 6), uncorrected: 0 });
  expect(loaded.header).toContain("Unfinished: 5 of 6 pixels");
  expect((await listed()).list[0].done).toBe(5);
  // The last pixel rests on its own reading and on two of the spot's.
  expect((await loaded.pixel(4)).covariance![2]).toBeCloseTo(3e-6, 9);
});
