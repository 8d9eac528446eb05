import type { Step } from "../../core/characterization/jobs.ts";
import type { StepView } from "../../station/features/wizard/state.ts";

export interface StepProps {
  /** Shows something that is not stored yet in place of the step's result. */
  onPreview: (view: StepView | undefined) => void;
  onStep: (step: Step) => void;
}
