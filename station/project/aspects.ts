// Sorts every setting into an aspect: a group of settings that a result can depend on. A new setting does not compile
// until it has a line in `DECIDES`.
import type { Assignment } from "../../drivers/instruments/assignments.ts";
import { type Faults, NO_FAULTS } from "../../drivers/simulation/faults.ts";
import type { ProjectSettings } from "./schema/settings.ts";

/** The aspects, each with the words for a change to it. Where several have changed, the user is told of the first. */
export const CHANGES = {
  bench: "it was taken on another bench",
  guide: "the guide has changed",
  states: "the control values have changed",
  channels: "the channels or the reference detector have changed",
  maps: "a multiplier or a mixer has changed",
  source: "another source was assigned",
  shifter: "another shifter control was assigned",
  detector: "another detector was assigned",
  otherInstruments: "the second detector or the VNA has changed",
  stage: "the XY stage, or the way that it finds its origin, has changed",
  instrumentSettings: "an instrument's settings have changed",
  addresses: "an instrument's address has changed",
  simulatorAddresses: "the simulated instruments are no longer assigned",
  links: "the link to an instrument has changed",
  power: "the source power has changed",
  frequencies: "the sweep has changed",
  averages: "the averaging has changed",
  pace: "the sweeps averaged or the states used have changed",
  simulatedLoad: "the simulated device has changed",
  simulatedPanel: "the simulated panel has changed",
  simulatedFaults: "the simulated faults have changed",
  factoryData: "the simulated bench has changed",
  detectorLaw: "the detector step was redone",
  system: "the system step was redone",
  standards: "the standards have changed",
  definitions: "a load's definition has changed",
  tolerances: "a load's tolerance has changed",
  correction: "the correction has changed",
  budget: "the uncertainty budget has changed",
  fixture: "the fixture has changed",
  plane: "the port extension has changed",
  gate: "the gate has changed",
  limits: "the limits have changed",
  resonance: "the resonance's search or limits have changed",
  sample: "the sample has changed",
  hold: "the hold has changed",
  markers: "the markers have changed",
  traces: "the memory traces or the formulas have changed",
  view: "the view has changed",
  files: "other files were opened",
  batch: "another batch was begun",
  setup: "another test setup is in force",
  operatorMode: "operator mode was entered or left",
  checks: "the checks were set up anew",
  labels: "the names and notes have changed",
  scan: "the next scan's settings have changed",
  slottedLine: "the slotted line's readings have changed",
  prediction: "the prediction's figures have changed",
  study: "the study's settings have changed",
  wizard: "the wizard has moved on",
} as const;

export type Aspect = keyof typeof CHANGES;

type Settings = Readonly<ProjectSettings>;

/** For a setting that belongs to several aspects, or that counts only under some conditions. */
type Shares<Value> = (value: Value, settings: Settings) => Partial<Record<Aspect, unknown>>;

/** A section that is given one aspect as a whole needs no new line when it gains a field. */
type Table<Section> = { [Key in keyof Section]-?: Aspect | Shares<Section[Key]> | Table<NonNullable<Section[Key]>> };

const onInstruments =
  <Value>(shares: Shares<Value>): Shares<Value> =>
  (value, settings) =>
    settings.bench.kind === "instruments" ? shares(value, settings) : {};

/** One of the instruments that Γ is read with. */
function assigned(aspect: Aspect): Shares<Assignment | undefined> {
  return onInstruments((assignment, { characterization: { system, detector, standards, qualification } }) => {
    const { driver, settings, resource, ...link } = assignment ?? {};
    // Only a characterization that `stepBasis` has tied to a simulator depends on an address.
    const tied = [system, detector, qualification, ...standards].some(
      (step) => step && "basis" in step && step.basis?.addresses,
    );
    return {
      [aspect]: driver,
      instrumentSettings: settings,
      addresses: resource,
      simulatorAddresses: tied && resource,
      links: link,
    };
  });
}

const other = onInstruments<Assignment | undefined>((assignment) => {
  const { driver, settings, ...link } = assignment ?? {};
  return { otherInstruments: [driver, settings], links: link };
});

/** Whether a simulated bench matches its factory data. Added noise does not count as a fault. */
export function isFaultless(faults: Faults): boolean {
  return (Object.keys(NO_FAULTS) as (keyof Faults)[]).every(
    (name) => name === "noiseFactor" || faults[name] === NO_FAULTS[name],
  );
}

const DECIDES: Table<Omit<ProjectSettings, "version">> = {
  name: "labels",
  bench: { kind: "bench", guide: "guide", states: "states", channels: "channels", reference: "channels", maps: "maps" },
  sweep: {
    startHz: "frequencies",
    stopHz: "frequencies",
    // The segments are recorded under `points` and `averages`, so that they also outdate a basis that was stored before
    // sweeps had segments.
    points: (points, { sweep: { segments } }) => ({
      frequencies: segments?.map((each) => `${each.startHz} ${each.stopHz} ${each.points}`).join() ?? points,
    }),
    averages: (averages, { sweep: { segments } }) => ({
      averages: segments?.some((each) => each.averages)
        ? [averages, segments.map((each) => each.averages).join()]
        : averages,
    }),
    segments: () => ({}),
    powerDbm: "power",
  },
  simulation: {
    preset: (preset, { bench }) => (bench.kind === "simulated" ? { bench: preset } : {}),
    load: "simulatedLoad",
    faults: (faults) => ({ simulatedFaults: faults, factoryData: [faults.noIsolators, isFaultless(faults)] }),
  },
  instruments: {
    assignments: {
      source: assigned("source"),
      oscillator: assigned("source"),
      shifter: assigned("shifter"),
      detector: assigned("detector"),
      channel2: assigned("detector"),
      channel3: assigned("detector"),
      channel4: assigned("detector"),
      channel5: assigned("detector"),
      channel6: assigned("detector"),
      channel7: assigned("detector"),
      channel8: assigned("detector"),
      reference: assigned("detector"),
      secondDetector: other,
      vna: other,
      stage: onInstruments((assignment) => ({
        stage: assignment && [
          assignment.driver,
          assignment.settings.switches !== false,
          assignment.settings.noZ === true,
        ],
        links: assignment,
      })),
    },
    ratings: onInstruments((ratings) => ({ links: ratings })),
    timeoutSeconds: onInstruments((timeout) => ({ links: timeout })),
    controlPort: onInstruments((port) => ({ bench: port !== undefined, links: port })),
  },
  // A characterization's files are never overwritten, so a file's name identifies its content.
  characterization: {
    system: (system) => ({ system: system?.folder }),
    detector: (law) => ({ detectorLaw: law?.kind === "table" ? law.file : law && Object.values(law).join(" ") }),
    qualification: (qualification) => ({ budget: qualification?.measured }),
    standards: (standards) => ({
      standards: standards.map(({ readings }) => readings).join(" "),
      definitions: standards.map(({ load }) => load),
      tolerances: tolerancesOf(standards),
    }),
  },
  correction: { mode: "correction", repair: "correction", budget: "budget", vnaResiduals: "budget" },
  display: {
    averagedSweeps: "pace",
    fastStates: "pace",
    fixture: "fixture",
    resonance: "resonance",
    extension: "plane",
    gate: "gate",
    limits: "limits",
    hold: "hold",
    markers: "markers",
    overlays: "traces",
    formulas: "traces",
    grid: "view",
    radius: "view",
    vswrCircle: "view",
    plots: "view",
    wave: "view",
    hidden: "view",
    uncertainty: "view",
    window: "view",
    reach: "view",
    resume: "view",
  },
  material: "sample",
  opened: "files",
  checks: "checks",
  production: { batch: "batch", device: "labels", operator: "labels", notes: "labels", reports: "labels" },
  setup: { inForce: "setup", operatorMode: "operatorMode" },
  scan: {
    from: "scan",
    to: "scan",
    step: "scan",
    bothWays: "scan",
    referenceSeconds: "scan",
    geometry: "scan",
    panel: "simulatedPanel",
  },
  slottedLine: "slottedLine",
  studies: { prediction: "prediction", study: "study", measure: "view", vna: "view" },
  wizard: (wizard) => ({ wizard, tolerances: tolerancesOf(wizard.kit ?? []) }),
};

/** A basis from an earlier release lacks the simulated faults that were added since. They count as off. */
export function inPresentForm(path: string, stored: unknown): unknown {
  return path === "simulation.faults" && !Array.isArray(stored) ? { ...NO_FAULTS, ...(stored as object) } : stored;
}

function tolerancesOf(loads: readonly { load: string; tolerance?: number }[]): unknown {
  return Object.fromEntries(loads.map(({ load, tolerance }) => [load, tolerance]));
}

/** The present value of each setting, by its aspect and its path in project.json. */
export function aspectsOf(settings: Settings): Record<Aspect, Record<string, unknown>> {
  const aspects = Object.fromEntries(Object.keys(CHANGES).map((aspect) => [aspect, {} as Record<string, unknown>]));
  const visit = (entry: unknown, value: unknown, path: string): void => {
    if (typeof entry === "object") {
      const section = value as Record<string, unknown> | undefined;
      for (const [key, inner] of Object.entries(entry!)) visit(inner, section?.[key], path ? `${path}.${key}` : key);
      return;
    }
    const shares = typeof entry === "string" ? { [entry]: value } : (entry as Shares<unknown>)(value, settings);
    for (const [aspect, share] of Object.entries(shares)) aspects[aspect][path] = share ?? null;
  };
  visit(DECIDES, settings, "");
  // A load's name includes its definition. A step that used a load is stale while the kit lacks that name.
  const { system, standards } = settings.characterization;
  const used = [...(system?.loads ?? []), ...standards.map(({ load }) => load)];
  for (const { load } of settings.wizard.kit ?? []) if (used.includes(load)) aspects.definitions[load] = true;
  return aspects as Record<Aspect, Record<string, unknown>>;
}
