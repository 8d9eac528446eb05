import { variancesAt } from "../../../core/calibration/index.ts";
import { healthOf } from "../../../core/diagnosis/index.ts";
import { ignoreWarnings, InputError } from "../../../core/errors.ts";
import { frequenciesToAdd } from "../../../core/traces/adaptive.ts";
import type { Acquired } from "../../bench/sweep.ts";
import { calibrateProject } from "../../measuring/calibration-input.ts";
import type { SweepSettings } from "../../project/schema/settings.ts";
import type { StoredProject } from "../../project/stored.ts";

/**
 * The frequencies that an adaptive sweep measures next. `acquired` is on the grid of `sweep`, for which the calibration
 * is recomputed.
 */
export async function nextFrequencies(
  project: StoredProject,
  sweep: SweepSettings,
  { readings, noise }: Acquired,
  most: number,
): Promise<number[]> {
  const calibration = await calibrateProject({ ...project, settings: { ...project.settings, sweep } }, ignoreWarnings);
  const measurement = calibration.measure(readings, { noise });
  const health = healthOf(measurement);
  if (health.level === "fail")
    throw new InputError(`the sweep cannot be adapted, as the bench is faulty: ${health.message}`);
  const scatter = measurement.frequencies.map((_, point) => {
    // These two are estimated from the point's residuals, so they are independent between points.
    const { noise = 0, misfit = 0 } = variancesAt(measurement, point);
    return Math.sqrt(noise + misfit);
  });
  return frequenciesToAdd(measurement, scatter, most);
}
