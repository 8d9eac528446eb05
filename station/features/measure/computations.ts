// The uncertainty of a complete sweep: one point's by source, and the errors that are correlated between points.
import { variancesAt } from "../../../core/calibration/index.ts";
import { breakDown, sharedErrors } from "../../../core/uncertainty/index.ts";
import { finishedOf } from "../../measuring/in-force.ts";
import type { JudgedSweep } from "../../measuring/sweep-result.ts";
import type { StoredProject } from "../../project/stored.ts";

export function breakdownAt(_: StoredProject, sweep: JudgedSweep, point: number) {
  const { calibration, measurement } = finishedOf(sweep);
  const known = !measurement.fault && point < measurement.re.length;
  return known ? breakDown(variancesAt(measurement, point), calibration.kit) : undefined;
}

export function sharedErrorsOf(_: StoredProject, sweep: JudgedSweep): Float64Array[] {
  return sharedErrors(finishedOf(sweep).measurement.errors);
}
