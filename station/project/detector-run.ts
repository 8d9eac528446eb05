// How the Detector step sets each of its levels on this bench.
import { runAttenuations } from "../../core/characterization/index.ts";
import { isMultiplied } from "../../core/network/frequency-map.ts";
import type { ProjectSettings } from "./schema/settings.ts";

export interface DetectorRun {
  by: "attenuator" | "source";
  /** The attenuator's setting for all sweeps outside the Detector step. */
  restingDb: number;
  steps: { powerDbm: number; attenuatorDb: number }[];
}

export const SATURATED_MULTIPLIER =
  "a multiplier's output is saturated, so its drive does not set the level; step an attenuator after it";

/** With a multiplier the drive is constant: the attenuator makes the steps, and is left at the headroom afterwards. */
export function detectorRunOf({ bench, sweep, wizard: { detectorRun } }: Readonly<ProjectSettings>): DetectorRun {
  const multiplied = isMultiplied(bench.maps);
  const by = multiplied ? "attenuator" : detectorRun.by;
  const restingDb = multiplied ? detectorRun.headroomDb : 0;
  const topDbm = sweep.powerDbm + (multiplied ? 0 : detectorRun.headroomDb);
  const steps = runAttenuations(detectorRun).map((db) =>
    by === "source" ? { powerDbm: topDbm - db, attenuatorDb: 0 } : { powerDbm: topDbm, attenuatorDb: db },
  );
  return { by, restingDb, steps };
}
