import { type CalibrationInput, prepareCorrection } from "../calibration/calibration.ts";
import type { Diagnosis } from "../calibration/refinement/diagnosis.ts";
import { examineStandards } from "../calibration/refinement/examine.ts";
import { usableStandard } from "../calibration/standard.ts";
import { ignoreWarnings, InputError, onceEach, type Warn } from "../errors.ts";
import { overlap } from "../network/grid.ts";
import { type ErrorNetwork, errorNetworks } from "./error-network.ts";

export interface Examination {
  /** Runs the fit, which is slow. */
  diagnosis(): Diagnosis;
  /** Gives the error network of a state. A string is the reason why there is none. */
  errorNetwork: ((state: number) => ErrorNetwork) | string;
}

/** All that the standards show, whichever correction is in force. */
export function examineBench(input: CalibrationInput, report: Warn): Examination {
  if (input.standards.length === 0) {
    throw new InputError(
      "a diagnosis needs the readings of a known load; measure a flat plate (short), and air too if you can",
    );
  }
  const warn = onceEach(report);
  const [first, ...others] = input.standards.map((standard) => {
    const { name, readings } = usableStandard(input.characterization, standard);
    return { name, ...readings };
  });
  const frequencies = first.frequencies.subarray(...overlap(first, others, ignoreWarnings));
  const prepared = prepareCorrection({ ...input, mode: "fit" }, { ...first, frequencies }, warn);
  const diagnosis = (): Diagnosis => examineStandards(prepared).diagnosis;
  try {
    return { diagnosis, errorNetwork: errorNetworks({ ...prepared, warn: ignoreWarnings }) };
  } catch (error) {
    if (error instanceof InputError) return { diagnosis, errorNetwork: error.message };
    throw error;
  }
}
