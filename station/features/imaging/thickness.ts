// A scan's map of thickness. It is slow to fit, so it is kept beside the scan, with what it was fitted for.
import * as z from "zod";
import { InputError } from "../../../core/errors.ts";
import { scanOrigin } from "../../../core/formats/scan/origin.ts";
import { PixelState, pixelStates } from "../../../core/imaging/scan.ts";
import { thicknessMap } from "../../../core/imaging/thickness.ts";
import { describeLimit } from "../../../core/materials/limits.ts";
import { parseBacking, parseLayer } from "../../../core/materials/stack.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { writeScanReport } from "../../../core/report/scan.ts";
import { VERDICTS } from "../../../core/traces/verdict.ts";
import { PROGRAM } from "../../../core/version.ts";
import { isFile } from "../../ground/disk.ts";
import { reportScript } from "../../ground/report-script.ts";
import type { Download } from "../../ground/request.ts";
import { readJsonFile } from "../../project/json-file.ts";
import { loadScan } from "../../project/scans/load.ts";
import { readScanRecord, scanPath, type ScanRecord } from "../../project/scans/record.ts";
import { layerTexts } from "../../project/schema/material.ts";
import type { ComputationScope, StoredProject } from "../../project/stored.ts";
import { describe, fileName } from "./described.ts";

export const thicknessPath = (id: string): string => scanPath(id, "thickness.json");

const verdict = z.enum(VERDICTS);
const length = z.number().nullable();
const storedSchema = z.object({
  /** The lines of `sampleLines`, and how many of the scan's pixels had been measured. */
  sample: z.array(z.string()),
  done: z.int(),
  layer: z.int().min(0),
  pixels: z.array(z.object({ thickness: length, uncertainty: length, verdict: verdict.optional() })),
  judged: z.object({ verdict, label: z.string(), reason: z.string() }).optional(),
  warnings: z.array(z.string()),
});
type StoredThickness = z.output<typeof storedSchema>;

const guideOf = ({ settings }: StoredProject, record: ScanRecord): string => record.guide ?? settings.bench.guide;

/** All that decides the fit and the verdict, besides the scan. */
function sampleLines(project: StoredProject, record: ScanRecord): string[] {
  const { fixture, backing, limits } = project.settings.material;
  return [
    `Sample: ${fixture} in ${guideOf(project, record)}; ${layerTexts(project.settings.material).join(", ")}; backed by ${backing}`,
    ...(limits.length > 0 ? [`Limits: ${limits.map(describeLimit).join("; ")}`] : []),
  ];
}

export async function fittedThickness(project: ComputationScope, id: string): Promise<StoredThickness> {
  const loaded = await loadScan(project, id);
  const { scan, record, done } = loaded;
  const { fixture, backing, limits } = project.settings.material;
  const [guide, layers] = [parseGuide(guideOf(project, record)), layerTexts(project.settings.material).map(parseLayer)];
  const states = pixelStates(scan);
  const map = await thicknessMap(
    scan,
    async (pixel) => (states[pixel] === PixelState.missing ? undefined : loaded.pixel(pixel)),
    { fixture, guide, layers, backing: parseBacking(backing), limits },
    project.progress,
  );
  const warnings = [...describe(project, loaded).warnings, ...map.warnings];
  return { ...map, warnings, sample: sampleLines(project, record), done };
}

/** The stored map. If it is outdated, `stale` says why, and the verdicts are withheld. */
export async function storedThickness(
  project: StoredProject,
  id: string,
  done: number | undefined,
): Promise<(StoredThickness & { id: string; stale?: string }) | undefined> {
  const path = project.path(thicknessPath(id));
  if (!(await isFile(path))) return undefined;
  const [stored, record] = await Promise.all([readJsonFile(path, storedSchema), readScanRecord(project, id)]);
  if (stored.pixels.length !== record.x.count * record.y.count)
    throw new InputError(`${path} is not of this scan; map the thickness again`);
  const changed = String(stored.sample) !== String(sampleLines(project, record));
  const stale = changed
    ? "the sample or its limits have changed"
    : stored.done !== done
      ? "more pixels have been measured"
      : undefined;
  if (!stale) return { ...stored, id };
  const pixels = stored.pixels.map(({ thickness, uncertainty }) => ({ thickness, uncertainty }));
  return { ...stored, id, stale, pixels, judged: undefined };
}

export async function thicknessFile(project: StoredProject, id: string, ending: "csv" | "html"): Promise<Download> {
  const loaded = await loadScan(project, id);
  const thickness = await storedThickness(project, id, loaded.done);
  if (!thickness || thickness.stale)
    throw new InputError(`${thickness?.stale ?? "there is no map yet"}; press Map thickness`);
  const described = describe(project, loaded);
  const { name: title, scan: raster, simulated } = described;
  const [origin, warnings] = [scanOrigin(described, thickness.sample), thickness.warnings];
  const content =
    ending === "html"
      ? writeScanReport(
          { title, raster, origin, simulated, warnings, thickness, program: PROGRAM },
          await reportScript(),
        )
      : (await import("../../../core/formats/scan/write.ts")).writeThicknessTable(raster, thickness, [
          ...origin,
          ...warnings,
        ]);
  return { name: fileName(described, "thickness", ending), content };
}
