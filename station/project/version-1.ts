// From version 1 of project.json to version 2.
import * as z from "zod";
import { type Aspects, type Basis, basisOf } from "./dependencies.ts";
import type { ProjectSettings } from "./schema/settings.ts";
import { SYSTEM_DEPENDS_ON, TABLE_DEPENDS_ON, ACQUISITION_DEPENDS_ON } from "./step-dependencies.ts";

/** What is not in the form of version 1 is left as it is, for the schema to refuse by name. */
export function fromVersion1(settings: object): object {
  return mapBases(keepSlideWithoutMatch(settings), (basis) => {
    const old = oldBasis.safeParse(basis).data;
    return old ? byAspect(old) : basis;
  });
}

/** The depth of `wizard.takes[0].basis`. */
const DEEPEST_BASIS = 4;

export function mapBases<Value>(value: Value, change: (basis: unknown) => unknown, depth = DEEPEST_BASIS): Value {
  if (depth === 0 || typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((each: unknown) => mapBases(each, change, depth - 1)) as Value;
  const entries = Object.entries(value).map(([key, inner]: [string, unknown]) => [
    key,
    key === "basis" ? change(inner) : mapBases(inner, change, depth - 1),
  ]);
  return Object.fromEntries(entries) as Value;
}

/**
 * In version 1 the sliding-short route had no match unless the user chose one. Keeping that leaves a finished route
 * complete.
 */
function keepSlideWithoutMatch(settings: object): object {
  const takes = z.array(z.looseObject({ job: z.looseObject({ kind: z.string() }) }));
  const { wizard } =
    z.object({ wizard: z.looseObject({ takes, loads: z.looseObject({}).optional() }) }).safeParse(settings).data ?? {};
  if (!wizard?.takes.some(({ job }) => job.kind === "slide")) return settings;
  return { ...settings, wizard: { ...wizard, loads: { slide: [], ...wizard.loads } } };
}

const oldBasis = z
  .strictObject({
    bench: z.string(),
    guide: z.string(),
    states: z.array(z.number()),
    powerDbm: z.number(),
    sweep: z.array(z.number()).length(3),
    detector: z.string(),
    system: z.string(),
    standards: z.string(),
    correction: z.string(),
  })
  .partial();

function byAspect(old: z.output<typeof oldBasis>): Basis {
  const { bench, guide, states, powerDbm, sweep, detector, system, standards, correction } = old;
  const basis: Basis = {};
  if (bench !== undefined) {
    basis.bench = bench.endsWith("instruments")
      ? { "bench.kind": "instruments", "instruments.controlPort": bench.startsWith("simulated") }
      : { "bench.kind": "simulated", "simulation.preset": bench.replace("simulated ", "") };
  }
  if (guide !== undefined) basis.guide = { "bench.guide": guide };
  if (states) basis.states = { "bench.states": states };
  if (powerDbm !== undefined) basis.power = { "sweep.powerDbm": powerDbm };
  if (sweep) basis.frequencies = { "sweep.startHz": sweep[0], "sweep.stopHz": sweep[1], "sweep.points": sweep[2] };
  if (detector !== undefined) basis.detectorLaw = { "characterization.detector": detector || null };
  if (system !== undefined) basis.system = { "characterization.system": system || null };
  if (standards !== undefined) basis.standards = { "characterization.standards": standards };
  if (correction !== undefined) {
    const [mode, unrepaired] = correction.split(" ");
    basis.correction = { "correction.mode": mode, "correction.repair": !unrepaired };
  }
  return basis;
}

/**
 * Version 1 recorded no instruments, tolerances or budget. A step is taken to have been done with those that the project
 * has now: it stays in use, and goes stale when they next change.
 */
export function recordInstruments(settings: ProjectSettings): ProjectSettings {
  const { characterization, wizard } = settings;
  const complete = (step: { basis?: Basis } | undefined, aspects: Aspects): void => {
    if (step?.basis) step.basis = { ...basisOf(settings, aspects), ...step.basis };
  };
  const { system, detector, standards } = characterization;
  // A characterization from `standwave simulate` has no route and no detector run, and is valid for any of its
  // instruments.
  if (system?.route) complete(system, SYSTEM_DEPENDS_ON[system.route]);
  if (detector?.kind === "table" && wizard.takes.some(({ job }) => job.kind === "detector"))
    complete(detector, TABLE_DEPENDS_ON);
  complete(wizard.measured, SYSTEM_DEPENDS_ON.vna);
  for (const standard of standards) complete(standard, ACQUISITION_DEPENDS_ON.standard);
  for (const acquisition of [...wizard.takes, ...(wizard.unfinished ? [wizard.unfinished] : [])])
    complete(acquisition, ACQUISITION_DEPENDS_ON[acquisition.job.kind]);
  return settings;
}
