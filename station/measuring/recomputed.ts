// A kept measurement, recomputed under the correction that is now in force.
import type { Calibration, Measurement } from "../../core/calibration/index.ts";
import { type AnyTrace, withoutSharedErrors } from "../../core/traces/uncertainty.ts";
import { sharedErrors } from "../../core/uncertainty/index.ts";

export interface Recomputed {
  /** At the port, with the errors that its points share where they are known. */
  trace: AnyTrace;
  /** The same before correction: the thesis's estimate, or a raw trace. Absent where nothing corrects it. */
  before?: AnyTrace;
  referenceOhms: number;
  guide: string;
  correction: string;
  simulated: boolean;
  warnings: string[];
}

/** `estimate` measures the same readings with the `scale` correction, which takes only the level C from a standard. */
export function tracesOf(
  measurement: Measurement,
  { mode }: Calibration,
  estimate: () => Measurement,
): Pick<Recomputed, "trace" | "before"> {
  return {
    trace: { ...withoutSharedErrors(measurement), shared: sharedErrors(measurement.errors) },
    before: mode === "free" || mode === "scale" ? undefined : withoutSharedErrors(estimate()),
  };
}
