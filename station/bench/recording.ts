// Sweeps whose every reading is on disk as it is taken, and which can go on after a kill or Stop.
import { createHash } from "node:crypto";
import { emptyReadings, type Readings, type ReadingUnit } from "../../core/detector/readings.ts";
import { writeReadings } from "../../core/formats/readings/write.ts";
import { detectorPath, type Identity, Journal, journalPath, placeOf, readJournal } from "../project/journal.ts";
import type { Project } from "../project/project.ts";
import type { BenchRun } from "./run.ts";
import { type Channel, sweep, type SweepHooks, type SweepPlan } from "./sweep.ts";

export interface RecordingTarget {
  /** The readings CSV, inside the project. What is there stays until the sweep is whole. */
  path: string;
  /** What is on the bench, such as `standard shim:9mm`. Readings taken for one purpose never continue another. */
  purpose: string;
}

function identityOf(project: Project, plan: SweepPlan, purpose: string): Identity {
  const { frequencies, controls, averages, powerDbm, byState } = plan;
  const mark = createHash("sha256")
    .update(JSON.stringify([project.settings.bench.kind, purpose, controls, averages, powerDbm]))
    .update(frequencies)
    .digest("hex")
    .slice(0, 16);
  return { mark, byState };
}

/** One sweep on its way to disk: a journal per detector, which become plain readings files when it is whole. */
export class Recording {
  private constructor(
    private readonly project: Project,
    private readonly path: string,
    private readonly journals: Journal[],
  ) {}

  /** `readings` has one entry per detector, of which the first `count` values are already taken. */
  static async start(
    project: Project,
    plan: SweepPlan,
    { path, purpose }: RecordingTarget,
    readings: readonly Readings[],
    count: number,
  ): Promise<Recording> {
    const recording = new Recording(project, path, []);
    const identity = identityOf(project, plan, purpose);
    try {
      for (const [i, each] of readings.entries()) {
        recording.journals.push(await Journal.start(project, journalPath(path, i), identity, each, count));
      }
    } catch (error) {
      await recording.close();
      throw error;
    }
    return recording;
  }

  add(point: number, state: number, channels: readonly Channel[]): void {
    channels.forEach(({ readings }, i) => this.journals[i].append(readings, point * readings.states + state));
  }

  async finish(channels: readonly Channel[]): Promise<void> {
    const { project, path } = this;
    await this.close();
    for (const [i, { readings }] of channels.entries()) {
      await project.writeFile(detectorPath(path, i), writeReadings(readings));
    }
    for (const i of channels.keys()) await project.removeFile(journalPath(path, i));
  }

  /** Leaves the journals as they are, to go on from. */
  async close(): Promise<void> {
    await Promise.all(this.journals.splice(0).map((journal) => journal.close()));
  }
}

/** The readings that every detector has from an interrupted sweep of this plan and purpose. */
export async function readUnfinished(
  project: Project,
  plan: SweepPlan,
  { path, purpose }: RecordingTarget,
  units: readonly ReadingUnit[],
): Promise<{ readings: Readings[]; count: number } | undefined> {
  const identity = identityOf(project, plan, purpose);
  const shape = { frequencies: plan.frequencies, states: plan.controls.length };
  const found = [];
  for (const [i, unit] of units.entries()) {
    const journal = await readJournal(project.path(journalPath(path, i)), identity, { ...shape, unit });
    if (!journal) return undefined;
    found.push(journal);
  }
  const count = Math.min(...found.map((journal) => journal.count));
  for (const { readings } of found)
    for (let turn = count; turn < readings.values.length; turn++)
      readings.values[placeOf(turn, shape, plan.byState)] = NaN;
  return { readings: found.map(({ readings }) => readings), count };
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
): Promise<Channel[]> {
  const units = run.bench.detectors.map(({ unit }) => unit);
  const { readings, count } = (target.resume && (await readUnfinished(project, plan, target, units))) || {
    readings: units.map((unit) => emptyReadings(plan.frequencies, plan.controls.length, unit)),
    count: 0,
  };
  const recording = await Recording.start(project, plan, target, readings, count);
  try {
    const channels = await sweep(run, plan, {
      ...hooks,
      earlier: readings,
      onReading(...reading) {
        recording.add(...reading);
        return hooks.onReading?.(...reading);
      },
    });
    await recording.finish(channels);
    return channels;
  } finally {
    await recording.close();
  }
}
