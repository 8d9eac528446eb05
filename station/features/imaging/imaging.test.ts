import { expect, test } from "vitest";
import { STOPPED } from "../../../core/errors.ts";
import { X_BAND } from "../../../testing/forward.ts";
import { filledLine } from "../../../testing/layers.ts";
import { smallProject, testStation } from "../../../testing/projects.ts";
import { rayScan, scanCsv, scanFiles, scanRows } from "../../../testing/ray-scan.ts";

const VOID = { x: 0.018, y: 0.0144, depth: 0.02 };
const SCAN = rayScan({ columns: 21, rows: 17, reflectors: [{ ...VOID, size: 0.03 }] });
const NEAR_VOID = {
  x: expect.closeTo(VOID.x, 3),
  y: expect.closeTo(VOID.y, 3),
  depth: expect.closeTo(VOID.depth, 2.7),
};
const uploads = (files) =>
  Object.entries(files).map(([name, text]) => ({ name, bytes: new TextEncoder().encode(text) }));

async function withScan(files, projectFolder = smallProject()) {
  const station = await testStation({ projectFolder });
  const open = (files) => station.call("imaging.open", { files: uploads(files), positionUnit: "" });
  return { ...station, projectFolder, open, id: await open(files) };
}

test("a folder of Touchstone files is kept under its name, and its saved table opens as the same scan", async () => {
  const { call, state, open, id } = await withScan(scanFiles(SCAN, (x, y) => `Lot <7>/x${x}_y${y}.s1p`));
  expect(state.scans.list).toMatchObject([{ name: "Lot <7>", done: 21 * 17 }]);
  const { image, warnings } = await call("imaging.focus", id);
  expect([image.peaks, warnings]).toMatchObject([[NEAR_VOID], [expect.stringMatching(/taken as mm/)]]);

  const { name, content } = await call("imaging.saveScan", id);
  expect(name).toBe("Lot-7-scan.csv");
  expect((await call("imaging.focus", await open({ [name]: content }))).image.peaks).toMatchObject([NEAR_VOID]);
});

test("focusing is cancelled by Cancel, by Stop and by a newer request", async () => {
  const { call, id } = await withScan({ "scan.csv": scanCsv(scanRows(SCAN)) });
  for (const ending of [["imaging.cancel", "focus"], ["bench.stop"], ["imaging.focus", id]]) {
    const outcome = call("imaging.focus", id).catch(({ message }) => message);
    await call(...ending);
    expect(await outcome).toBe(STOPPED);
  }
});

test("a scan is not taken for one trace", async () => {
  const { call } = await testStation({ projectFolder: smallProject() });
  await expect(call("display.addOverlay", uploads({ "scan.csv": scanCsv(scanRows(SCAN)) })[0])).rejects.toThrow(
    /this is a scan/,
  );
});

test("a map of thickness outlasts a restart, and gives no verdict once its limit has changed", async () => {
  const rows = [3, 2, 3.2].flatMap((mm, i) =>
    Array.from(X_BAND(11), (hertz) => [2 * i, 0, hertz, ...Object.values(filledLine([[mm, 4.3, 0.02]], -1)(hertz))]),
  );
  const first = await withScan({ "coating.csv": scanCsv(rows) });
  const { id, projectFolder } = first;
  const limits = (min) => [{ layer: 0, quantity: "thickness", min, max: null }];
  await first.call("material.set", {
    layers: [{ thickness: "fit", permittivity: "4.3-0.086j" }],
    limits: limits(1e-3),
  });
  // A look at the focused image does not end it.
  const mapping = first.call("imaging.mapThickness", id);
  await first.call("imaging.focus", id).catch(() => {});
  await mapping;
  await first.close();

  const { call } = await testStation({ projectFolder });
  expect((await call("imaging.thickness", id)).judged.label).toBe("PASS");
  const { content } = await call("imaging.saveThickness", { id, ending: "csv" });
  expect(content.split("\n").slice(1, 3)).toEqual([
    expect.stringMatching(/at least 1 mm/),
    expect.stringMatching(/^2,0,(2\.00|1\.99).*,PASS/),
  ]);

  await call("material.set", { limits: limits(2.5e-3) });
  const outdated = await call("imaging.thickness", id);
  expect([outdated.judged, outdated.pixels[1].verdict, outdated.stale]).toEqual([
    undefined,
    undefined,
    expect.stringMatching(/limits/),
  ]);
  await expect(call("imaging.saveThickness", { id, ending: "csv" })).rejects.toThrow(/press Map thickness/);
  await call("imaging.mapThickness", id);
  expect((await call("imaging.thickness", id)).judged.label).toBe("FAIL");
});
