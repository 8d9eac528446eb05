import type { Calibration } from "../../core/calibration/calibration.ts";
import type { ReadingUnit } from "../../core/detector/readings.ts";
import { chooseStates, type StateChoice } from "../../core/estimation/state-choice.ts";

const known = new WeakMap<Calibration, StateChoice[]>();

/** The best states for each count, under the correction in force. */
export function stateChoices(calibration: Calibration, unit: ReadingUnit): StateChoice[] {
  const choices =
    known.get(calibration) ?? chooseStates(calibration.forward.model, unit !== "V", calibration.mode === "free");
  known.set(calibration, choices);
  return choices;
}
