// What exploring a shifter does at the bench. Each sweep is on disk as it is read.
import {
  exploringGrid,
  measureSettling,
  type Settling,
  type Stepper,
  wayDown,
} from "../../../core/characterization/index.ts";
import type { ReadingUnit } from "../../../core/detector/readings.ts";
import { dbmToWatts, writeLength } from "../../../core/units.ts";
import { readDarks } from "../../bench/acquire.ts";
import { withSimulatedLoad } from "../../bench/connect-job.ts";
import { evenPlanOf } from "../../bench/plan.ts";
import { recordSweep } from "../../bench/recording.ts";
import type { BenchRun } from "../../bench/run.ts";
import type { SweepPlan } from "../../bench/sweep.ts";
import { BY_CONTROL } from "../../project/axes.ts";
import { rawPath } from "../../project/paths.ts";
import type { Project } from "../../project/project.ts";
import type { ProjectSettings } from "../../project/schema/settings.ts";
import type { StoredPlateSweeps, ControlScan } from "../../project/schema/shifter.ts";
import { driveOf } from "./drive.ts";

const ON_THE_WAY_DOWN = { driven: 8, byHand: 4 };

function plateSweepOf(settings: Readonly<ProjectSettings>, controls: readonly number[]): SweepPlan {
  const { startHz, stopHz, points } = settings.sweep;
  return { ...evenPlanOf(settings), frequencies: exploringGrid(startHz, points > 1 ? stopHz : startHz), controls };
}

/** The settling time comes first, since the sweeps must wait it out. */
export function readPlate(
  project: Project,
  run: BenchRun,
  { controls, codes }: ControlScan,
): Promise<StoredPlateSweeps> {
  const plan = plateSweepOf(project.settings, controls);
  const { frequencies, powerDbm } = plan;
  const { byHand, settleSeconds = 0 } = driveOf(project.settings);
  return withPlate(project, run, 0, async () => {
    const darks = await readDarks(run, plan);
    const settling = byHand
      ? undefined
      : await measureSettling(stepper(run, powerDbm), frequencies, controls, settleSeconds);
    const sweeps = [{ shim: 0, path: await record(project, run, plan, "plate", settling) }];
    const down = codes ? [] : wayDown(controls, ON_THE_WAY_DOWN[byHand ? "byHand" : "driven"]);
    if (down.length < 2) return { controls, codes, darks, settling, sweeps };
    // The upward pass ended at the top. With the control as the outer loop, the shifter comes down only once.
    const back: SweepPlan = { ...plan, controls: down, order: BY_CONTROL };
    const path = await record(project, run, back, "way down", settling);
    return { controls, codes, darks, settling, sweeps, wayDown: { controls: down, path } };
  });
}

/** A length that was swept before is replaced. */
export async function readBehindShim(
  project: Project,
  run: BenchRun,
  earlier: StoredPlateSweeps,
  shim: number,
): Promise<StoredPlateSweeps> {
  const plan = plateSweepOf(project.settings, earlier.controls);
  const purpose = `plate behind ${writeLength(shim)}`;
  const path = await withPlate(project, run, shim, () => record(project, run, plan, purpose, earlier.settling));
  return { ...earlier, sweeps: [...earlier.sweeps.filter((each) => each.shim !== shim), { shim, path }] };
}

/** On a simulated bench the plate is put on for the user, and taken off afterwards. */
function withPlate<T>(project: Project, run: BenchRun, shim: number, work: () => Promise<T>): Promise<T> {
  return withSimulatedLoad(project, run, () => (shim > 0 ? { kind: "shim", length: shim } : { kind: "short" }), work);
}

/**
 * Returns the readings' path. The sweep waits for the measured settling time, if that is longer than the configured
 * one.
 */
async function record(
  project: Project,
  run: BenchRun,
  plan: SweepPlan,
  purpose: string,
  settling?: Settling,
): Promise<string> {
  const path = `${rawPath("shifter", purpose)}.csv`;
  const { settleSeconds = 0 } = driveOf(project.settings);
  const seconds = settling?.kind === "measured" && settling.seconds > settleSeconds ? settling.seconds : undefined;
  await recordSweep(project, run, { ...plan, settleSeconds: seconds }, { path, purpose, resume: false });
  return path;
}

function stepper(run: BenchRun, powerDbm: number): Stepper {
  const { unit, reference } = run.units;
  const linear = (value: number, unit?: ReadingUnit): number => (unit?.startsWith("dB") ? dbmToWatts(value) : value);
  return async (hertz, controls, seconds) => {
    const readings: number[][] = [];
    for (const control of controls) {
      await run.attempt(() => run.select(control, seconds));
      const read = await run.read({ hertz, powerDbm, control }, 1);
      const level = linear(read.reference[0] ?? 1, reference);
      readings.push(read.channels.map(([value]) => linear(value, unit) / level));
    }
    return readings;
  };
}
