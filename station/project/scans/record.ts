// A scan in a project: `scans/ID/scan.json` says what it is, and the files of visits.ts hold its values.
import * as z from "zod";
import { QUALITIES } from "../../../core/estimation/index.ts";
import { BACKGROUNDS } from "../../../core/imaging/background.ts";
import { checkScanSize } from "../../../core/imaging/scan.ts";
import { LIMITS } from "../../../core/limits.ts";
import { passes } from "../../ground/request.ts";
import { readJsonFile } from "../json-file.ts";
import { basisSchema } from "../schema/basis.ts";
import { geometrySchema } from "../schema/scan.ts";
import type { StoredProject } from "../stored.ts";

export const SCANS_FOLDER = "scans";

/** Such as `2026-03-01-141502-250`: the time in UTC, to the millisecond, so that names sort by age. */
export const scanId = z.string().regex(/^\d{4}-\d\d-\d\d-\d{6}-\d{3}$/, "this is no stored scan");

export const scanName = z.string().trim().min(1, "a scan needs a name").max(200);

const axis = z.object({ start: z.number(), step: z.number().min(0), count: z.int().min(1) });

export const recordSchema = z
  .object({
    name: scanName,
    takenAt: z.iso.datetime(),
    /** Undefined for a scan from files that do not say. */
    simulated: z.boolean().optional(),
    /** Where it came from, as the lines of a result's header. */
    header: z.array(z.string()).max(200),
    guide: z.string().max(60).optional(),
    referenceOhms: z.number().positive().default(50),
    x: axis,
    y: axis,
    frequencies: z.array(z.number().positive()).min(1).max(LIMITS.points),
    /** What to focus it with. */
    geometry: geometrySchema,
    background: z.enum(BACKGROUNDS).default("auto"),
    /** The warnings from reading its files. */
    warnings: z.array(z.string()).max(100).default([]),
    /** The name of each code of quality in its files. */
    qualities: z
      .array(z.string().max(60))
      .max(256)
      .default(QUALITIES.map(({ name }) => name)),
    /**
     * Present if the scan was taken on a stage, and not opened from files. Only such a scan has readings and
     * uncertainties, and can be resumed.
     */
    stage: z
      .object({
        basis: basisSchema,
        bothWays: z.boolean().default(true),
        /** The time between returns to the reference spot, which is the first pixel. Null for no returns. */
        referenceSeconds: z.number().positive().nullable(),
        /**
         * The layout of a visit in `readings.f64`: for each detector in order, its count of values at each frequency,
         * and their unit.
         */
        readings: z.array(z.object({ of: z.string().max(20), count: z.int().min(1), unit: z.string().max(10) })).max(3),
      })
      .optional(),
  })
  .superRefine(passes((record) => checkScanSize(record, record.frequencies.length)));

export type ScanRecord = z.output<typeof recordSchema>;
export type NewScanRecord = z.input<typeof recordSchema>;

export const scanPath = (id: string, file = "scan.json"): string => `${SCANS_FOLDER}/${id}/${file}`;

export function readScanRecord(project: StoredProject, id: string): Promise<ScanRecord> {
  return readJsonFile(project.path(scanPath(id)), recordSchema);
}
