import type { Outcome } from "../../../core/studies/monte-carlo.ts";
import type { ParameterName } from "../../../core/studies/settings.ts";
import type { Requirements, Study, StudyPlan } from "../../../core/studies/study.ts";

export interface StudyJob extends StudyPlan {
  axis: ParameterName;
  /** Trials at each point of the grid. */
  repeats: number;
  targetEvmDb: number;
}

export interface StudyResult {
  study: Study;
  /** At the settings themselves, then with one of them varied. */
  outcome: Outcome;
  alongAxis: Outcome[];
  alongMagnitude: Outcome[];
  requirements: Requirements;
}

export interface StudiesState {
  /** From 0 to 1, while a study runs. */
  progress?: number;
}
