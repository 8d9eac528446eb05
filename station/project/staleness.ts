// Once anything that a result rests on changes, the result is stale.
import type { Basis } from "./schema/basis.ts";
import type { ProjectSettings } from "./schema/settings.ts";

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

function presentBasis(settings: Readonly<ProjectSettings>): Required<Basis> {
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
