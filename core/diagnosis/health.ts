// The bench's health, judged from the fit residuals of a sweep of an unknown device.
import { describeBadState } from "../calibration/bad-state.ts";
import type { Measurement } from "../calibration/measurement.ts";
import { excessShare, toleratedMisfit } from "../calibration/misfit.ts";
import { Quality } from "../estimation/quality.ts";
import { fail, type Finding, pass, warning } from "../finding.ts";
import { distance } from "../math/complex.ts";
import { median } from "../math/statistics.ts";
import { describePoints } from "../network/grid.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import { rounded } from "../units.ts";
import { describeFault } from "./fault-words.ts";

export interface Health extends Finding {
  /** Two or three words, for the health indicator. */
  title: string;
  /** A frequency at which the problem shows. */
  hertz?: number;
}

/** Warns if the noise grows by this factor, which a change of device cannot cause. */
const NOISIER = 3;
/** Warns if the misfit exceeds what the budget predicts by this fraction of its variance. */
const DRIFTING = 0.5;
/** Γ has jumped if it changes this many times faster than the median across the band. */
const JUMP = 5;
/** A point with a more serious flag also counts as a poor fit if its residual is this many times the noise. */
const WILD = 5;

/** `usual` is the noise to expect, from an earlier sweep. */
export function healthOf(measurement: Measurement, usual = Infinity): Health {
  const { frequencies, quality, residual, noise, misfit, fault, badState } = measurement;
  const percent = (value: number): string => `${rounded((100 * value) / misfit.signal, 2)} %`;
  if (fault) {
    const { title, cause, remedy } = describeFault(fault);
    const detail = `they are off by ${percent(misfit.misfit)} rms, and the budget allows ${percent(toleratedMisfit(misfit))}`;
    const beyond = fault.kind === "misfit" && misfit.misfit > toleratedMisfit(misfit);
    const again = fault.clearedBy! > 1 ? `${fault.clearedBy} points or more` : "a load that reflects";
    if (fault.isEarlier) return { title, ...fail(`in an earlier sweep ${cause}; ${remedy}, then sweep ${again}`) };
    return { title, ...fail(`${cause}${beyond ? ` (${detail})` : ""}; ${remedy}`) };
  }
  const still = [...quality.keys()].filter((point) => quality[point] === Quality["no-response"]);
  if (still.length > 0) {
    const cause = `the readings at ${describePoints(frequencies, still)} do not follow the states, as with a stuck shifter or a frozen meter`;
    const remedy =
      "check both; to show that the device is just a very good match, measure the plate as a standard and sweep the open port first";
    return { title: "No response", hertz: frequencies[still[0]], ...warning(`${cause}; ${remedy}`) };
  }
  if (excessShare(misfit) > DRIFTING && misfit.misfit > Math.max(misfit.noise, misfit.corrected ?? 0)) {
    const detail = `the readings lie ${percent(misfit.misfit)} rms from the model, which is more than was expected`;
    return { title: "Drifting", ...warning(`${detail}, so the uncertainty was widened; measure the flat plate now`) };
  }
  const failed = quality.filter((code) => code > Quality["poor-fit"]).length;
  if (failed > quality.length / 4)
    return { title: "Poor readings", ...warning(`${failed} of ${quality.length} points are flagged; see the flags`) };
  const poor = [...quality.keys()].filter(
    (point) => quality[point] === Quality["poor-fit"] || (quality[point] > 0 && residual[point] > WILD * noise),
  );
  if (poor.length > 0) {
    const [where, hertz] = [describePoints(frequencies, poor), frequencies[poor[0]]];
    const [title, remedy] = jumpsAcross(measurement, poor)
      ? ["Device moved?", "Γ jumps there, so keep the device still and sweep again"]
      : ["Disturbed readings", "look for interference or a loose lead, and sweep again"];
    return { title, hertz, ...warning(`the readings at ${where} fit no single Γ; ${remedy}`) };
  }
  if (badState !== undefined) return { title: `State ${badState + 1} is bad`, ...warning(describeBadState(badState)) };
  if (Number.isNaN(misfit.noise))
    return { title: "Unchecked", ...warning("three states leave no reading to check the bench by; use more") };
  if (misfit.noise > NOISIER * usual) {
    const detail = `the noise has grown to ${percent(misfit.noise)}, from ${percent(usual)}`;
    return { title: "Noisier", ...warning(`${detail}; check the source's power, the leads and the shifter's control`) };
  }
  const detail = percent(Math.hypot(misfit.noise, misfit.misfit));
  const blind = measurement.anchored ? "" : "; with no standard, an error that only rotates or scales Γ would not show";
  return { title: "Healthy", ...pass(`the readings fit the characterization to ${detail} rms${blind}`) };
}

/**
 * Whether Γ jumps across the poor points. Moving the device during a sweep spoils a point or two, and changes Γ from
 * there on.
 */
function jumpsAcross(gamma: Trace, poor: readonly number[]): boolean {
  const [before, after] = [poor[0] - 1, poor[poor.length - 1] + 1];
  const span = after - before;
  const stepFrom = (point: number): number => distance(valueAt(gamma, point), valueAt(gamma, point + span));
  const usual = median(gamma.re.subarray(span).map((_, point) => stepFrom(point)));
  return span <= 4 && stepFrom(before) > JUMP * usual;
}

/** For a file's header or a table. */
export function describeHealth({ title, message }: Health): string {
  return `${title}: ${message}`;
}
