// The device's Γ from a coherent VNA across P1 and P3.
import { describeMeasurement } from "../../../core/diagnosis/warnings.ts";
import { ignoreWarnings, onceEach } from "../../../core/errors.ts";
import { devicePortOhms } from "../../../core/estimation/system.ts";
import { describeDifference, gammaFromS21, S21_CORRECTIONS } from "../../../core/methods/from-s21.ts";
import type { Context } from "../../context.ts";
import { openTransmissions } from "../../ground/inputs.ts";
import { openCharacterization } from "../../project/characterization-files.ts";
import { rawPath } from "../../project/paths.ts";
import { sweepFrequencies } from "../../project/schema/settings.ts";
import { sweepVna } from "../../bench/acquire.ts";
import { whileConnected } from "../../bench/connect-job.ts";
import { type MethodOutcome, resultFile } from "./outcome.ts";

export async function measureFromS21({ project, bench, events }: Context): Promise<MethodOutcome> {
  const { settings } = project;
  const characterization = await openCharacterization(project, sweepFrequencies(settings.sweep), ignoreWarnings);
  const path = rawPath("methods", "S21");
  await bench.use("Measuring S21", (run) =>
    whileConnected(project, run, { kind: "s21", load: settings.simulation.load }, undefined, () =>
      sweepVna(project, run, { job: { kind: "s21", load: "the device" }, path }),
    ),
  );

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
      resultFile("Analytic", settings, events.state.bench, {
        ...shared,
        gamma: analytic,
        correction: S21_CORRECTIONS.analytic,
      }),
      resultFile("Iterative", settings, events.state.bench, {
        ...shared,
        gamma: iterative,
        correction: S21_CORRECTIONS.iterative,
      }),
    ],
    summary: describeDifference(difference),
    warnings: [...warnings, ...describeMeasurement(iterative)],
  };
}
