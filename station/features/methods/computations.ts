import type { Characterization } from "../../../core/calibration/index.ts";
import { describeMeasurement, provenanceOf } from "../../../core/diagnosis/index.ts";
import { ignoreWarnings, onceEach } from "../../../core/errors.ts";
import { mean } from "../../../core/math/statistics.ts";
import {
  describeDifference,
  gammaFromS21,
  joinShimmedSweeps,
  S21_CORRECTIONS,
  suggestShim,
} from "../../../core/methods/index.ts";
import { devicePortOhms } from "../../../core/model/index.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { outlineBench } from "../../bench/outline.ts";
import { openReadings, openTransmissions } from "../../ground/inputs.ts";
import { openCalibrationInput } from "../../measuring/calibration-input.ts";
import type { TakenSweep } from "../../measuring/sweep-result.ts";
import { openCharacterization } from "../../project/characterization-files.ts";
import type { KeptValues, MethodOutcome } from "../../project/schema/kept.ts";
import { sweepFrequencies } from "../../project/schema/settings.ts";
import type { StoredProject } from "../../project/stored.ts";
import { resultFile } from "./outcome.ts";

type Bench = TakenSweep["bench"];

const characterizationOf = (project: StoredProject): Promise<Characterization> =>
  openCharacterization(project, sweepFrequencies(project.settings.sweep), ignoreWarnings);

export async function requireCharacterization(project: StoredProject): Promise<void> {
  await characterizationOf(project);
}

/** `path` is the folder of the VNA's files. */
export async function outcomeFromS21(project: StoredProject, path: string, bench: Bench): Promise<MethodOutcome> {
  const { settings } = project;
  const characterization = await characterizationOf(project);
  const warnings: string[] = [];
  const warn = onceEach((message) => warnings.push(message));
  const { analytic, iterative, difference } = gammaFromS21(
    characterization,
    path,
    await openTransmissions(project.path(path), warn),
    warn,
  );
  const shared = { referenceOhms: devicePortOhms(characterization.system), details: [`Readings: ${path}`] };
  return {
    files: [
      resultFile("Analytic", settings, bench, {
        ...shared,
        gamma: analytic,
        correction: S21_CORRECTIONS.analytic,
      }),
      resultFile("Iterative", settings, bench, {
        ...shared,
        gamma: iterative,
        correction: S21_CORRECTIONS.iterative,
      }),
    ],
    summary: describeDifference(difference),
    warnings: [...warnings, ...describeMeasurement(iterative)],
  };
}

export async function joinShims(project: StoredProject, series: KeptValues["shimSweeps"]) {
  const { settings } = project;
  const sweeps = await Promise.all(
    series.sweeps.map(async ({ length, path }) => ({
      name: path,
      length,
      readings: await openReadings(project.path(path), ignoreWarnings),
    })),
  );
  const lengths = sweeps.map(({ length }) => length);
  const warnings: string[] = [];
  const input = await openCalibrationInput(project, ignoreWarnings);
  const mode = input.mode === "free" ? "free" : undefined;
  const { measurement, calibration } = joinShimmedSweeps(
    { ...input, mode },
    sweeps,
    onceEach((message) => warnings.push(message)),
  );
  const variance = 3 * mean(measurement.covariance.map((value, i) => (i % 3 === 1 ? 0 : value)));
  const file = resultFile("Joined", settings, series.bench, {
    gamma: measurement,
    referenceOhms: calibration.referenceOhms,
    ...provenanceOf(calibration, measurement),
    details: sweeps.map(({ name }) => `Readings: ${name}`),
  });
  return {
    suggestion: suggestShim(
      calibration.forward.model,
      parseGuide(settings.bench.guide),
      lengths,
      outlineBench(settings).unit !== "V",
    ),
    outcome: {
      files: [file],
      summary: `The uncertainty of Γ is ${Math.sqrt(variance).toPrecision(2)} rms.`,
      warnings: [...describeMeasurement(measurement), ...warnings],
    },
  };
}
