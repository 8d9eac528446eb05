// `standwave/core`: all that other programs may rely on. It only grows, so the rest of the core stays free to change.
import { CORRECTION_MODES, type CorrectionMode } from "./calibration/modes.ts";
import { measureInSubBands } from "./calibration/sub-bands.ts";
import type { DetectorLaw } from "./detector/law.ts";
import { copyReadings, type Readings, requireLayout } from "./detector/readings.ts";
import { describeCalibration, describeMeasurement, provenanceOf } from "./diagnosis/warnings.ts";
import { about, InputError, onceEach, quoted, type Warn } from "./errors.ts";
import { QUALITIES, Quality, type QualityName } from "./estimation/quality.ts";
import { findStandard, KIT_FORMAT, loadOfStandard, readKitContent } from "./formats/kit.ts";
import { readOneNetwork, readTrace } from "./formats/networks/read.ts";
import type { FileOptions } from "./formats/options.ts";
import { writeResult } from "./formats/result.ts";
import { labelOf, readRevision } from "./formats/revision.ts";
import { decodeText } from "./formats/text.ts";
import { FIXTURES, parseBacking, parseLayer } from "./materials/stack.ts";
import { type BudgetChoice, budgetOf } from "./model/budget.ts";
import { type System, withFirstForm } from "./model/system.ts";
import type { Network } from "./network/network.ts";
import { parseGuide } from "./network/waveguide.ts";
import { type FileLoad, type Load, requireNamedLoad } from "./standards/load.ts";
import { PROGRAM } from "./version.ts";
import * as containers from "./formats/containers/unpack.ts";
import * as detectorTable from "./formats/detector-table.ts";
import * as readingsFile from "./formats/readings/read.ts";
import * as systemFiles from "./formats/system.ts";
import * as touchstone from "./formats/touchstone/read.ts";
import * as materials from "./materials/material.ts";

export { InputError };
export type { BudgetChoice, CorrectionMode, DetectorLaw, Network, QualityName, Readings, System };

/** A file as it was saved, in any encoding, or its text. */
export interface NamedFile {
  name: string;
  content: string | Uint8Array;
}

export interface ReadOptions {
  /** Is told of anything that was assumed or left out. The default is `console.warn`. */
  warn?: (message: string) => void;
}

/** They settle a file that could be read in more than one way, as the commands' flags do. */
export interface CsvOptions extends ReadOptions, Omit<FileOptions, "sheet"> {}

export interface KitLoad {
  kit: NamedFile;
  standard: string;
}

export interface EstimateOptions {
  system: System;
  /** Absent, volts are taken as square law. */
  detector?: DetectorLaw;
  /** "WR-90", "22.86x10.16mm" or "tem". */
  waveguide?: string;
  /** One-port files, for a bench with no isolators. */
  sourceMatch?: NamedFile;
  detectorMatch?: NamedFile;
  /**
   * A load is "match", "short", "open", "shim:9mm", "air", "sliding-load", coefficients such as "open:delay=30ps,C0=50", a
   * one-port file, or a standard of an exported kit. Its tolerance is a size of Γ.
   */
  standards?: readonly { readings: Readings; load: string | NamedFile | KitLoad; tolerance?: number }[];
  /** The default is "free" with no standard, else "fit". */
  correction?: CorrectionMode;
  /** How far the bench may be from its characterization: "ordinary" (the default), "careful", "none" or your own sizes. */
  budget?: BudgetChoice;
}

export interface Estimate {
  /** In Hz. */
  frequencies: Float64Array;
  re: Float64Array;
  im: Float64Array;
  /** `var(re), cov(re, im), var(im)` for each point. */
  covariance: Float64Array;
  /** Trust only a "good" point. Later releases may add flags. */
  quality: QualityName[];
  referenceOhms: number;
  /** The correction that was applied, in words. */
  correction: string;
  /** What the uncertainty rests on, and whether the sweep fitted the bench, in words. `estimate` always gives them. */
  budget?: string;
  health?: string;
  warnings: string[];
}

// eslint-disable-next-line no-restricted-globals -- every host has one, and a warning must not go unseen
const warnOnConsole: Warn = (message) => console.warn(message);

const bytesOf = (content: NamedFile["content"]): Uint8Array =>
  typeof content === "string" ? new TextEncoder().encode(content) : content;

function parse<T>({ name, content }: NamedFile, { warn }: ReadOptions, parser: (text: string, warn: Warn) => T): T {
  return about(name, warn ?? warnOnConsole, (warn) => parser(decodeText(bytesOf(content)), warn));
}

/** Touchstone 1.x or 2.x. Version 1 takes its port count from the file's name. */
export function readTouchstone(file: NamedFile, options: ReadOptions = {}): Network {
  return parse(file, options, (text, warn) => touchstone.readTouchstone(text, file.name, warn));
}

/** Touchstone, CITIfile, MDIF or a maker's CSV, known by its content. */
export function readNetwork(file: NamedFile, options: CsvOptions = {}): Network {
  return parse(file, options, (text, warn) => {
    const { ports, frequencies, referenceOhms, s } = readOneNetwork({ name: file.name, text }, warn, options);
    return { ports, frequencies, referenceOhms, s };
  });
}

/** The text files of a zip archive, or the sheets of an .xlsx workbook, for the readers here. Any other file is itself. */
export async function unpack({ name, content }: NamedFile): Promise<NamedFile[]> {
  const members = await containers.unpack(name, bytesOf(content));
  return members.filter(({ problem }) => !problem).map(({ name, text }) => ({ name, content: text }));
}

export function readReadings(file: NamedFile, options: CsvOptions = {}): Readings {
  return parse(file, options, (text, warn) => readingsFile.readReadings(text, warn, options));
}

export function readDetectorTable(file: NamedFile, options: CsvOptions = {}): DetectorLaw {
  const table = parse(file, options, (text, warn) => detectorTable.readDetectorTable(text, warn, options));
  return { kind: "table", table };
}

/** From a folder's files, in any order; or from one MDIF file or CITIfile of all the states. */
export function readSystem(files: readonly NamedFile[], options: CsvOptions = {}): System {
  const possible = systemFiles.possibleStates(files.map(({ name }) => name));
  const states = files
    .filter(({ name }) => possible.includes(name))
    .map((file) => ({ name: file.name, text: parse(file, options, (text) => text) }));
  return withFirstForm(systemFiles.readSystem(states, options.warn ?? warnOnConsole, options));
}

/** Γ from one sweep, as `standwave estimate` gives it. */
export function estimate(readings: Readings, options: EstimateOptions): Estimate {
  const warnings: string[] = [];
  const warn = onceEach((message) => warnings.push(message));
  const { system, detector, waveguide, sourceMatch, detectorMatch, correction } = options;
  if (correction !== undefined && !CORRECTION_MODES.includes(correction))
    throw new InputError(`${quoted(correction)} is not a correction; use ${CORRECTION_MODES.join(", ")}`);

  const characterization = {
    system,
    detector,
    guide: waveguide === undefined ? undefined : parseGuide(waveguide),
    sourceMatch: sourceMatch && fileLoad(sourceMatch, warn),
    detectorMatch: detectorMatch && fileLoad(detectorMatch, warn),
  };
  const standards = (options.standards ?? []).map(({ readings, load, tolerance }, i) => ({
    name: `standard ${i + 1}`,
    readings: checked(readings),
    load:
      typeof load === "string" ? requireNamedLoad(load) : "kit" in load ? kitLoad(load, warn) : fileLoad(load, warn),
    tolerance,
  }));
  const input = { characterization, standards, mode: correction, budget: budgetOf(options.budget) };
  const { measurement, calibration } = measureInSubBands(input, "the sweep", checked(readings), warn);
  [...describeCalibration(calibration), ...describeMeasurement(measurement)].forEach(warn);

  const { frequencies, re, im, covariance } = measurement;
  return {
    frequencies,
    re,
    im,
    covariance,
    quality: Array.from(measurement.quality, (code) => QUALITIES[code].name),
    referenceOhms: calibration.referenceOhms,
    ...provenanceOf(calibration, measurement),
    warnings,
  };
}

/** As Touchstone, with each flag at the end of its point's line. `bench` names the bench in the header. */
export function writeEstimate(result: Estimate, bench = "not named"): string {
  const { quality, referenceOhms, correction, budget, health } = result;
  const gamma = { ...result, quality: Uint8Array.from(quality, (name) => Quality[name]) };
  return writeResult({ gamma, referenceOhms, provenance: { program: PROGRAM, bench, correction, budget, health } });
}

export interface MaterialOptions {
  /** "filled": the layers fill the line. "probe": a flanged guide is pressed on them. */
  fixture: "filled" | "probe";
  waveguide: string;
  /** From the port outward, as `--layer` takes them: "3mm:fit", "fit:2.6-0.02j", "~82mm:air". */
  layers: readonly string[];
  /** "short", "match", "air" or "shim:5mm": one for all, or one for each sweep. */
  backing: string | readonly string[];
}

/** Γ as `estimate` gives it, whose covariance and flags may be left out; or a one-port file. */
export type MaterialSweep =
  NamedFile | (Pick<Estimate, "frequencies" | "re" | "im"> & Partial<Pick<Estimate, "covariance" | "quality">>);

export type Material = ReturnType<typeof materials.publicFit>;

/** A sample's thickness, permittivity and loss from one or more sweeps of it, as `standwave material --json` gives them. */
export function fitMaterial(sweeps: MaterialSweep | readonly MaterialSweep[], options: MaterialOptions): Material {
  const [all, backings, { fixture }] = [[sweeps].flat(), [options.backing].flat(), options];
  if (!FIXTURES.includes(fixture)) throw new InputError(`the fixture must be ${FIXTURES.join(" or ")}`);
  if (backings.length !== 1 && backings.length !== all.length)
    throw new InputError("give one backing, or one for each sweep");
  const said: string[] = [];
  const traceOf = (sweep: MaterialSweep) => {
    if ("content" in sweep) {
      const { gamma, covariance } = fileLoad(sweep, (message) => said.push(message));
      return { ...gamma, covariance };
    }
    const [frequencies, re, im] = [sweep.frequencies, sweep.re, sweep.im].map((values) => Float64Array.from(values));
    const { covariance, quality } = sweep;
    if (
      [re.length, im.length, (covariance?.length ?? 3 * re.length) / 3].some((length) => length !== frequencies.length)
    )
      throw new InputError("a sweep needs a value, and any covariance, at each of its frequencies");
    requireRising(frequencies, "a sweep's");
    return { frequencies, re, im, covariance, quality: quality && Uint8Array.from(quality, (name) => Quality[name]) };
  };
  const fit = materials.fitMaterial({
    fixture,
    guide: parseGuide(options.waveguide),
    layers: options.layers.map(parseLayer),
    sweeps: all.map((sweep, i) => ({ trace: traceOf(sweep), backing: parseBacking(backings.at(i) ?? backings[0]) })),
  });
  const result = materials.publicFit(fit);
  return { ...result, warnings: [...said, ...result.warnings] };
}

function requireRising(frequencies: Float64Array, whose: string): void {
  if (frequencies.length === 0 || !frequencies.every((hertz, i) => hertz > 0 && hertz >= (frequencies[i - 1] ?? 0)))
    throw new InputError(`${whose} frequencies must be positive and in rising order`);
}

function kitLoad({ kit, standard }: KitLoad, warn: Warn): Load {
  return parse(kit, { warn }, (text, warn) => {
    const { header, content } = readRevision(text, KIT_FORMAT);
    const { name, revision } = header;
    if (typeof name !== "string" || typeof revision !== "number")
      throw new InputError("a kit needs a name and a revision");
    const label = labelOf({ name, revision });
    return loadOfStandard(label, findStandard(label, readKitContent(content), standard), warn);
  });
}

function fileLoad(file: NamedFile, warn: Warn): FileLoad {
  return parse(file, { warn }, (text, warn) => readTrace({ name: file.name, text }, warn));
}

/** A program may fill in readings itself, and the estimator trusts their shape. */
function checked(readings: Readings): Readings {
  const { frequencies, states, unit, values } = readings;
  if (!["V", "W", "dBm", "dB"].includes(unit)) throw new InputError("the readings' unit must be V, W, dBm or dB");
  if (values.length !== frequencies.length * states)
    throw new InputError(`there are ${values.length} readings for ${frequencies.length} points of ${states} states`);
  if (readings.averages && (readings.averages.length !== frequencies.length || readings.averages.includes(0)))
    throw new InputError("the readings' averages must give each point a count from 1");
  requireRising(frequencies, "the readings'");
  requireLayout(readings);
  return copyReadings({ ...readings, reference: readings.reference && checked(readings.reference) });
}
