import { ignoreWarnings } from "../../../core/errors.ts";
import { healthOf } from "../../../core/diagnosis/index.ts";
import { toleranceOf } from "../../../core/model/index.ts";
import { loadReflection } from "../../../core/standards/load.ts";
import { judgeCheck } from "../../../core/traces/drift.ts";
import type { Acquired } from "../../bench/sweep.ts";
import { openReadings } from "../../ground/inputs.ts";
import { inForce } from "../../measuring/in-force.ts";
import { kitTolerance, portOf } from "../../project/kit.ts";
import { openProjectLoad } from "../../project/loads.ts";
import type { StoredProject } from "../../project/stored.ts";

export { checkedLoad } from "../../project/kit.ts";

/** Judges a check under the calibration in force. `reference` is the path of the reference check's readings. */
export async function judgeReadings(
  project: StoredProject,
  name: string,
  { readings, noise }: Acquired,
  reference: string | undefined,
): Promise<ReturnType<typeof judgeCheck>> {
  const { settings } = project;
  const { calibration } = inForce();
  const measured = calibration.measure(readings, { noise });
  const health = healthOf(measured);
  if (health.level === "fail") return { failure: `the bench is faulty: ${health.message}` };
  const load = await openProjectLoad(project, name, ignoreWarnings);
  const port = { ...portOf(settings), referenceOhms: calibration.referenceOhms };
  const earlier = reference === undefined ? undefined : await openReadings(project.path(reference), ignoreWarnings);
  return judgeCheck({
    measured,
    reference: earlier && calibration.measure(earlier),
    known: loadReflection(load, readings.frequencies, port, ignoreWarnings),
    tolerance: toleranceOf({ load, tolerance: kitTolerance(settings, name) }),
    limit: settings.checks.limit ?? undefined,
  });
}
