import type { Readings } from "../../../core/detector/readings.ts";
import { InputError } from "../../../core/errors.ts";
import { sameGrid } from "../../../core/network/grid.ts";
import { outlineBench } from "../../bench/outline.ts";
import { pointsPlanned } from "../../bench/plan.ts";
import type { Acquired } from "../../bench/sweep.ts";
import { openReadings } from "../../ground/inputs.ts";
import type { JournalKind } from "../../project/journal.ts";
import { stateCount } from "../../project/schema/settings.ts";
import type { ComputationScope, StoredProject } from "../../project/stored.ts";
import { findReadings, kindOf, readRecord, type SweepRecord } from "../../project/sweeps.ts";
import { sweepSearch } from "./search.ts";

/** A stored sweep's readings. A second detector's are left out unless it has them all. */
export async function openAcquired(
  project: ComputationScope,
  id: string,
  { bench, sweep, noise }: SweepRecord,
): Promise<Acquired> {
  const { frequencies, averages } = pointsPlanned(sweep);
  const open = async (reader: JournalKind, states: number): Promise<Readings | undefined> => {
    const { path, whole } = await findReadings(project, id, sweep.points, reader);
    if (!whole && reader !== "channels") return undefined;
    const readings = await openReadings(path, project.warn);
    if (!sameGrid(readings.frequencies, frequencies) || readings.states !== states)
      throw new InputError(`${path}: its rows or columns have been changed; use standwave estimate on it`);
    return { ...readings, frequencies };
  };
  const readings = (await open("channels", stateCount(bench)))!;
  if (readings.unit !== outlineBench(project.settings).unit)
    throw new InputError(`this sweep is in ${readings.unit}, from another detector; assign that one to recall it`);
  // A journal does not record the averaging, the channel count or the reference detector's readings.
  if (typeof averages !== "number") readings.averages = averages;
  if (bench.channels > 1) readings.channels = bench.channels;
  if (bench.reference) readings.reference ??= await open("reference", bench.states.length);
  const second = noise.length > 1 ? await open("second", bench.states.length) : undefined;
  return { readings, noise: noise[0] ?? undefined, second };
}

/** Those of `ids` that have every word: in their label, serial number, verdict, load, kind or time. */
export async function searchSweeps(project: StoredProject, ids: readonly string[], search: string): Promise<string[]> {
  const matches = sweepSearch(search);
  const found = [];
  for (const id of ids) {
    const record = await readRecord(project, id).catch(() => undefined);
    const { label, serial, verdict, verdictLabel, simulation, takenAt } = record ?? {};
    // One whose record is damaged is listed by its id.
    const texts = [
      record ? "" : id,
      kindOf(id),
      label,
      serial,
      verdict,
      verdictLabel,
      simulation?.load.split("/").at(-1),
    ];
    if (matches(texts, takenAt)) found.push(id);
  }
  return found;
}
