import type { Counts } from "../../../core/report/batch/counts.ts";
import type { Unit } from "./unit.ts";

export interface ProductionState {
  /** Where the batch's files go. */
  folder?: string;
  /** The serial number that is being measured. */
  measuring?: string;
  /** The latest units, the newest first. */
  recent: Unit[];
  /** Absent until the batch has been read. */
  counts?: Counts;
  /** Why the batch cannot be read, or why its summary is not up to date. */
  problem?: string;
}
