// Turns the items into the active trace, by the same steps as `standwave estimate` and `standwave correct`.
import {
  type CalibrationInput,
  correctTrace,
  defaultMode,
  describeThreeTerm,
  measureReadings,
  RAW_BUDGET,
} from "../../../core/calibration/index.ts";
import { describeCalibration, describeMeasurement, provenanceOf } from "../../../core/diagnosis/index.ts";
import { counted, ignoreWarnings, InputError, type Warn } from "../../../core/errors.ts";
import { describeFlags } from "../../../core/estimation/index.ts";
import { describeProvenance, guideIn, isSimulated } from "../../../core/formats/result.ts";
import { requireOrder, systemOf } from "../../../core/formats/system.ts";
import { belongsTo } from "../../../core/formats/uncertainty.ts";
import { budgetOf } from "../../../core/model/index.ts";
import { checkBand, type Guide, parseGuide } from "../../../core/network/waveguide.ts";
import { type Load, requireNamedLoad } from "../../../core/standards/load.ts";
import { type AnyTrace, describeGain } from "../../../core/traces/uncertainty.ts";
import { PROGRAM } from "../../../core/version.ts";
import { openCalibrationInput } from "../../measuring/calibration-input.ts";
import { type Recomputed, tracesOf } from "../../measuring/recomputed.ts";
import type { FileChoices, FileRole } from "../../project/schema/opened.ts";
import type { StoredProject } from "../../project/stored.ts";
import type { ItemKind } from "./items.ts";
import type { AssignedItem } from "./roles.ts";

interface FileResult {
  gamma: AnyTrace & { quality: Uint8Array };
  referenceOhms: number;
  header: string[];
  correction: string;
  /** The traces that a comparison needs. They are slower to compute, so that is done on demand. */
  traces(): Pick<Recomputed, "trace" | "before">;
}

/**
 * What will be done, in words, and a function that does it. Planning is quick, and refuses whatever is already known to
 * fail.
 */
interface Plan {
  summary: string;
  /** Warnings about the result that are known before it is computed. */
  warnings?: string[];
  device?: { name: string; make(warn: Warn): FileResult | Promise<FileResult> };
}

const having = (items: readonly AssignedItem[], wanted: FileRole): AssignedItem[] =>
  items.filter(({ role }) => role === wanted);

export function onlyUsed(items: readonly AssignedItem[], kind: ItemKind): AssignedItem | undefined {
  const [item, twin] = having(items, "used").filter((each) => each.kind === kind);
  if (twin) throw new InputError(`${item.name} and ${twin.name} have the same use; set one to Not used`);
  return item;
}

/** The warnings about a trace's own values. */
const warningsAbout = (gamma: FileResult["gamma"]): string[] =>
  [describeFlags(gamma.quality), describeGain(gamma) ?? []].flat();

/** The guide that the trace's header names; else the project's, if the frequencies are in its band; else TEM. */
export function likelyGuide({ settings }: StoredProject, items: readonly AssignedItem[]): string {
  const { trace, readings } = having(items, "device").at(0) ?? {};
  const stated = trace?.header.some((line) => line.startsWith("Guide: ")) ? guideIn(trace.header) : undefined;
  const frequencies = (trace?.gamma ?? readings?.readings)?.frequencies;
  if (stated || !frequencies) return stated?.name ?? settings.bench.guide;
  try {
    checkBand(parseGuide(settings.bench.guide), frequencies, (message) => {
      throw new InputError(message);
    });
    return settings.bench.guide;
  } catch {
    return "tem";
  }
}

export function planOpening(
  project: StoredProject,
  items: readonly AssignedItem[],
  choices: FileChoices,
  guide: Guide,
): Plan {
  const broken = items.find(({ role, problem }) => problem && role !== "unused");
  if (broken) throw new InputError(`${broken.name} could not be read; correct it, or set it to Not used`);
  const [device, twin] = having(items, "device");
  if (twin) throw new InputError(`both ${device.name} and ${twin.name} are the device; choose one`);
  const standards = having(items, "standard").map((item) => {
    if (item.kind !== device?.kind)
      throw new InputError(
        `the standard ${item.name} needs ${item.readings ? "a device's readings" : "a device's trace"} to correct`,
      );
    return { item, load: loadOf(item, items) };
  });
  const memories = having(items, "memory").length;
  const present = project.settings.display.limits.length;
  const limits = present > 0 ? `Replaces the project's ${counted(present, "limit line")}.` : "Sets the limits.";
  const extras = [
    ...(memories > 0 ? [`Adds ${counted(memories, "memory trace")}.`] : []),
    ...(onlyUsed(items, "limits") ? [limits] : []),
  ].join(" ");
  if (!device && !extras) {
    throw new InputError(
      onlyUsed(items, "system") || onlyUsed(items, "detector")
        ? "add a device's readings; or, to make this the project's own, use the Characterize screen"
        : "there is nothing here to show; add a trace, or readings with their system",
    );
  }
  if (!device) return { summary: extras };
  const input = { project, items, device, standards, choices, guide };
  const { summary, warnings, make } = device.readings ? fromReadings(input) : fromTrace(input);
  return { summary: `${summary} ${extras}`.trim(), warnings, device: { name: device.name, make } };
}

function loadOf({ name, load, stored }: AssignedItem, items: readonly AssignedItem[]): Load {
  if (!load) throw new InputError(`say which load the standard ${name} is`);
  const defined = items.find((item) => item.name === load);
  if (defined?.role === "standard")
    throw new InputError(`${load} defines ${name}, so it cannot also be a measured standard; set it to Not used`);
  return defined?.trace ? { ...defined.trace, name: load } : (stored ?? requireNamedLoad(load));
}

interface PlanInput {
  project: StoredProject;
  items: readonly AssignedItem[];
  device: AssignedItem;
  standards: { item: AssignedItem; load: Load }[];
  choices: FileChoices;
  guide: Guide;
}

type DevicePlan = Pick<Plan, "summary" | "warnings"> & Pick<NonNullable<Plan["device"]>, "make">;

function fromReadings({ project, items, device, standards: given, choices, guide }: PlanInput): DevicePlan {
  const [system, detector] = [onlyUsed(items, "system"), onlyUsed(items, "detector")];
  const { characterization: stored, correction, bench } = project.settings;
  if (!system && !stored.system)
    throw new InputError("readings need their bench's system; add its folder, its zip or its files");
  if (system) requireOrder(system.system!);
  const { readings } = device.readings!;
  const standards = given.map(({ item, load }) => ({ name: item.name, readings: item.readings!.readings, load }));
  const count = standards.length || (system ? 0 : stored.standards.length);
  const source = system ? system.name : "this project's characterization";
  const law = detector
    ? ` and the law in ${detector.name}`
    : system && readings.unit === "V"
      ? ", taking the volts as square law"
      : "";

  const make = async (warn: Warn): Promise<FileResult> => {
    const base: CalibrationInput = system
      ? {
          characterization: { system: systemOf(system.system!) },
          standards,
          budget: budgetOf(correction.budget === "none" ? "ordinary" : correction.budget),
        }
      : await openCalibrationInput(project, warn);
    const input: CalibrationInput = {
      ...base,
      characterization: {
        ...base.characterization,
        guide,
        ...(detector && { detector: { kind: "table", table: detector.detector! } }),
      },
      standards: standards.length > 0 ? standards : base.standards,
      mode: choices.correction,
    };
    const { measurement, calibration } = measureReadings(input, device.name, readings, warn);
    [...describeCalibration(calibration), ...describeMeasurement(measurement)].forEach(warn);
    const words = provenanceOf(calibration, measurement);
    const header = describeProvenance({
      program: PROGRAM,
      bench: `${source}, ${readings.states} states`,
      guide: guide.name,
      ...words,
      simulated: (!system && bench.kind === "simulated") || undefined,
      details: [`Readings: ${device.name}`, ...measurement.notes],
    });
    const estimate = () =>
      measureReadings({ ...input, mode: "scale" }, device.name, readings, ignoreWarnings).measurement;
    const traces = () => tracesOf(measurement, calibration, estimate);
    return {
      gamma: measurement,
      referenceOhms: calibration.referenceOhms,
      header,
      correction: words.correction,
      traces,
    };
  };
  const mode = `${choices.correction ?? defaultMode(count)}, from ${count > 0 ? counted(count, "standard") : "no standard"}`;
  return { summary: `Estimates Γ from ${device.name}, with ${source}${law}. Correction: ${mode}.`, make };
}

function fromTrace({ items, device, standards: given, guide }: PlanInput): DevicePlan {
  const trace = { ...device.trace!, name: device.name };
  if (given.length === 0) {
    const stated = onlyUsed(items, "uncertainty");
    if (stated && !belongsTo(stated.uncertainty!, trace.gamma))
      throw new InputError(`${stated.name} holds other values than ${device.name}; set it to Not used`);
    const make = (warn: Warn): FileResult => {
      const gamma = { ...trace.gamma, covariance: stated?.uncertainty!.covariance ?? trace.covariance };
      checkBand(guide, gamma.frequencies, warn);
      warningsAbout(gamma).forEach(warn);
      const header = [
        ...trace.header.filter((line) => !line.startsWith("Guide: ")),
        `Guide: ${guide.name}`,
        `File: ${device.name}`,
      ];
      const correction = header.find((line) => line.startsWith("Correction: "))?.slice("Correction: ".length);
      return {
        gamma,
        referenceOhms: trace.referenceOhms,
        header,
        correction: correction ?? "as the file came",
        traces: () => ({ trace: gamma }),
      };
    };
    return {
      summary: `Shows ${device.name} as the active trace${stated || trace.covariance ? ", with its uncertainty" : ""}.`,
      make,
    };
  }

  if (given.length < 3)
    throw new InputError(
      `correcting a trace takes three standards, and there ${given.length === 1 ? "is one" : "are two"}`,
    );
  const standards = given.map(({ item, load }) => ({ raw: { ...item.trace!, name: item.name }, load }));
  const correction = describeThreeTerm(standards);
  const notes: string[] = [];
  const gamma = correctTrace(trace, standards, guide, (message) => notes.push(message));
  const flags = warningsAbout(gamma);
  const make = (warn: Warn): FileResult => {
    [...notes, ...flags].forEach(warn);
    const bench = `the reflectometer that gave ${device.name}`;
    const header = describeProvenance({
      program: PROGRAM,
      bench,
      guide: guide.name,
      correction,
      budget: gamma.covariance && RAW_BUDGET,
      simulated: isSimulated(trace.header) || undefined,
    });
    return {
      gamma,
      referenceOhms: gamma.referenceOhms,
      header,
      correction,
      traces: () => ({ trace: gamma, before: trace.gamma }),
    };
  };
  return {
    summary: `Shows ${device.name} as the active trace. Correction: ${correction}.`,
    warnings: [gamma.disagreement ?? [], flags].flat(),
    make,
  };
}
