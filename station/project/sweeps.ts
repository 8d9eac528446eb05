// The device's sweeps in a project: `sweeps/ID.csv` holds the readings, and `sweeps/ID.json` how they were taken.
import { z } from "zod";
import { ignoreWarnings, InputError } from "../../core/errors.ts";
import { parseJson } from "../../core/formats/json.ts";
import { MOST } from "../../core/traces/display.ts";
import { VERDICTS } from "../../core/traces/verdict.ts";
import { describeIssue } from "../ground/complaints.ts";
import { errorCode, isFile, listFiles } from "../ground/disk.ts";
import { parseFile } from "../ground/inputs.ts";
import { detectorPath, isWhole, journalPath, type Reader } from "./journal.ts";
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

const lasting = { clearedBy: z.int().optional(), isEarlier: z.boolean().optional() };

const faultSchema = z.union([
  z.object({
    kind: z.enum(["no-signal", "polarity", "stuck", "reversed", "misfit", "level", "standards"]),
    ...lasting,
  }),
  z.object({ kind: z.literal("stops"), from: z.int(), to: z.int(), ...lasting }),
  z.object({ kind: z.literal("dead"), detectors: z.array(z.string().max(40)), ...lasting }),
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
  /** The user's name for it. A sweep that has one is deleted only on its own. */
  label: sweepLabel.default(""),
  description: z.string().max(1000),
  simulated: z.boolean(),
  bench: benchSchema,
  sweep: sweepShape,
  /** The embedded simulator's preset, and what was on its port. */
  simulation: z.object({ preset: z.string().max(60), load: z.string().max(300) }).optional(),
  /** `Acquired.noise`, or null where it is unknown. A further entry stands for a second detector. */
  noise: z.array(z.number().min(0).nullable()).min(1).max(8),
  /** The unit that it measured, and what the limits made of it then. */
  serial: z.string().max(200).optional(),
  verdict: z.enum(VERDICTS).optional(),
  verdictLabel: z.string().max(20).optional(),
  /** All the settings that decided its outcome, as it was begun. */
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
  const names = await listFiles(project.path(SWEEPS_FOLDER)).catch((error: unknown) => {
    if (error instanceof InputError && errorCode(error.cause) === "ENOENT") return [];
    throw error;
  });
  const sweeps = new Map<string, string[]>();
  for (const name of names.sort().reverse()) {
    const [id] = name.split(".");
    if (sweepId.safeParse(id).success) sweeps.set(id, [...(sweeps.get(id) ?? []), name]);
  }
  return sweeps;
}

/**
 * The file with a detector's readings. A journal is removed only once its final copy is safe, so one that holds all
 * `points` rows is the sweep, whatever became of the copy.
 */
export async function findReadings(
  project: StoredProject,
  id: string,
  points: number,
  reader: Reader = "channels",
): Promise<{ path: string; whole: boolean }> {
  const [copy, journal] = [detectorPath, journalPath].map((pathOf) => project.path(pathOf(readingsPath(id), reader)));
  if ((await isFile(journal)) && (await isWhole(journal, points))) return { path: journal, whole: true };
  return (await isFile(copy)) ? { path: copy, whole: true } : { path: journal, whole: false };
}

export function readRecord(project: StoredProject, id: string): Promise<SweepRecord> {
  return parseFile(project.path(`${SWEEPS_FOLDER}/${id}.json`), ignoreWarnings, (text) => {
    const parsed = recordSchema.safeParse(parseJson(text));
    if (!parsed.success) throw new InputError(describeIssue(parsed.error));
    return parsed.data;
  });
}

export function writeRecord(project: Project, id: string, record: SweepRecord): Promise<void> {
  return project.writeFile(`${SWEEPS_FOLDER}/${id}.json`, `${JSON.stringify(record, null, 2)}\n`);
}

export async function deleteSweep(project: Project, files: readonly string[]): Promise<void> {
  // The record goes last, so readings are never left without it.
  for (const name of files.toSorted((a, b) => Number(a.endsWith(".json")) - Number(b.endsWith(".json")))) {
    await project.removeFile(`${SWEEPS_FOLDER}/${name}`);
  }
}

/** Deletes the sweeps of these kinds but for the newest `spared`. One with a label, or whose record is damaged, stays. */
export async function thinSweeps(project: Project, kinds: readonly SweepKind[], spared: number): Promise<number> {
  const candidates = [...(await storedSweeps(project))].filter(([id]) => kinds.includes(kindOf(id)));
  let deleted = 0;
  for (const [id, files] of candidates.slice(spared)) {
    if ((await readRecord(project, id).catch(() => undefined))?.label !== "") continue;
    await deleteSweep(project, files);
    deleted++;
  }
  return deleted;
}

/** The first release stamped a unit a moment before its sweep. */
export const STAMP_SLACK_MS = 2000;
