// The Verify step's report: the known load as measured, beside its definition.
import { verify } from "../../../core/characterization/index.ts";
import { provenanceOf } from "../../../core/diagnosis/index.ts";
import { InputError } from "../../../core/errors.ts";
import { verificationPlots } from "../../../core/figures/wizard-plots.ts";
import { describeProvenance, writeResult } from "../../../core/formats/result.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { DEFAULT_DISPLAY } from "../../../core/traces/display.ts";
import { composeScene } from "../../../core/traces/scene.ts";
import { fullTitle } from "../../../core/standards/load.ts";
import { PROGRAM } from "../../../core/version.ts";
import { outlineBench } from "../../bench/outline.ts";
import type { Download } from "../../ground/request.ts";
import { openCalibrationInput } from "../../measuring/calibration-input.ts";
import { makeReport } from "../../measuring/report.ts";
import { exportName } from "../../measuring/result.ts";
import { stateCount } from "../../project/schema/settings.ts";
import type { ComputationScope } from "../../project/stored.ts";
import { freshAcquisitions, openLoadAcquisition } from "../../project/acquisitions.ts";
import { progressOf, usedLoads } from "./progress.ts";

export async function verificationReport(project: ComputationScope): Promise<Download> {
  const { settings, warn } = project;
  const [take] = freshAcquisitions(settings, "verify");
  if (!take) throw new InputError("the bench has not been verified with its present characterization; verify it first");
  const standard = await openLoadAcquisition(project, take);
  const verified = verify(await openCalibrationInput(project, warn), standard, warn);
  const { measured, known, calibration } = verified;
  const { referenceOhms } = calibration;
  const outline = outlineBench(settings);
  const bench = { ...outline, simulated: take.simulated ?? outline.simulated };
  const { steps } = progressOf(settings);
  const provenance = {
    program: PROGRAM,
    bench: `${bench.description}, ${stateCount(settings.bench)} states`,
    guide: settings.bench.guide,
    ...provenanceOf(calibration, measured),
    simulated: bench.simulated,
    details: [
      `Project: ${settings.name}`,
      `Taken: ${take.takenAt}, at ${settings.sweep.powerDbm} dBm`,
      `Detector: ${steps.detector.note}`,
      `System: ${[steps.system.note, settings.characterization.system?.takenAt ?? []].flat().join(", ")}`,
      `Loads used: ${usedLoads(settings).map(fullTitle).join(", ") || "none"}`,
    ],
  };
  const named = (ending: string): string => exportName({ ...take, bench }, `verification.${ending}`);
  const content = await makeReport(
    { title: "Verification of the analyzer", device: standard.name, operator: settings.production.operator },
    {
      scene: composeScene({
        name: "Measured",
        trace: measured,
        overlays: [{ name: "Known", trace: known }],
        display: DEFAULT_DISPLAY,
        guide: parseGuide(settings.bench.guide),
        referenceOhms,
      }),
      measurements: [
        {
          name: named("s1p"),
          text: writeResult({ gamma: measured, referenceOhms, provenance }),
          trace: measured,
          header: describeProvenance(provenance),
          simulated: bench.simulated,
        },
      ],
      verification: { findings: take.findings, plots: verificationPlots(standard.name, verified).slice(1) },
    },
  );
  return { name: named("html"), content };
}
