// Which settings each result depends on. aspects.ts sorts every setting into an aspect, and `DEPENDS_ON` lists the aspects
// that each kind of result depends on. A basis is the values of those aspects when a result was made.
//
//   To follow a change:    project.watch(DEPENDS_ON.calibration, recalibrate), or project.guard(...) to refuse it
//   To store a result:     keep basisOf(settings, DEPENDS_ON.verdict) with it, under `basisSchema`
//   To see if it is stale: whyStale(settings, basis), which gives the reason in words
//   To compare two:        changeBetween(earlier, later, DEPENDS_ON.readings)
import { isDeepStrictEqual } from "node:util";
import { type Aspect, aspectsOf, CHANGES, inPresentForm } from "./aspects.ts";
import type { ProjectSettings } from "./schema/settings.ts";

type Settings = Readonly<ProjectSettings>;

export type Aspects = readonly Aspect[];
export type Basis = Record<string, Record<string, unknown>>;

export const EVERYTHING = Object.keys(CHANGES) as Aspects;

/** Which instruments are assigned and their settings, but not their addresses. */
const instruments: Aspects = [
  "bench",
  "states",
  "channels",
  "maps",
  "source",
  "shifter",
  "detector",
  "otherInstruments",
  "instrumentSettings",
];
const connection: Aspects = [...instruments, "addresses", "links"];
/** What raw readings depend on, apart from the device on the port. */
const readings: Aspects = [...instruments, "guide", "frequencies", "power", "averages"];
/** The embedded simulator's device and faults. */
const simulation: Aspects = ["simulatedLoad", "simulatedFaults"];
/** What calibrating again changes. */
export const RENEWED: Aspects = [
  "factoryData",
  "simulatorAddresses",
  "detectorLaw",
  "system",
  "standards",
  "definitions",
  "tolerances",
];
/** What belongs to the bench itself, whatever is tested on it. */
const ofBench: Aspects = [...instruments, "guide", ...RENEWED, "budget"];
/** Includes everything that can make the characterization or a standard stale. */
const calibration: Aspects = [...ofBench, "frequencies", "power", "correction"];
/** Γ at the port. */
const gamma: Aspects = [...readings, "pace", ...calibration];
/** A sweep under way, which must not straddle a change of these. */
const sweep: Aspects = [...gamma, ...simulation];
/** The pixels of one scan, however often it is resumed. Each is one sweep through every state. */
const scan: Aspects = [...readings, ...calibration, "stage", "simulatedPanel", "simulatedFaults"];
/** Γ as it is shown. */
const trace: Aspects = [...gamma, "fixture", "plane", "gate"];
/** What turns Γ at the port into a verdict. */
const judging: Aspects = ["fixture", "plane", "gate", "limits", "resonance", "sample"];
/** The whole test that a unit is put to. */
const verdict: Aspects = [...trace, ...judging];
/** A test setup holds the markers, and all of the verdict's aspects that do not belong to the bench itself. */
const setup: Aspects = [...verdict.filter((aspect) => !ofBench.includes(aspect)), "markers"];

export const DEPENDS_ON = {
  instruments,
  connection,
  readings,
  simulation,
  calibration,
  gamma,
  sweep,
  scan,
  trace,
  judging,
  verdict,
  setup,
};

/**
 * A cache, since every watcher and every wizard step asks. Only frozen settings are cached: a draft may still change.
 */
const wholeBases = new WeakMap<Settings, Basis>();

function wholeBasisOf(settings: Settings): Basis {
  const whole = wholeBases.get(settings) ?? (JSON.parse(JSON.stringify(aspectsOf(settings))) as Basis);
  if (Object.isFrozen(settings)) wholeBases.set(settings, whole);
  return whole;
}

/** The present values of these aspects, as plain JSON. */
export function basisOf(settings: Settings, aspects: Aspects): Basis {
  const whole = wholeBasisOf(settings);
  const chosen = EVERYTHING.filter((aspect) => aspects.includes(aspect));
  return Object.fromEntries(chosen.map((aspect) => [aspect, structuredClone(whole[aspect])]));
}

/** Compares only what the basis records, so that a setting added by a later release makes nothing stale. */
export function changedAspects(settings: Settings, basis: Basis = {}): Aspect[] {
  const present = wholeBasisOf(settings);
  return EVERYTHING.filter(
    (aspect) =>
      basis[aspect] &&
      Object.entries(basis[aspect]).some(
        ([path, value]) => !isDeepStrictEqual(inPresentForm(path, value), present[aspect][path]),
      ),
  );
}

/** The reason in words, or undefined while the result is valid. */
export function whyStale(settings: Settings, basis?: Basis): string | undefined {
  const [first] = changedAspects(settings, basis);
  return first && CHANGES[first];
}

/** The first change in words, or undefined where the two agree in all these aspects. */
export function changeBetween(earlier: Settings, later: Settings, aspects: Aspects): string | undefined {
  const [before, after] = [wholeBasisOf(earlier), wholeBasisOf(later)];
  const first = EVERYTHING.find(
    (aspect) => aspects.includes(aspect) && !isDeepStrictEqual(before[aspect], after[aspect]),
  );
  return first && CHANGES[first];
}
