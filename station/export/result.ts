import type { Result } from "../../core/formats/result.ts";
import { PROGRAM } from "../version.ts";
import type { FinishedSweep } from "../measure/live.ts";

/** A sweep with all that its file's header records. */
export function resultOf({ takenAt, settings, bench, calibration, measurement }: FinishedSweep): Result {
  const { averages, powerDbm } = settings.sweep;
  return {
    gamma: measurement,
    referenceOhms: calibration.referenceOhms,
    provenance: {
      program: PROGRAM,
      bench: `${bench.description}, ${settings.bench.states.length} states`,
      guide: settings.bench.guide,
      correction: `${calibration.mode} (${calibration.description})`,
      simulated: bench.simulated,
      details: [
        `Project: ${settings.name}`,
        ...(settings.bench.kind === "simulated"
          ? [`On the simulated port: ${settings.simulation.load.split("/").at(-1)}`]
          : []),
        `Taken: ${takenAt}, at ${powerDbm} dBm, averaging ${averages}`,
        ...measurement.notes,
      ],
    },
  };
}

/** Such as `standwave-2026-03-01-141502.s1p`, in UTC. A CSV has no header to say that it is simulated, so the name does. */
export function exportName({ takenAt, bench }: FinishedSweep, ending: string): string {
  const time = takenAt.slice(0, 19).replace("T", "-").replaceAll(":", "");
  return `standwave-${time}${bench.simulated ? "-simulated" : ""}.${ending}`;
}
