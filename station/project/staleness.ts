// What a result rests on. Once any of it changes, the result is stale.
import { z } from "zod";
import { FINDING_LEVELS } from "../../core/characterization/finding.ts";
import { LIMITS } from "../../core/limits.ts";
import type { ProjectSettings } from "./schema/settings.ts";

const text = z.string().max(30_000);

const wholeBasis = z.strictObject({
  bench: text,
  guide: text,
  /** The control values. */
  states: z.array(z.number()).max(LIMITS.states),
  powerDbm: z.number(),
  /** Start and stop in Hz, and points. */
  sweep: z.array(z.number()).length(3),
  detector: text,
  system: text,
  standards: text,
  correction: text,
});

export const basisSchema = wholeBasis.partial();

export const findingsSchema = z.array(z.strictObject({ level: z.enum(FINDING_LEVELS), message: z.string() })).max(100);

export type Basis = z.output<typeof basisSchema>;

const CHANGES: Record<keyof Basis, string> = {
  bench: "it was taken on another bench",
  guide: "the guide has changed",
  states: "the control values have changed",
  powerDbm: "the source power has changed",
  sweep: "the sweep has changed",
  detector: "the detector step was redone",
  system: "the system step was redone",
  standards: "the standards have changed",
  correction: "the correction has changed",
};

function presentBasis(settings: Readonly<ProjectSettings>): z.output<typeof wholeBasis> {
  const { bench, simulation, instruments, sweep, correction } = settings;
  const { system, detector, standards } = settings.characterization;
  return {
    bench:
      bench.kind === "simulated"
        ? `simulated ${simulation.preset}`
        : `${instruments.controlPort ? "simulated " : ""}instruments`,
    guide: bench.guide,
    states: bench.states,
    powerDbm: sweep.powerDbm,
    sweep: [sweep.startHz, sweep.stopHz, sweep.points],
    detector: detector?.kind === "table" ? detector.file : Object.values(detector ?? {}).join(" "),
    system: system?.folder ?? "",
    standards: standards.map(({ readings }) => readings).join(" "),
    correction: `${correction.mode}${correction.repair ? "" : " unrepaired"}`,
  };
}

export function basisOf(settings: Readonly<ProjectSettings>, parts: readonly (keyof Basis)[]): Basis {
  const present = presentBasis(settings);
  return Object.fromEntries(parts.map((part) => [part, present[part]]));
}

/** Undefined while the result holds. */
export function whyStale(settings: Readonly<ProjectSettings>, basis: Basis = {}): string | undefined {
  const present = presentBasis(settings);
  const parts = Object.keys(CHANGES) as (keyof Basis)[];
  const changed = parts.find((part) => basis[part] !== undefined && String(basis[part]) !== String(present[part]));
  return changed && CHANGES[changed];
}
