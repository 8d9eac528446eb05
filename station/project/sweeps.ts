// The device's sweeps in a project: `sweeps/ID.csv` holds the readings, and `sweeps/ID.json` how they were taken.
import * as z from "zod";
import { MOST } from "../../core/traces/display.ts";
import { VERDICTS } from "../../core/traces/verdict.ts";
import { isFile, listFilesIfAny } from "../ground/disk.ts";
import { detectorPath, isJournalComplete, journalPath, type JournalKind } from "./journal.ts";
import { readJsonFile, toJson } from "./json-file.ts";
import type { Project } from "./project.ts";
import { basisSchema } from "./schema/basis.ts";
import { benchSchema, sweepShape } from "./schema/settings.ts";
import type { StoredProject } from "./stored.ts";

const SWEEPS_FOLDER = "sweeps";

/** Such as `2026-03-01-141502-250-single`: the time in UTC, to the millisecond, so that names sort by age. */
export const sweepId = z
  .string()
  .regex(/^\d{4}-\d\d-\d\d-\d{6}-\d{3}-(single|run|simulated-run)$/, "this is no stored sweep");

export const sweepLabel = z.string().trim().max(200);

const persistence = { clearedBy: z.int().optional(), isEarlier: z.boolean().optional() };

const faultSchema = z.union([
  z.object({
    kind: z.enum(["no-signal", "polarity", "stuck", "reversed", "misfit", "level", "standards"]),
    ...persistence,
  }),
  z.object({ kind: z.literal("stops"), from: z.int(), to: z.int(), ...persistence }),
  z.object({ kind: z.literal("dead"), detectors: z.array(z.string().max(40)), ...persistence }),
]);

/** JSON has null for a noise that could not be estimated. */
const noise = z.number().optional().catch(undefined);

/** The bench's condition in the sweep before, and the relative noise of its first healthy one. */
export const carriedSchema = z.object({
  fault: faultSchema.optional(),
  badState: z.int().min(0).optional(),
  responded: z.boolean(),
  shownNoise: noise,
  usualNoise: noise,
});

export type Carried = z.output<typeof carriedSchema>;

const recordSchema = z.object({
  takenAt: z.iso.datetime(),
  /** The user's name for it. A labelled sweep is never deleted automatically or in bulk. */
  label: sweepLabel.default(""),
  description: z.string().max(1000),
  simulated: z.boolean(),
  bench: benchSchema,
  sweep: sweepShape,
  /** The embedded simulator's preset, and what was on its port. */
  simulation: z.object({ preset: z.string().max(60), load: z.string().max(300) }).optional(),
  /** `Acquired.noise`, or null where it is unknown. A second entry means that the sweep had a second detector. */
  noise: z.array(z.number().min(0).nullable()).min(1).max(8),
  /** The unit that it measured, and its verdict at the time. */
  serial: z.string().max(200).optional(),
  verdict: z.enum(VERDICTS).optional(),
  verdictLabel: z.string().max(20).optional(),
  /** All the settings that its verdict depends on, as they were when it began. */
  basis: basisSchema.optional(),
  before: carriedSchema.optional(),
  /** The earlier sweeps that its result was averaged with. */
  averagedWith: z.array(sweepId).max(MOST.sweeps).optional(),
});

export type SweepRecord = z.output<typeof recordSchema>;

export type SweepKind = "single" | "run" | "simulated-run";

export function idOf(takenAt: string, kind: SweepKind): string {
  return `${takenAt.slice(0, 23).replace(/[T.]/g, "-").replaceAll(":", "")}-${kind}`;
}

export function kindOf(id: string): SweepKind {
  return id.slice("2026-03-01-141502-250-".length) as SweepKind;
}

export function readingsPath(id: string): string {
  return `${SWEEPS_FOLDER}/${id}.csv`;
}

/** Each stored sweep's files, the newest sweep first. */
export async function storedSweeps(project: StoredProject): Promise<Map<string, string[]>> {
  const names = await listFilesIfAny(project.path(SWEEPS_FOLDER));
  const sweeps = new Map<string, string[]>();
  for (const name of names.sort().reverse()) {
    const [id] = name.split(".");
    if (sweepId.safeParse(id).success) sweeps.set(id, [...(sweeps.get(id) ?? []), name]);
  }
  return sweeps;
}

/**
 * The file with a detector's readings. A journal is deleted only once the final CSV is safely written. So a journal
 * that has all `points` rows is preferred, since the final CSV may be missing or torn.
 */
export async function findReadings(
  project: StoredProject,
  id: string,
  points: number,
  reader: JournalKind = "channels",
): Promise<{ path: string; whole: boolean }> {
  const [copy, journal] = [detectorPath, journalPath].map((pathOf) => project.path(pathOf(readingsPath(id), reader)));
  if ((await isFile(journal)) && (await isJournalComplete(journal, points))) return { path: journal, whole: true };
  return (await isFile(copy)) ? { path: copy, whole: true } : { path: journal, whole: false };
}

export function readRecord(project: StoredProject, id: string): Promise<SweepRecord> {
  return readJsonFile(project.path(`${SWEEPS_FOLDER}/${id}.json`), recordSchema);
}

export function writeRecord(project: Project, id: string, record: SweepRecord): Promise<void> {
  return project.writeFile(`${SWEEPS_FOLDER}/${id}.json`, toJson(record));
}

export async function deleteSweep(project: Project, files: readonly string[]): Promise<void> {
  // The record goes last, so readings are never left without it.
  for (const name of files.toSorted((a, b) => Number(a.endsWith(".json")) - Number(b.endsWith(".json")))) {
    await project.removeFile(`${SWEEPS_FOLDER}/${name}`);
  }
}

/**
 * Deletes the sweeps of these kinds, except the newest `keep`, and any with a label or a damaged record. Returns how
 * many.
 */
export async function pruneSweeps(project: Project, kinds: readonly SweepKind[], keep: number): Promise<number> {
  const candidates = [...(await storedSweeps(project))].filter(([id]) => kinds.includes(kindOf(id)));
  let deleted = 0;
  for (const [id, files] of candidates.slice(keep)) {
    if ((await readRecord(project, id).catch(() => undefined))?.label !== "") continue;
    await deleteSweep(project, files);
    deleted++;
  }
  return deleted;
}

/** The first release gave a unit a time stamp up to this long before its sweep's. */
export const STAMP_SLACK_MS = 2000;
