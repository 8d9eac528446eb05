import { describeProvenance } from "../../../core/formats/result.ts";
import { healthOf } from "../../../core/diagnosis/index.ts";
import { sharedErrors } from "../../../core/uncertainty/index.ts";
import type { Acquired } from "../../bench/sweep.ts";
import { inForce } from "../../measuring/in-force.ts";
import { resultOf } from "../../measuring/result.ts";
import type { TakenSweep } from "../../measuring/sweep-result.ts";
import { errorsRow, gammaRow, type Visit } from "../../project/scans/visits.ts";
import type { StoredProject } from "../../project/stored.ts";
import type { Carried } from "../../project/sweeps.ts";

/**
 * Runs on the measuring thread. It estimates one visit's Γ as for any sweep, and returns the rows to store. Given
 * `about`, it also returns the scan's header.
 */
export function measureVisit(
  { settings }: StoredProject,
  visit: Visit,
  acquired: Acquired,
  before: Carried | undefined,
  about: Pick<TakenSweep, "takenAt" | "bench"> | undefined,
) {
  const { calibration } = inForce();
  const measurement = calibration.measure(acquired.readings, { noise: acquired.noise, before });
  const { fault, badState, responded, shownNoise } = measurement;
  const health = healthOf(measurement, before?.usualNoise);
  const finished = about && { ...about, id: 0, request: 0, settings, acquired, health, calibration, measurement };
  return {
    gamma: gammaRow(visit, measurement),
    errors: errorsRow(measurement.covariance, sharedErrors(measurement.errors)),
    condition: { fault, badState, responded, shownNoise },
    health,
    relativeNoise: measurement.misfit.noise,
    header:
      finished &&
      describeProvenance(resultOf(finished, undefined, undefined).provenance)
        .filter((line) => !line.startsWith("On the simulated port"))
        .map((line) => line.replace(/^Health:/, "Health at the first pixel:")),
  };
}
