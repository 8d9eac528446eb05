// Sweeps whose every reading is on disk as it is taken, and which can go on after a kill or Stop.
import { createHash } from "node:crypto";
import type { Readings } from "../../core/detector/readings.ts";
import { writeReadings } from "../../core/formats/readings/write.ts";
import {
  detectorPath,
  type JournalIdentity,
  Journal,
  journalPath,
  type JournalKind,
  readJournal,
} from "../project/journal.ts";
import type { Project } from "../project/project.ts";
import type { BenchUnits } from "./outline.ts";
import type { BenchRun } from "./run.ts";
import { type Acquired, axesOf, nothingAcquired, sweep, type SweepHooks, type SweepPlan } from "./sweep.ts";

export interface RecordingTarget {
  /** The readings CSV, inside the project. What is there stays until the sweep is whole. */
  path: string;
  /** What is on the bench, such as `standard shim:9mm`. Readings taken for one purpose never continue another. */
  purpose: string;
}

/** The readings of an unfinished sweep, and how many steps they cover. */
export type PartialSweep = NonNullable<SweepHooks["earlier"]>;

/**
 * One journal for each kind of detector. The channels' journal is written last and deleted first, so if it is complete,
 * all are.
 */
function journalsOf(
  project: Project,
  plan: SweepPlan,
  { path, purpose }: RecordingTarget,
  { readings, second }: Acquired,
) {
  const { frequencies, controls, averages, powerDbm } = plan;
  const fingerprint = createHash("sha256")
    .update(JSON.stringify([project.settings.bench.kind, purpose, controls, averages, powerDbm]))
    .update(frequencies)
    .digest("hex")
    .slice(0, 16);
  const readers: [JournalKind, Readings | undefined][] = [
    ["second", second],
    ["reference", readings.reference],
    ["channels", readings],
  ];
  return readers.flatMap(([reader, own]) => {
    const { channels = 1 } = own ?? {};
    const identity: JournalIdentity = { fingerprint, axes: axesOf(plan, channels) };
    return own ? { path: journalPath(path, reader), identity, readings: own, channels } : [];
  });
}

/** One sweep on its way to disk: journals, which become plain readings files when it is whole. */
export class Recording {
  private readonly journals: { path: string; channels: number; file: Journal }[] = [];

  private constructor(
    private readonly project: Project,
    private readonly path: string,
    private readonly acquired: Acquired,
  ) {}

  static async start(
    project: Project,
    plan: SweepPlan,
    target: RecordingTarget,
    { acquired, steps }: PartialSweep,
  ): Promise<Recording> {
    const recording = new Recording(project, target.path, acquired);
    try {
      for (const { path, identity, readings, channels } of journalsOf(project, plan, target, acquired)) {
        const file = await Journal.start(project, path, identity, readings, steps * channels);
        recording.journals.push({ path, channels, file });
      }
    } catch (error) {
      await recording.close();
      throw error;
    }
    return recording;
  }

  extendTo(steps: number): void {
    for (const { file, channels } of this.journals) file.extendTo(steps * channels);
  }

  async finish(): Promise<void> {
    const { project, path, acquired } = this;
    const journals = this.journals.toReversed();
    await this.close();
    if (acquired.second) await project.writeFile(detectorPath(path, "second"), writeReadings(acquired.second));
    await project.writeFile(path, writeReadings(acquired.readings));
    for (const journal of journals) await project.removeFile(journal.path);
  }

  /** Leaves the journals as they are, to go on from. */
  async close(): Promise<void> {
    await Promise.all(this.journals.splice(0).map(({ file }) => file.close()));
  }
}

/** Reads an interrupted sweep of this plan and purpose, up to the last step that every detector finished. */
export async function readUnfinished(
  project: Project,
  plan: SweepPlan,
  target: RecordingTarget,
  units: BenchUnits,
): Promise<PartialSweep | undefined> {
  const acquired = nothingAcquired(plan, units);
  let steps = Infinity;
  for (const { path, identity, readings, channels } of journalsOf(project, plan, target, acquired)) {
    const count = await readJournal(project.path(path), identity, readings);
    if (count === undefined) return undefined;
    steps = Math.min(steps, Math.floor(count / channels));
  }
  return { acquired, steps };
}

/**
 * `sweep`, recorded. With `resume` it goes on from an interrupted sweep of the same plan and purpose, if there is one:
 * ask for that only when the user says that the bench is still connected as it was.
 */
export async function recordSweep(
  project: Project,
  run: BenchRun,
  plan: SweepPlan,
  target: RecordingTarget & { resume: boolean },
  hooks: Omit<SweepHooks, "earlier"> = {},
): Promise<Acquired> {
  const earlier = (target.resume && (await readUnfinished(project, plan, target, run.units))) || {
    acquired: nothingAcquired(plan, run.units),
    steps: 0,
  };
  const recording = await Recording.start(project, plan, target, earlier);
  try {
    const acquired = await sweep(run, plan, {
      ...hooks,
      earlier,
      onStep(steps, ...rest) {
        recording.extendTo(steps);
        return hooks.onStep?.(steps, ...rest);
      },
    });
    await recording.finish();
    return acquired;
  } finally {
    await recording.close();
  }
}
