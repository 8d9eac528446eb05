// The correction in force: the project's characterization and standards, made ready for its present sweep.
import { calibrate, type Calibration, type CalibrationInput } from "../../core/calibration/calibration.ts";
import type { Warn } from "../../core/errors.ts";
import { outlineBench } from "../bench/outline.ts";
import { openCharacterization, openStandards } from "../project/characterization.ts";
import type { Project } from "../project/project.ts";
import { type ProjectSettings, sweepFrequencies } from "../project/settings.ts";

/** The settings that a calibration is made from. */
export function calibrationSettings(settings: Readonly<ProjectSettings>): unknown {
  const { bench, sweep, simulation, characterization, correction } = settings;
  const factory = [simulation.preset, simulation.faults.noIsolators];
  return [
    bench,
    sweep.startHz,
    sweep.stopHz,
    sweep.points,
    factory,
    characterization,
    correction,
    outlineBench(settings).unit,
  ];
}

export async function openCalibrationInput(project: Project, warn: Warn): Promise<CalibrationInput> {
  const { sweep, correction } = project.settings;
  return {
    characterization: await openCharacterization(project, sweepFrequencies(sweep), warn),
    standards: await openStandards(project, warn),
    mode: correction.mode === "auto" ? undefined : correction.mode,
    repair: correction.repair,
    vnaResiduals: correction.vnaResiduals,
  };
}

export async function calibrateProject(project: Project, warn: Warn): Promise<Calibration> {
  const { settings } = project;
  const shape = {
    frequencies: sweepFrequencies(settings.sweep),
    states: settings.bench.states.length,
    unit: outlineBench(settings).unit,
  };
  return calibrate(await openCalibrationInput(project, warn), shape, warn);
}
