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
  /** The load as a command takes it, or the name of its file. */
  definition: string;
  /** The default tolerance. */
  tolerance: number;
  /** Whether its file states an uncertainty, to which a tolerance adds. */
  statesUncertainty: boolean;
}

export interface LoadView {
  definition: string;
  plots: Plot[];
  warnings: string[];
}
