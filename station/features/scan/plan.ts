// What the next scan will be, before anything moves.
import { InputError } from "../../../core/errors.ts";
import { depthResolution, depthWarnings, stepWarnings } from "../../../core/imaging/sampling.ts";
import { pixelCount, positionOf, type Raster } from "../../../core/imaging/scan.ts";
import { isReachable, resolveAssignment } from "../../../drivers/instruments/assignments.ts";
import { requireWithin } from "../../../drivers/instruments/xy-stage.ts";
import type { StageStatus } from "../../../drivers/roles.ts";
import { embeddedStageFacts } from "../../../drivers/simulation/embedded-stage.ts";
import { NO_STAGE } from "../../bench/stage.ts";
import type { TakenSweep } from "../../measuring/sweep-result.ts";
import { changeBetween, DEPENDS_ON } from "../../project/dependencies.ts";
import { type ProjectSettings, sweepFrequencies } from "../../project/schema/settings.ts";
import { bandStep, rasterOf, scanSeconds } from "./path.ts";

type Settings = Readonly<ProjectSettings>;

export interface ScanPlan {
  bandStep: number;
  /** Why it cannot be taken. */
  problem?: string;
  raster?: Raster;
  depthResolution: number;
  seconds?: number;
  /**
   * What the time still lacks. Without a timed sweep there is no `seconds`, and without the stage's acceleration it is
   * too short.
   */
  untimed?: "sweeps" | "frequencies" | "acceleration";
  warnings: string[];
}

/** The stage's travel and motion: as it reported them, or else from its settings. */
export function knownStage(settings: Settings, status: StageStatus | undefined): Omit<StageStatus, "position"> {
  if (settings.bench.kind === "simulated") return embeddedStageFacts(settings.simulation.preset);
  const { stage } = settings.instruments.assignments;
  if (!isReachable(stage)) throw new InputError(NO_STAGE);
  const values = resolveAssignment("stage", stage).values as Partial<Record<string, number>>;
  const { xTravel, yTravel, feed, acceleration = Infinity, settleSeconds } = values;
  return (
    status ?? {
      travel: { x: xTravel! / 1e3, y: yTravel! / 1e3 },
      speed: feed! / 60e3,
      acceleration: acceleration / 1e3,
      settleSeconds: settleSeconds!,
    }
  );
}

export type TimedSweep = Pick<TakenSweep, "settings" | "seconds" | "sweeps">;

/** A sweep's time leaves out its first step, which also connects and switches on. So one step alone cannot be timed. */
export const hasSeveralSteps = ({ sweep, bench }: Settings): boolean =>
  sweepFrequencies(sweep).length * bench.states.length > 1;

/** An earlier sweep's time, scaled to the present count of frequencies. */
function sweepSeconds(settings: Settings, timed: TimedSweep | undefined): number | undefined {
  if (!timed?.seconds || changeBetween(timed.settings, settings, [...DEPENDS_ON.instruments, "averages"]))
    return undefined;
  const [then, now] = [timed.settings, settings].map(({ sweep }) => sweepFrequencies(sweep).length);
  return ((timed.seconds / (timed.sweeps ?? 1)) * now) / then;
}

export function scanPlan(settings: Settings, status: StageStatus | undefined, timed: TimedSweep | undefined): ScanPlan {
  const { scan } = settings;
  const frequencies = sweepFrequencies(settings.sweep);
  const plan: ScanPlan = {
    bandStep: bandStep(frequencies.at(-1)!),
    depthResolution: depthResolution(frequencies, scan.geometry.permittivity),
    warnings: [],
  };
  try {
    const raster = (plan.raster = rasterOf(scan, frequencies));
    plan.warnings = [...stepWarnings(raster, frequencies.at(-1)!), ...depthWarnings(frequencies, scan.geometry)];
    const [stage, sweep] = [knownStage(settings, status), sweepSeconds(settings, timed)];
    requireWithin(stage.travel, positionOf(raster, pixelCount(raster) - 1));
    if (sweep === undefined) return { ...plan, untimed: hasSeveralSteps(settings) ? "sweeps" : "frequencies" };
    plan.seconds = scanSeconds(raster, scan, stage, sweep);
    if (settings.bench.kind === "instruments" && stage.acceleration === Infinity) plan.untimed = "acceleration";
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    plan.problem = error.message;
  }
  return plan;
}
