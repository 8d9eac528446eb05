// Stored sweeps, brought back to the screen.
import { InputError, messageOf } from "../../../core/errors.ts";
import { sameGrid } from "../../../core/network/grid.ts";
import { setGrid } from "../../../core/network/segments.ts";
import { averageSweeps } from "../../measuring/averaging.ts";
import type { TakenSweep } from "../../measuring/sweep-result.ts";
import { CHANGES } from "../../project/aspects.ts";
import { type Aspects, changedAspects } from "../../project/dependencies.ts";
import { type ProjectSettings, sweepFrequencies, type SweepSettings } from "../../project/schema/settings.ts";
import type { StoredProject } from "../../project/stored.ts";
import {
  findReadings,
  kindOf,
  readRecord,
  storedSweeps,
  type SweepKind,
  type SweepRecord,
} from "../../project/sweeps.ts";
import type { Services } from "../services.ts";
import { openAcquired } from "./computations.ts";

export interface StoredSweep {
  id: string;
  kind: SweepKind;
  /** Absent if it cannot be read. */
  record?: SweepRecord;
  /** Why it cannot be recalled. */
  problem?: string;
}

export type RecallServices = Pick<Services, "project" | "kept" | "bench" | "live" | "maths">;

const ROLES: Aspects = ["source", "shifter", "detector"];
const UNFINISHED = "it was stopped before the end";
/** How far back a project that opens looks for a sweep to show. */
const LOOKED_AT = 20;

export async function describeSweep(project: StoredProject, id: string): Promise<StoredSweep> {
  try {
    const record = await readRecord(project, id);
    const { whole } = await findReadings(project, id, record.sweep.points);
    return { id, kind: kindOf(id), record, problem: whole ? whyIncompatible(record, project.settings) : UNFINISHED };
  } catch (error) {
    return { id, kind: kindOf(id), problem: messageOf(error) };
  }
}

/** Why the project's characterization does not apply to these readings, if it does not. */
function whyIncompatible(
  { bench, simulation, basis }: SweepRecord,
  now: Readonly<ProjectSettings>,
): string | undefined {
  if (bench.kind !== now.bench.kind || (simulation && simulation.preset !== now.simulation.preset))
    return CHANGES.bench;
  const replaced = changedAspects(now, basis).find((aspect) => ROLES.includes(aspect));
  if (replaced) return `it was taken with another ${replaced}`;
  if (bench.channels !== now.bench.channels || bench.reference !== now.bench.reference)
    return "it was taken with other channels";
  return String(bench.states) === String(now.bench.states) ? undefined : "it was taken with other shifter states";
}

const onGrid = (a: SweepSettings, b: SweepSettings): boolean => sameGrid(sweepFrequencies(a), sweepFrequencies(b));

/** Opens a stored sweep, and averages it again with those of its companion sweeps that still exist. */
async function openSweep(
  { project, maths }: RecallServices,
  id: string,
  record: SweepRecord,
): Promise<Omit<TakenSweep, "request">> {
  const { takenAt, description, simulated, sweep, serial, before, averagedWith = [] } = record;
  const sweeps = [];
  for (const earlier of averagedWith) {
    const other = await describeSweep(project, earlier);
    if (other.record && !other.problem) sweeps.push(await maths.run(openAcquired, [earlier, other.record]));
  }
  sweeps.push(await maths.run(openAcquired, [id, record]));
  const { settings } = project;
  const simulation = { ...settings.simulation, load: record.simulation?.load ?? settings.simulation.load };
  return {
    takenAt,
    serial,
    before,
    recalled: true,
    settings: { ...settings, sweep, simulation },
    bench: { description, simulated },
    acquired: averageSweeps(sweeps),
    sweeps: sweeps.length,
  };
}

/** `serial` is for a sweep whose own record has none. */
export async function recall(services: RecallServices, id: string, serial?: string): Promise<void> {
  const { project, bench, live } = services;
  const moveTo = (grid: SweepSettings): Promise<void> => project.updateView(({ sweep }) => setGrid(sweep, grid));

  const { record, problem } = await describeSweep(project, id);
  if (!record || problem) throw new InputError(`this sweep cannot be recalled: ${problem}`);
  const taken = await openSweep(services, id, { serial, ...record });
  const before = project.settings.sweep;
  const moves = !onGrid(before, record.sweep);
  await bench.halt();
  // The source's power is left as the user set it.
  if (moves) await moveTo(record.sweep);
  try {
    await live.recall(taken);
    await live.closeFiles();
  } catch (error) {
    if (moves) await moveTo(before);
    throw error;
  }
  await services.kept.set("heldTrace", { recalled: id, serial });
}

/**
 * Shows the sweep that was recalled, or else the newest whole one of the present frequencies. It changes no setting,
 * and shows nothing if there is already a sweep or an opened file.
 */
export async function showLatest(services: RecallServices): Promise<SweepKind | undefined> {
  const { project, live } = services;
  const { opened } = project;
  if (project.settings.opened) return undefined;
  try {
    const ids = [...(await storedSweeps(project)).keys()];
    const held = (await services.kept.get("heldTrace"))?.value;
    for (const id of [...ids.filter((id) => id === held?.recalled), ...ids.slice(0, LOOKED_AT)]) {
      const { kind, record, problem } = await describeSweep(project, id);
      if (!record || problem || !onGrid(record.sweep, project.settings.sweep)) continue;
      const taken = await openSweep(services, id, {
        serial: id === held?.recalled ? held.serial : undefined,
        ...record,
      });
      if (project.opened === opened && !live.latest && onGrid(record.sweep, project.settings.sweep))
        await live.recall(taken);
      return kind;
    }
  } catch (error) {
    // The project opens all the same, and Recall names the cause.
    if (!(error instanceof InputError)) throw error;
  }
  return undefined;
}
