import { learnedDetector } from "../characterization.ts";
import type { Correction, CorrectionInput } from "./correction.ts";
import { onKnownBench } from "./known-bench.ts";

/** C is known as well as from this many sweeps. Fitting the system's constants used up the rest of its loads' readings. */
const READINGS_BEHIND_LEVEL = 2;

/**
 * No standard, and nothing is corrected. A system that was found in place knows C, which may then move only as a source
 * does. On any other, C is fitted along with Γ at every frequency.
 */
export function freeCorrection({ characterization, unit, forward, errorsAt }: CorrectionInput): Correction {
  const detector = learnedDetector(characterization, unit);
  if (!detector)
    return { description: "no standard, level fitted at each point", ...onKnownBench({ forward, errorsAt }) };
  const reference = { power: detector.reference, reading: detector.reading, sourceLevel: detector.sourceLevel };
  const level = {
    value: forward.model.frequencies.map(() => Math.log(detector.reference)),
    noise: (errorsAt(reference).bench.learned?.noise ?? 0) * reference.reading,
    readings: READINGS_BEHIND_LEVEL * forward.model.states,
  };
  return {
    description: "no standard, level from the system",
    ...onKnownBench({ forward, errorsAt, reference, level }),
  };
}
