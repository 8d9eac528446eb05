// Writes the active trace in each export format.
import { ignoreWarnings, InputError } from "../../../core/errors.ts";
import { budgetAt, type BudgetForm, writeBudget } from "../../../core/formats/gum-budget.ts";
import { writeReadings } from "../../../core/formats/readings/write.ts";
import { writeResultTable } from "../../../core/formats/result-table.ts";
import { describeProvenance, type TouchstoneForm, writeTrace } from "../../../core/formats/result.ts";
import { writeSdatcv } from "../../../core/formats/sdatcv.ts";
import { writeUncertainty } from "../../../core/formats/uncertainty.ts";
import { openFixture } from "../../ground/inputs.ts";
import type { Download, Upload } from "../../ground/request.ts";
import { finishedOf } from "../../measuring/in-force.ts";
import { type ReportFields, reportOn } from "../../measuring/report.ts";
import { exportName, resultOf } from "../../measuring/result.ts";
import { activeTraceOf, sweepAsActiveTrace, type TraceSource } from "../../measuring/active-trace.ts";
import type { JudgedSweep } from "../../measuring/sweep-result.ts";
import { verdictOf } from "../../measuring/verdict.ts";
import { detectorPath } from "../../project/journal.ts";
import type { ComputationScope, StoredProject } from "../../project/stored.ts";

export async function touchstoneFile(
  project: StoredProject,
  subject: TraceSource,
  form?: TouchstoneForm,
): Promise<Download> {
  const shown = await activeTraceOf(project, subject);
  const { gamma, header } = shown.result(project.settings.display);
  return { name: shown.fileName("s1p"), content: writeTrace(gamma, shown.referenceOhms, header, form) };
}

export async function tableFile(project: StoredProject, subject: TraceSource): Promise<Download> {
  const shown = await activeTraceOf(project, subject);
  const { gamma, header } = shown.result(project.settings.display);
  return { name: shown.fileName("csv"), content: writeResultTable(gamma, header) };
}

export async function uncertaintyFile(project: StoredProject, subject: TraceSource): Promise<Download> {
  const shown = await activeTraceOf(project, subject);
  const { gamma, header } = shown.result(project.settings.display);
  const { covariance } = gamma;
  if (!covariance) throw new InputError(`${shown.title} came with no uncertainty, so there is none to save`);
  return { name: shown.fileName("uncertainty.csv"), content: writeUncertainty({ ...gamma, covariance }, header) };
}

export async function sdatcvFile(project: ComputationScope, subject: TraceSource): Promise<Download> {
  const shown = await activeTraceOf(project, subject);
  const { gamma } = shown.result(project.settings.display);
  return { name: shown.fileName("sdatcv"), content: writeSdatcv(gamma, shown.referenceOhms, project.warn) };
}

export function budgetFile(_: StoredProject, subject: TraceSource, point: number, form: BudgetForm): Download {
  if (!subject) throw new InputError("opened files keep no budget; measure the device, or use standwave estimate");
  const finished = finishedOf(subject);
  const { measurement, calibration, serial, bench } = finished;
  const budget = budgetAt(measurement, point, {
    kit: calibration.kit,
    device: serial,
  });
  const origin = describeProvenance(resultOf(finished, undefined, undefined).provenance);
  return {
    name: exportName(finished, `budget.${form}`),
    content: writeBudget({ ...budget, simulated: bench.simulated, origin }, form),
  };
}

export async function reportFile(
  project: ComputationScope,
  subject: TraceSource,
  fields: ReportFields,
): Promise<Download> {
  const shown = await activeTraceOf(project, subject);
  return {
    name: shown.fileName("html"),
    content: await reportOn(project, shown, fields, shown.fileName("s1p"), project.warn),
  };
}

/** A sweep's result and verdict with this fixture, in place of any that the project has. */
export async function deEmbedded(project: ComputationScope, sweep: JudgedSweep, file: Upload) {
  const [finished, fixture] = [finishedOf(sweep), await openFixture(file, ignoreWarnings)];
  const verdict = await verdictOf(project, sweepAsActiveTrace(finished, fixture));
  return { result: resultOf(finished, project.settings.display, fixture), verdict };
}

/** A second detector's readings have a file of their own. */
export function readingsFiles(_: StoredProject, sweep: JudgedSweep): Download[] {
  const [{ readings, second }, name] = [sweep.acquired, exportName(sweep, "readings.csv")];
  const others = second ? [{ name: detectorPath(name, "second"), content: writeReadings(second) }] : [];
  return [{ name, content: writeReadings(readings) }, ...others];
}
