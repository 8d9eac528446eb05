import { ignoreWarnings } from "../../../core/errors.ts";
import { budgetOf } from "../../../core/model/index.ts";
import { measuredBench, type MeasuredBench, relativeNoise } from "../../../core/studies/study-bench.ts";
import { presetSheet } from "../../../core/studies/data-sheet.ts";
import { benchOfSweep, type SweepTaken } from "../../../core/studies/swept-bench.ts";
import { plannedBench } from "../../../core/studies/planned-bench.ts";
import { predict, type Prediction } from "../../../core/studies/prediction.ts";
import { againstMagnitude, outcomeOf, requirementsFor, runStudy } from "../../../core/studies/study.ts";
import { budgetInForce, openCalibrationInput } from "../../measuring/calibration-input.ts";
import { finishedOf } from "../../measuring/in-force.ts";
import type { JudgedSweep } from "../../measuring/sweep-result.ts";
import { openCharacterization } from "../../project/characterization-files.ts";
import type { StudyResult } from "../../project/schema/kept.ts";
import type { ComputationScope, StoredProject } from "../../project/stored.ts";
import type { PredictionJob, StudyJob } from "./state.ts";

const CURVE_REPEATS = 20;

export function predictPlanned(
  { settings }: StoredProject,
  { sheet, budget, returnLossDb }: PredictionJob,
): Prediction {
  const chosen = budget === "project" ? budgetInForce(settings) : budgetOf(budget);
  return predict(plannedBench(sheet ?? presetSheet(settings.simulation.preset), chosen), returnLossDb);
}

export async function predictOwn(project: StoredProject, taken: SweepTaken, returnLossDb: number): Promise<Prediction> {
  return predict(benchOfSweep(await openCalibrationInput(project, ignoreWarnings), taken), returnLossDb);
}

export function noiseOfSweep(_: StoredProject, sweep: JudgedSweep): number {
  const { calibration, measurement, acquired } = finishedOf(sweep);
  return relativeNoise(calibration, measurement, acquired.readings);
}

export async function ownBench(project: StoredProject, hertz: number): Promise<MeasuredBench> {
  return measuredBench(
    await openCharacterization(project, Float64Array.of(hertz), ignoreWarnings),
    hertz,
    ignoreWarnings,
  );
}

/** Runs a noise study: on the project's own system at `hertz`, or on the ideal bench. */
export async function wholeStudy(
  project: ComputationScope,
  asked: StudyJob,
  hertz: number | undefined,
): Promise<StudyResult> {
  const job = { ...asked, measured: hertz ? await ownBench(project, hertz) : undefined };
  const study = runStudy(job, job.axis, job.repeats, project.progress);
  return {
    study,
    outcome: outcomeOf(job),
    alongAxis: study.values.map((value) => outcomeOf(job, { [job.axis]: value }, CURVE_REPEATS)),
    alongMagnitude: againstMagnitude(job, {}, CURVE_REPEATS),
    requirements: requirementsFor(job, job.targetEvmDb),
  };
}
