import type { Warn } from "../../core/errors.ts";
import type { BenchOwner } from "../bench/owner.ts";
import type { Rack } from "../bench/rack.ts";
import type { LiveMeasurement } from "../measuring/live.ts";
import type { SweepRecorder } from "../measuring/recorder.ts";
import type { Kept } from "../project/kept.ts";
import type { Project } from "../project/project.ts";
import type { Scans } from "../project/scans/scans.ts";
import type { Maths } from "../project/stored.ts";

/** What the floors below offer. Each feature picks the few that it uses. */
export interface Services {
  project: Project;
  kept: Kept;
  scans: Scans;
  bench: BenchOwner;
  rack: Rack;
  live: LiveMeasurement;
  recorder: SweepRecorder;
  maths: Maths;
  warn: Warn;
  /** Adds work for when the station closes, after the bench has been made safe. */
  onClose(release: () => Promise<void>): void;
}
