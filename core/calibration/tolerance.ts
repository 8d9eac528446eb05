// What is known beforehand of the standards and of the VNA that characterized the bench. Each figure is the radius
// that holds the error 95 % of the time.
import { absSquared, type Complex } from "../math/complex.ts";
import type { Covariance } from "../math/covariance.ts";
import type { Load } from "../standards/load.ts";

/** A 95 % region in two dimensions reaches this many standard uncertainties. */
export const COVERAGE_FACTOR = 2.448;

export const USUAL_TOLERANCES: Record<Load["kind"], number> = {
  short: 0.001,
  shim: 0.002,
  file: 0.002,
  match: 0.005,
  air: 0.022,
};

/** What the VNA's own calibration left, as linear sizes. */
export interface VnaResiduals {
  directivity: number;
  /** Of a transmission, relative to its size. */
  tracking: number;
  /** What terminated the device port while S31 was measured. */
  loadMatch: number;
}

export function toleranceOf({ load, tolerance }: { load: Load; tolerance?: number }): number {
  return tolerance ?? USUAL_TOLERANCES[load.kind];
}

/** Of the real or the imaginary part of an error with this tolerance. */
export function toleranceVariance(tolerance: number): number {
  return (tolerance / COVERAGE_FACTOR) ** 2;
}

/**
 * How far the residuals can move this Γ. The load match is mistaken for part of S31 and adds to Γ; the tracking of
 * S21, S32 and S31 scales it; and the directivity, an error in S22, enters as Γ².
 */
export function vnaTolerance({ directivity, tracking, loadMatch }: VnaResiduals, gamma: Complex): number {
  const square = absSquared(gamma);
  return Math.sqrt(loadMatch ** 2 + 3 * tracking ** 2 * square + (directivity * square) ** 2);
}

export function circular(variance: number): Covariance {
  return { xx: variance, xy: 0, yy: variance };
}
