// The probe's path through a scan's remaining pixels. A visit is one sweep, at a pixel or at the reference spot.
import { pixelCount, positionOf } from "../../../core/imaging/scan.ts";
import { requireWithin } from "../../../drivers/instruments/xy-stage.ts";
import { InstrumentError, type StagePoint } from "../../../drivers/roles.ts";
import type { BenchRun } from "../../bench/run.ts";
import { homeStage, moveStage } from "../../bench/stage.ts";
import { sweep, type SweepPlan } from "../../bench/sweep.ts";
import type { ScanRecord } from "../../project/scans/record.ts";
import { VisitKind } from "../../project/scans/visits.ts";
import { pixelAt } from "./path.ts";
import type { ScanWriter } from "./writer.ts";

/** If the stage loses its origin this many times in a row with no pixel measured, the scan pauses. */
const MOST_LOSSES = 3;

/** The bench has paused in mid-sweep. */
class Disturbed extends Error {}

/** The readings of one visit, and the middle of their time. Undefined if the stage must home again first. */
async function visit(run: BenchRun, plan: SweepPlan, place: StagePoint, now: () => number) {
  const { pauses } = run;
  if (!(await moveStage(run, place)) || run.pauses !== pauses) return undefined;
  const onStep = (): void => {
    if (run.pauses !== pauses) throw new Disturbed();
  };
  try {
    const [begun, acquired] = [now(), await sweep(run, plan, { quiet: true, onStep })];
    return { acquired, seconds: (begun + now()) / 2 };
  } catch (error) {
    if (error instanceof Disturbed) return undefined;
    throw error;
  }
}

/** `now` is the seconds since the scan began. `prepare` comes after each homing. */
export async function visitAll(
  run: BenchRun,
  plan: SweepPlan,
  record: ScanRecord,
  writer: ScanWriter,
  { now, prepare }: { now(): number; prepare(): Promise<void> },
): Promise<void> {
  const { bothWays, referenceSeconds } = record.stage!;
  const [total, first] = [pixelCount(record), writer.last?.done ?? 0];
  let done = first;

  /** Measures from one homing on. It returns true when the scan is complete, and false if the origin is in doubt. */
  async function measureUntilDisturbed(): Promise<boolean> {
    let referenced: number | undefined;
    for (;;) {
      const closes = done === total && writer.last?.kind === VisitKind.pixel;
      const due = referenced === undefined || closes || now() - referenced > referenceSeconds!;
      const isReference = referenceSeconds !== null && due && (done < total || closes);
      if (!isReference && done === total) return true;
      const pixel = isReference ? 0 : pixelAt(record, bothWays, done);
      const taken = await visit(run, plan, positionOf(record, pixel), now);
      // If only the closing visit is left, it is dropped: after a new homing it would not apply to the earlier pixels.
      if (!taken) return done === total;
      const kind = !isReference
        ? VisitKind.pixel
        : referenced === undefined
          ? VisitKind.firstReference
          : VisitKind.reference;
      if (!isReference) done++;
      await writer.add({ kind, pixel, done, seconds: taken.seconds }, taken.acquired);
      if (isReference) referenced = now();
      else run.progress(done - first, total - first);
    }
  }

  run.progress(0, total - first);
  for (let losses = 0; ;) {
    const [before, { pauses }] = [done, run];
    await run.attempt(() => {
      if (losses < MOST_LOSSES) return Promise.resolve();
      losses = 0;
      throw new InstrumentError("The XY stage keeps losing its position. Check its cable and its supply.");
    });
    await homeStage(run);
    const { travel } = run.bench.stage!.status ?? {};
    if (travel) requireWithin(travel, positionOf(record, total - 1));
    await prepare();
    if (await measureUntilDisturbed()) return;
    losses = done > before || run.pauses > pauses ? 0 : losses + 1;
  }
}
