import type { Unit } from "./unit.ts";

export interface ProductionState {
  /** Where the batch's files go. */
  folder?: string;
  /** The serial number that is being measured. */
  measuring?: string;
  /** The latest units, the newest first. */
  recent: Unit[];
  /** Serial numbers, each counted once by its latest verdict. */
  counts: Record<NonNullable<Unit["verdict"]> | "all", number>;
  /** Why the batch cannot be read, or its summary is behind. */
  problem?: string;
}
