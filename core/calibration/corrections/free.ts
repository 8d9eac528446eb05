import { measureWith } from "../measurement.ts";
import type { Correction, CorrectionInput } from "./correction.ts";

/** No standard: C is fitted along with Γ at every frequency, so source drift drops out. */
export function freeCorrection({ forward }: CorrectionInput): Correction {
  return {
    description: "no standard, level fitted at each point",
    forward,
    measure: (readings, options = {}) => measureWith(forward, readings, options),
  };
}
