import { writeResult } from "../../../core/formats/result.ts";
import { writeUncertainty } from "../../../core/formats/uncertainty.ts";
import { parseGuide } from "../../../core/network/waveguide.ts";
import { fitExtension } from "../../../core/traces/extension.ts";
import { finishedOf } from "../../measuring/in-force.ts";
import { resultOf } from "../../measuring/result.ts";
import type { JudgedSweep } from "../../measuring/sweep-result.ts";
import type { StoredProject } from "../../project/stored.ts";

/** The files of a memory trace. */
export function memoryOf(_: StoredProject, sweep: JudgedSweep): { touchstone: string; uncertainty: string } {
  const result = resultOf(finishedOf(sweep));
  return { touchstone: writeResult(result), uncertainty: writeUncertainty(result.gamma) };
}

/** In metres, to the short that the sweep measured. */
export function extensionOf({ settings }: StoredProject, sweep: JudgedSweep): number {
  return Number(fitExtension(finishedOf(sweep).measurement, parseGuide(settings.bench.guide)).toFixed(6));
}
