// A whole sweep, as each of the files that it can be saved as.
import { writeReadings } from "../../../core/formats/readings.ts";
import { writeResultTable } from "../../../core/formats/result-table.ts";
import { writeResult } from "../../../core/formats/result.ts";
import { writeUncertainty } from "../../../core/formats/uncertainty.ts";
import type { Download } from "../../ground/request.ts";
import { finishedOf } from "../../measuring/in-force.ts";
import { type ReportFields, sweepReport } from "../../measuring/report.ts";
import { exportName, resultOf } from "../../measuring/result.ts";
import type { JudgedSweep } from "../../measuring/sweep-result.ts";
import { detectorPath } from "../../project/journal.ts";
import type { ComputationScope, StoredProject } from "../../project/stored.ts";

export function shownResult({ settings }: StoredProject, sweep: JudgedSweep) {
  return resultOf(finishedOf(sweep), settings.display);
}

export function touchstoneFile(
  project: StoredProject,
  sweep: JudgedSweep,
  form: Parameters<typeof writeResult>[1],
): Download {
  return { name: exportName(sweep, "s1p"), content: writeResult(shownResult(project, sweep), form) };
}

export function tableFile(project: StoredProject, sweep: JudgedSweep): Download {
  return { name: exportName(sweep, "csv"), content: writeResultTable(shownResult(project, sweep).gamma) };
}

export function uncertaintyFile(project: StoredProject, sweep: JudgedSweep): Download {
  return { name: exportName(sweep, "uncertainty.csv"), content: writeUncertainty(shownResult(project, sweep).gamma) };
}

export async function reportFile(
  project: ComputationScope,
  sweep: JudgedSweep,
  fields: ReportFields,
): Promise<Download> {
  const content = await sweepReport(project, finishedOf(sweep), fields, exportName(sweep, "s1p"), project.warn);
  return { name: exportName(sweep, "html"), content };
}

/** One for each detector. */
export function readingsFiles(_: StoredProject, sweep: JudgedSweep): Download[] {
  return sweep.channels.map(({ readings }, detector) => ({
    name: detectorPath(exportName(sweep, "readings.csv"), detector),
    content: writeReadings(readings),
  }));
}
