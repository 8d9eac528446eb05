// Keeps every sweep of the device in the project, reading by reading.
import { statfs } from "node:fs/promises";
import { InputError } from "../../core/errors.ts";
import { Recording } from "../bench/recording.ts";
import type { Channel, SweepPlan } from "../bench/sweep.ts";
import type { Project } from "../project/project.ts";
import {
  idOf,
  readingsPath,
  readRecord,
  type SweepKind,
  type SweepRecord,
  thinSweeps,
  writeRecord,
} from "../project/sweeps.ts";
import type { SweepObserver } from "./live.ts";
import type { TakenSweep } from "./sweep-result.ts";

/** A simulator can always give more, so only its latest continuous sweeps are kept. */
const SIMULATED_RUN_KEPT = 10;
/** Continuous sweeps of real instruments are all kept, so Run stops while the disk still has this much room. */
const RESERVE_BYTES = 500e6;

interface Underway {
  id: string;
  plan: SweepPlan;
  record: Omit<SweepRecord, "noise">;
  /** From the first reading on: a sweep that took none leaves no file. */
  recording?: Recording;
}

export class SweepRecorder implements SweepObserver {
  private underway: Underway | undefined;
  private closing: Promise<unknown> = Promise.resolve();
  private lastStart = 0;

  constructor(private readonly project: Project) {}

  /** The sweep that is being written, if any. */
  get current(): string | undefined {
    return this.underway?.id;
  }

  async onStart(
    plan: SweepPlan,
    mode: "run" | "single",
    { description, simulated }: TakenSweep["bench"],
  ): Promise<void> {
    await this.close();
    const { folder, settings } = this.project;
    if (folder === undefined) return;
    const kind: SweepKind = mode === "single" ? "single" : simulated ? "simulated-run" : "run";
    if (kind === "run") await requireRoom(folder);
    if (kind === "simulated-run") await thinSweeps(this.project, [kind], SIMULATED_RUN_KEPT - 1);

    // Two sweeps in one millisecond must not share a name.
    this.lastStart = Date.now() === this.lastStart ? this.lastStart + 1 : Date.now();
    const takenAt = new Date(this.lastStart).toISOString();
    const { bench, sweep } = settings;
    const { preset, load } = settings.simulation;
    const simulation = bench.kind === "simulated" ? { preset, load } : undefined;
    const record = { takenAt, label: "", description, simulated, bench, sweep, simulation };
    this.underway = { id: idOf(takenAt, kind), plan, record };
  }

  async onReading(point: number, state: number, channels: readonly Channel[]): Promise<void> {
    const { project, underway } = this;
    if (!underway) return;
    const { id, plan, record } = underway;
    if (underway.recording) underway.recording.add(point, state, channels);
    else {
      await writeRecord(project, id, { ...record, noise: channels.map(() => null) });
      const readings = channels.map((channel) => channel.readings);
      underway.recording = await Recording.start(project, plan, { path: readingsPath(id), purpose: id }, readings, 1);
    }
    if (point < plan.frequencies.length - 1 || state < plan.controls.length - 1) return;

    // The readings are whole even if no Γ can be made of them, so this does not wait for the result.
    if (plan.averages > 1) {
      const noise = channels.map((channel) => (Number.isFinite(channel.noise) ? channel.noise! : null));
      await writeRecord(project, id, { ...(await readRecord(project, id)), noise });
    }
    await underway.recording.finish(channels);
    this.underway = undefined;
  }

  onEnd(): void {
    void this.close();
  }

  /** A sweep that was cut short stays in the project as its journal. */
  async close(): Promise<void> {
    const recording = this.underway?.recording;
    this.underway = undefined;
    await (this.closing = this.closing.then(() => recording?.close()).catch(() => {}));
  }
}

async function requireRoom(folder: string): Promise<void> {
  const disk = await statfs(folder).catch(() => undefined);
  // Some network drives report no size at all.
  if (!disk || disk.blocks === 0 || disk.bavail * disk.bsize >= RESERVE_BYTES) return;
  throw new InputError(
    `Run keeps every sweep, and the project's disk has under ${RESERVE_BYTES / 1e6} MB left; ` +
      "make room, delete continuous sweeps under Sweeps in the project menu, or use Single",
  );
}
