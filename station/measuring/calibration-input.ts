// The correction in force: the project's characterization and standards, made ready for its present sweep.
import { calibrate, type Calibration, type CalibrationInput } from "../../core/calibration/index.ts";
import { describeCalibration } from "../../core/diagnosis/index.ts";
import { onceEach, type Warn } from "../../core/errors.ts";
import { type Budget, budgetOf, withMeasured, withVnaResiduals } from "../../core/model/index.ts";
import { mergedGrid } from "../../core/network/grid.ts";
import { INTERPOLATED } from "../../core/network/resample.ts";
import { sweepShapeOf } from "../bench/outline.ts";
import { isFaultless } from "../project/aspects.ts";
import { openCharacterization, openStandards } from "../project/characterization-files.ts";
import { measuredInForce, whyQualificationStale } from "../project/qualification.ts";
import { type ProjectSettings, sweepFrequencies } from "../project/schema/settings.ts";
import type { StoredProject } from "../project/stored.ts";

const OTHER_POINTS = "the bench was calibrated at other frequencies than this sweep's, so its data was interpolated";

/** Whether the bench is simulated and exactly matches its factory data. */
export function isIdeal({ bench, simulation, characterization }: Readonly<ProjectSettings>): boolean {
  return (
    bench.kind === "simulated" &&
    isFaultless(simulation.faults) &&
    !characterization.system &&
    !characterization.detector
  );
}

/** The budget `none`, which counts noise alone, is allowed only on an ideal bench. */
export function budgetInForce(settings: Readonly<ProjectSettings>): Budget {
  const { budget, vnaResiduals } = settings.correction;
  const chosen = withMeasured(
    budgetOf(budget === "none" && !isIdeal(settings) ? "ordinary" : budget),
    measuredInForce(settings),
  );
  return Object.values(vnaResiduals).some(Boolean) ? withVnaResiduals(chosen, vnaResiduals) : chosen;
}

export async function openCalibrationInput(project: StoredProject, warn: Warn): Promise<CalibrationInput> {
  const { sweep, correction } = project.settings;
  const standards = await openStandards(project, warn);
  // A simulated bench's factory data must cover the standards' frequencies too, or the standards would be trimmed and
  // no longer reach the sweep's ends.
  const grid = mergedGrid([sweepFrequencies(sweep), ...standards.map(({ readings }) => readings.frequencies)]);
  return {
    characterization: await openCharacterization(project, grid, warn),
    standards,
    mode: correction.mode === "auto" ? undefined : correction.mode,
    repair: correction.repair,
    budget: budgetInForce(project.settings),
  };
}

/** Says once that the project's stored data was interpolated, and names none of its files. */
export function inProjectWords(warn: Warn): Warn {
  const once = onceEach(warn);
  return (message) => once(message.endsWith(INTERPOLATED) ? OTHER_POINTS : message);
}

export async function calibrateProject(project: StoredProject, told: Warn): Promise<Calibration> {
  const warn = inProjectWords(told);
  const calibration = calibrate(await openCalibrationInput(project, warn), sweepShapeOf(project.settings), warn);
  describeCalibration(calibration).forEach(warn);
  const stale = whyQualificationStale(project.settings);
  if (stale)
    warn(`the bench's qualification is not used, as ${stale}; its terms are assumed until it is qualified again`);
  return calibration;
}
