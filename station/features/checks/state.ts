import type { Check } from "../../project/checks.ts";

export interface ChecksState {
  /** When the newest of the standards in use was measured; with none, when the system was characterized. */
  calibratedAt?: string;
  /** The latest checks, the oldest first. */
  recent: Omit<Check, "basis">[];
  /** The last check, unless the calibration or the sweep has changed since. */
  current?: Omit<Check, "basis">;
  /** Why a check must be made before the next unit. */
  due?: string;
  /** When the next check falls due, in milliseconds since the epoch, and after how many more units. */
  dueAt?: number;
  unitsLeft?: number;
  /** Why the last check failed, if it did and the calibration has not changed since. */
  failure?: { reason: string; lastGoodAt?: string };
  /** When the source will have warmed up, in milliseconds since the epoch. Absent once it has. */
  warmAt?: number;
  checking: boolean;
  /** The bench is simulated, and puts a standard on its port itself. */
  connectsLoads: boolean;
}
