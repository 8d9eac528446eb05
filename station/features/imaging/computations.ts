// The computations on a stored scan: its maps, its focused image and its files.
import { InputError, onceEach } from "../../../core/errors.ts";
import type { ScanOptions } from "../../../core/formats/scan/positions.ts";
import { frequencyMap, type MapQuantity } from "../../../core/imaging/maps.ts";
import { usualGeometry } from "../../../core/imaging/sampling.ts";
import { pixelCount } from "../../../core/imaging/scan.ts";
import { describeFocus } from "../../../core/imaging/wording.ts";
import type { Download, Upload } from "../../ground/request.ts";
import { type LoadedScan, loadScan, packScan } from "../../project/scans/load.ts";
import { readScanRecord, scanPath } from "../../project/scans/record.ts";
import type { ComputationScope, StoredProject } from "../../project/stored.ts";
import { describe, fileName } from "./described.ts";

// The libraries for transforms and for files are loaded only by a thread that needs them.

export async function opened(_: StoredProject, files: Upload[], options: ScanOptions) {
  const { openScan } = await import("../../ground/scan-files.ts");
  const warnings: string[] = [];
  const { scan, simulated } = await openScan(
    files,
    onceEach((message) => warnings.push(message)),
    options,
  );
  const name = files.length > 1 ? (/([^/]+)\/[^/]*$/.exec(files[0].name)?.[1] ?? "Touchstone files") : files[0].name;
  return {
    ...packScan(scan),
    name: name.slice(-200),
    simulated,
    header: [`Files: ${name}${files.length > 1 ? `, ${files.length} in all` : ""}`],
    warnings: warnings.slice(0, 100),
    geometry: usualGeometry(scan.frequencies),
  };
}

/** The scan that this thread loaded last. Its key includes `done`, so a scan that has grown is loaded again. */
let held: { key: string; loaded: Promise<LoadedScan> } | undefined;

async function holding(project: StoredProject, id: string, done: number): Promise<LoadedScan> {
  const key = JSON.stringify([project.path(scanPath(id)), done, (await readScanRecord(project, id)).name]);
  if (held?.key !== key) held = { key, loaded: loadScan(project, id) };
  held.loaded.catch(() => (held = undefined));
  return held.loaded;
}

export async function mapAt(project: StoredProject, id: string, done: number, wanted: number, quantity: MapQuantity) {
  const loaded = await holding(project, id, done);
  const { scan } = loaded;
  const point = Math.min(wanted, scan.frequencies.length - 1);
  const { origin, warnings } = describe(project, loaded);
  return { id, map: frequencyMap(scan, point, quantity), quantity, hertz: scan.frequencies[point], origin, warnings };
}

export async function traceAt(project: StoredProject, id: string, done: number, pixel: number) {
  const loaded = await holding(project, id, done);
  if (pixel >= pixelCount(loaded.scan)) throw new InputError("this scan has no such pixel");
  const { frequencies, re, im, quality } = await loaded.pixel(pixel);
  return { frequencies, re, im, quality };
}

async function focusOn(project: ComputationScope, id: string) {
  const [{ imageOf }, loaded] = await Promise.all([import("../../../core/imaging/image.ts"), loadScan(project, id)]);
  const { scan, record } = loaded;
  const described = describe(project, loaded);
  const settings = { ...record.geometry, background: record.background };
  const image = imageOf(scan, settings, (message) => described.warnings.push(message), project.progress);
  return { described, image };
}

export async function focused(project: ComputationScope, id: string) {
  const { described, image } = await focusOn(project, id);
  return { id, image, origin: [...described.origin, ...describeFocus(image)], warnings: described.warnings };
}

export async function focusedFile(
  project: ComputationScope,
  id: string,
  ending: "csv" | "npz" | "html",
): Promise<Download> {
  const [{ imageFile }, { described, image }] = await Promise.all([
    import("../../ground/image-files.ts"),
    focusOn(project, id),
  ]);
  return { name: fileName(described, "image", ending), content: await imageFile(described, image, ending) };
}

export async function scanFile(project: StoredProject, id: string): Promise<Download> {
  const { writeScanTable } = await import("../../../core/formats/scan/write.ts");
  const described = describe(project, await loadScan(project, id));
  const { scan, origin, warnings } = described;
  return { name: fileName(described, "scan", "csv"), content: writeScanTable(scan, [...origin, ...warnings]) };
}

export { fittedThickness, thicknessFile } from "./thickness.ts";
