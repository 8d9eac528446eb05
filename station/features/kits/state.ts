import type { Plot } from "../../../core/figures/plot.ts";

/** A row of the list of kits. */
export interface ListedKit {
  name: string;
  revision: number;
  savedAt: string;
  /** Its standards' names. */
  standards: string[];
}

export interface DescribedLoad {
  /** Its name as a command takes it, or its file's. */
  definition: string;
  /** The tolerance that it has where the user gives none. */
  tolerance: number;
  /** Whether its file states an uncertainty, to which a tolerance adds. */
  statesUncertainty: boolean;
}

export interface LoadView {
  definition: string;
  plots: Plot[];
  doubts: string[];
}
