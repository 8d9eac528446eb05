// A project's qualification: its sweeps so far, and whether the uncertainties that it measured are still valid.
import type { QualifyJob } from "../../core/characterization/index.ts";
import { type Evaluations, isMeasuredOver } from "../../core/model/index.ts";
import { whyStale } from "./dependencies.ts";
import type { ProjectSettings } from "./schema/settings.ts";
import type { Acquisition } from "./schema/wizard.ts";
import { freshAcquisitions } from "./acquisitions.ts";

type Settings = Readonly<ProjectSettings>;

/** Oldest first. */
export const qualifyingAcquisitions = (settings: Settings) =>
  freshAcquisitions(settings, "qualify") as (Acquisition & { job: QualifyJob })[];

/** Undefined if the qualification is valid, or if there is none. */
export function whyQualificationStale(settings: Settings): string | undefined {
  const { basis, measured } = settings.characterization.qualification ?? {};
  const isInside = isMeasuredOver(measured, settings.sweep.startHz, settings.sweep.stopHz);
  return whyStale(settings, basis) ?? (isInside ? undefined : "the sweep reaches beyond the band that was qualified");
}

/** The budget's measured (Type A) terms. A stale qualification gives none, so the assumed values apply again. */
export function measuredInForce(settings: Settings): Evaluations {
  return (!whyQualificationStale(settings) && settings.characterization.qualification?.measured) || {};
}
