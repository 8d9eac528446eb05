// Keeps every sweep of the device in the project, reading by reading.
import { statfs } from "node:fs/promises";
import { InputError } from "../../core/errors.ts";
import { MOST } from "../../core/traces/display.ts";
import type { Judgement } from "../../core/traces/verdict.ts";
import { taskQueue } from "../../core/task-queue.ts";
import { outlineBench } from "../bench/outline.ts";
import { planOf } from "../bench/plan.ts";
import { type PartialSweep, readUnfinished, Recording, type RecordingTarget } from "../bench/recording.ts";
import { type Acquired, axesOf, type SweepPlan } from "../bench/sweep.ts";
import type { Publish } from "../ground/events.ts";
import { readingCount } from "../project/axes.ts";
import type { Project } from "../project/project.ts";
import { basisOf, changedAspects, DEPENDS_ON } from "../project/dependencies.ts";
import {
  type Carried,
  idOf,
  kindOf,
  readingsPath,
  readRecord,
  storedSweeps,
  type SweepKind,
  type SweepRecord,
  pruneSweeps,
  writeRecord,
} from "../project/sweeps.ts";
import type { TakenSweep } from "./sweep-result.ts";

/** A simulator can always give more, so only its latest continuous sweeps are kept. */
const SIMULATED_RUN_KEPT = 10;
/** Continuous sweeps of real instruments are all kept, so Run stops while the disk still has this much room. */
const RESERVE_BYTES = 500e6;

interface Underway {
  id: string;
  plan: SweepPlan;
  record: Omit<SweepRecord, "noise">;
  /** Started at the first reading, so that a sweep with no readings leaves no file. */
  recording?: Recording;
}

/** An interrupted sweep, and its progress in readings. */
export interface Interrupted {
  takenAt: string;
  done: number;
  total: number;
}

interface Start {
  mode: "run" | "single";
  bench: TakenSweep["bench"];
  serial?: string;
  resume?: boolean;
  before?: Carried;
}

export class SweepRecorder {
  private underway: Underway | undefined;
  /** The latest whole sweeps, the newest last. */
  private whole: string[] = [];
  private readonly closeInTurn = taskQueue();
  private lastStart = 0;
  private searches = 0;

  constructor(
    private readonly project: Project,
    private readonly showInterrupted: Publish<Interrupted | undefined>,
  ) {
    showInterrupted(undefined);
    void this.findInterrupted();
    project.watch(DEPENDS_ON.readings, () => void this.findInterrupted());
  }

  /** The sweep that is being written, if any. */
  get current(): string | undefined {
    return this.underway?.id;
  }

  /**
   * Begins a sweep's record. A scratch project gives no `id`. On a resume, `earlier` holds the interrupted sweep's
   * readings.
   */
  async begin(
    plan: SweepPlan,
    start: Start,
  ): Promise<{ id?: string; takenAt: string; before?: Carried; earlier?: PartialSweep }> {
    await this.close();
    const { project } = this;
    const { folder, settings } = project;
    const resumed = start.resume ? await this.interrupted() : undefined;
    if (start.resume && !resumed)
      throw new InputError("the interrupted sweep no longer fits the settings; press Single");
    this.searches++;
    this.showInterrupted(undefined);
    if (resumed) {
      const { id, record, begun } = resumed;
      this.underway = {
        id,
        plan,
        record,
        recording: await Recording.start(project, plan, targetOf(id), begun),
      };
      return { id, takenAt: record.takenAt, before: record.before, earlier: begun };
    }

    const { description, simulated } = start.bench;
    const kind: SweepKind = start.mode === "single" ? "single" : simulated ? "simulated-run" : "run";
    if (folder !== undefined && kind === "run") await requireRoom(folder);
    if (folder !== undefined && kind === "simulated-run") await pruneSweeps(project, [kind], SIMULATED_RUN_KEPT - 1);

    // Two sweeps in one millisecond must not share a name.
    this.lastStart = Math.max(Date.now(), this.lastStart + 1);
    const takenAt = new Date(this.lastStart).toISOString();
    const { bench, sweep } = settings;
    const { preset, load } = settings.simulation;
    const simulation = bench.kind === "simulated" ? { preset, load } : undefined;
    const [{ serial, before }, basis] = [start, basisOf(settings, DEPENDS_ON.verdict)];
    const record = { takenAt, label: "", description, simulated, bench, sweep, simulation, serial, basis, before };
    if (folder !== undefined) this.underway = { id: idOf(takenAt, kind), plan, record };
    return { id: this.underway?.id, takenAt, before };
  }

  async add(steps: number, total: number, acquired: Acquired): Promise<void> {
    const { project, underway } = this;
    if (!underway) return;
    const { id, plan, record } = underway;
    const noises = (own: number | null): SweepRecord["noise"] => (acquired.second ? [own, null] : [own]);
    if (underway.recording) underway.recording.extendTo(steps);
    else {
      await writeRecord(project, id, { ...record, noise: noises(null) });
      underway.recording = await Recording.start(project, plan, targetOf(id), { acquired, steps });
    }
    if (steps < total) return;

    // The readings are whole even if no Γ can be made of them, so this does not wait for the result.
    if (Number.isFinite(acquired.noise))
      await writeRecord(project, id, { ...(await readRecord(project, id)), noise: noises(acquired.noise!) });
    await underway.recording.finish();
    this.underway = undefined;
    this.whole = [...this.whole, id].slice(-MOST.sweeps);
  }

  /** Adds the verdict to a whole sweep's record. `sweeps` is how many were averaged, ending with this one. */
  async conclude(id: string | undefined, judged: Judgement | undefined, sweeps = 1): Promise<void> {
    const { project, whole } = this;
    if (id === undefined || (judged === undefined && sweeps === 1)) return;
    const averagedWith = sweeps > 1 ? whole.slice(-sweeps, -1) : undefined;
    await writeRecord(project, id, {
      ...(await readRecord(project, id)),
      verdict: judged?.verdict,
      verdictLabel: judged?.label,
      averagedWith,
    });
  }

  /** A sweep that was cut short stays in the project as its journal. */
  async close(): Promise<void> {
    const recording = this.underway?.recording;
    this.underway = undefined;
    await this.closeInTurn(async () => recording?.close()).catch(() => {});
    if (recording) await this.findInterrupted();
  }

  async findInterrupted(): Promise<void> {
    const search = ++this.searches;
    const found = await this.interrupted().catch(() => undefined);
    if (search !== this.searches) return;
    this.showInterrupted(found && { takenAt: found.record.takenAt, done: found.begun.steps, total: found.total });
  }

  /**
   * The newest sweep, if it is an unfinished Single of the present plan. The embedded simulator's sweeps are never
   * resumed.
   */
  private async interrupted() {
    const { project } = this;
    if (project.settings.bench.kind === "simulated") return undefined;
    const [id] = (await storedSweeps(project)).keys();
    if (!id || id === this.current || kindOf(id) !== "single") return undefined;
    const record = await readRecord(project, id);
    if (changedAspects(project.settings, record.basis).some((aspect) => DEPENDS_ON.readings.includes(aspect)))
      return undefined;
    const plan = planOf(project.settings);
    const begun = await readUnfinished(project, plan, targetOf(id), outlineBench(project.settings));
    const total = readingCount(axesOf(plan));
    const open = begun && begun.steps > 0 && begun.steps < total;
    return open && record.serial === undefined ? { id, record, begun, total } : undefined;
  }
}

const targetOf = (id: string): RecordingTarget => ({ path: readingsPath(id), purpose: id });

async function requireRoom(folder: string): Promise<void> {
  const disk = await statfs(folder).catch(() => undefined);
  // Some network drives report no size at all.
  if (!disk || disk.blocks === 0 || disk.bavail * disk.bsize >= RESERVE_BYTES) return;
  throw new InputError(
    `Run keeps every sweep, and the project's disk has under ${RESERVE_BYTES / 1e6} MB left; ` +
      "make room, delete continuous sweeps under Sweeps in the project menu, or use Single",
  );
}
