import { basename } from "node:path";
import { z } from "zod";
import { InputError, messageOf } from "../../../core/errors.ts";
import { sameGrid } from "../../../core/network/grid.ts";
import { readTextFile } from "../../ground/disk.ts";
import { type Download, noParams, request } from "../../ground/request.ts";
import { type ProjectSettings, sweepFrequencies, type SweepSettings } from "../../project/schema/settings.ts";
import {
  deleteSweep,
  findReadings,
  kindOf,
  readRecord,
  storedSweeps,
  sweepId,
  type SweepKind,
  sweepLabel,
  type SweepRecord,
  thinSweeps,
  writeRecord,
} from "../../project/sweeps.ts";
import type { Services } from "../services.ts";
import { openChannels } from "./computations.ts";

export interface StoredSweep {
  id: string;
  kind: SweepKind;
  /** Absent if it cannot be read. */
  record?: SweepRecord;
  /** Why it cannot be recalled. */
  problem?: string;
}

const UNFINISHED = "it was stopped before the end";

export function sweepRequests({
  project,
  bench,
  live,
  recorder,
  maths,
}: Pick<Services, "project" | "bench" | "live" | "recorder" | "maths">) {
  const describe = async (id: string): Promise<StoredSweep> => {
    try {
      const record = await readRecord(project, id);
      const problem = (await findReadings(project, id, record.sweep.points)).whole
        ? misfit(record, project.settings)
        : UNFINISHED;
      return { id, kind: kindOf(id), record, problem };
    } catch (error) {
      return { id, kind: kindOf(id), problem: messageOf(error) };
    }
  };

  const setGrid = ({ startHz, stopHz, points }: SweepSettings): Promise<void> =>
    project.updateView(({ sweep }) => void Object.assign(sweep, { startHz, stopHz, points }));

  const recall = async (id: string): Promise<void> => {
    const { record, problem } = await describe(id);
    if (!record || problem) throw new InputError(`this sweep cannot be recalled: ${problem}`);
    const channels = await maths.run(openChannels, [id, record]);
    const { takenAt, description, simulated, sweep } = record;
    const before = project.settings.sweep;
    const moves = !sameGrid(sweepFrequencies(before), sweepFrequencies(sweep));
    await bench.halt();
    // The source's power is left as the user set it.
    if (moves) await setGrid(sweep);
    const { settings } = project;
    const simulation = { ...settings.simulation, load: record.simulation?.load ?? settings.simulation.load };
    try {
      await live.recall({
        takenAt,
        settings: { ...settings, sweep, simulation },
        bench: { description, simulated },
        channels,
      });
    } catch (error) {
      if (moves) await setGrid(before);
      throw error;
    }
  };

  return {
    /** `count` of the stored sweeps from `first` on, the newest first, less the one under way. */
    "sweeps.list": request(
      z.strictObject({ first: z.int().min(0), count: z.int().min(1).max(200) }),
      async ({ first, count }) => {
        const ids = [...(await storedSweeps(project)).keys()].filter((id) => id !== recorder.current);
        return { total: ids.length, sweeps: await Promise.all(ids.slice(first, first + count).map(describe)) };
      },
    ),

    /** Stops the bench, moves the sweep to these frequencies, and shows Γ under the correction now in force. */
    "sweeps.recall": request(sweepId, recall),

    "sweeps.readings": request(sweepId, async (id): Promise<Download> => {
      const record = await readRecord(project, id).catch(() => undefined);
      const { path } = await findReadings(project, id, record?.sweep.points ?? NaN);
      return { name: basename(path), content: await readTextFile(path) };
    }),

    "sweeps.setLabel": request(z.strictObject({ id: sweepId, label: sweepLabel }), async ({ id, label }) =>
      writeRecord(project, id, { ...(await readRecord(project, id)), label }),
    ),

    "sweeps.delete": request(sweepId, async (id) => {
      if (id === recorder.current) throw new InputError("this sweep is being taken; press Stop first");
      await deleteSweep(project, (await storedSweeps(project)).get(id) ?? []);
    }),

    /** Stops the bench, and deletes every continuous sweep that has no label. Answers with how many. */
    "sweeps.deleteContinuous": request(noParams, async () => {
      await bench.halt();
      return thinSweeps(project, ["run", "simulated-run"], 0);
    }),
  };
}

/** Why the project's characterization says nothing about these readings. */
function misfit({ bench, simulation }: SweepRecord, now: Readonly<ProjectSettings>): string | undefined {
  if (bench.kind !== now.bench.kind || (simulation && simulation.preset !== now.simulation.preset)) {
    return "it was taken on another bench";
  }
  return String(bench.states) === String(now.bench.states) ? undefined : "it was taken with other shifter states";
}
