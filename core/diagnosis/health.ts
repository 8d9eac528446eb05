// Whether a sweep of an unknown device still fits the characterization. Only its residuals can tell.
import { describeBadState, withoutState } from "../calibration/bad-state.ts";
import type { Calibration } from "../calibration/calibration.ts";
import type { Measurement } from "../calibration/measurement.ts";
import { persistentShare, residualNoise, residualsAt } from "../calibration/residuals.ts";
import { fail, type Finding, pass, warning } from "../characterization/finding.ts";
import type { Readings } from "../detector/readings.ts";
import { Quality } from "../estimation/quality.ts";
import { sum } from "../math/statistics.ts";
import { describePoints } from "../network/grid.ts";
import { describeResidual } from "./wording.ts";

export interface Health extends Finding {
  /** In two or three words, for the light. */
  title: string;
}

/** Residuals this many times the usual, beyond chance, or this steady from point to point, are no noise. */
const GROWN = 1.4;
const STEADY = 0.25;
/** As a share of the readings. No characterization is better, so a smaller misfit is never reported. */
const HARMLESS = 5e-4;

/** `usual` is the residual to expect: the noise that averaging shows, or an earlier sweep's residual. */
export function healthOf(
  { forward, diagnosis, mode }: Calibration,
  readings: Readings,
  { seen, quality, badState, noiseUnit }: Measurement,
  usual = Infinity,
): Health {
  const residuals = residualsAt(forward.model, forward.linearize(withoutState(readings, badState)), seen);
  const residual = residualNoise(residuals);
  const size = describeResidual(residual, noiseUnit);
  const poor = [...quality.keys()].filter((point) => quality[point] === Quality["poor-fit"]);
  const failed = quality.filter((code) => code > Quality["poor-fit"]).length;
  // Three-term correction lives with a model that does not fit, so only a change counts.
  const steady = mode !== "three-term" && persistentShare(residuals) > STEADY;
  const grown = residual > usual * (GROWN + 12 / Math.sqrt(sum(residuals.degrees)));

  if (
    diagnosis?.unexplained ||
    poor.length > quality.length / 4 ||
    ((steady || grown) && residual > HARMLESS * residuals.signal)
  ) {
    const advice = "measure the flat plate again on the Diagnose screen";
    return { title: "Bench has changed", ...fail(`the readings lie ${size} rms from the characterization; ${advice}`) };
  }
  if (failed > quality.length / 4) {
    return {
      title: "Poor readings",
      ...fail(`${failed} points are flagged; check that RF reaches the detector and that the shifter moves`),
    };
  }
  if (poor.length > 0) {
    const where = describePoints(readings.frequencies, poor);
    return {
      title: "Device moved?",
      ...warning(`the readings at ${where} fit no single Γ; keep the device still and sweep again`),
    };
  }
  if (badState !== undefined) return { title: `State ${badState + 1} is bad`, ...warning(describeBadState(badState)) };
  if (Number.isNaN(residual))
    return { title: "Unchecked", ...warning("three states leave no reading to check the bench by; use more") };
  return { title: "Healthy", ...pass(`the readings fit the characterization to ${size} rms`) };
}
