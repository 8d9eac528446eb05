// How well a standard is known. A tolerance is the radius that holds its true Γ 95 % of the time.
import type { Load } from "../standards/load.ts";

/** A 95 % region in two dimensions reaches this many standard uncertainties. */
export const COVERAGE_FACTOR = 2.448;

export const USUAL_TOLERANCES: Record<Load["kind"], number> = {
  short: 0.001,
  shim: 0.002,
  slide: 0.002,
  file: 0.002,
  "sliding-load": 0.002,
  match: 0.005,
  air: 0.022,
  // A bare open has a few femtofarads of fringing.
  open: 0.02,
};

export function toleranceOf({ load, tolerance }: { load: Load; tolerance?: number }): number {
  return tolerance ?? USUAL_TOLERANCES[load.kind];
}
