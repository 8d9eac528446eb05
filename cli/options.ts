// Options that several commands share, and the files that they name.
import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import type { Characterization, Standard } from "../core/calibration/index.ts";
import type { DetectorLaw } from "../core/detector/law.ts";
import { InputError, messageOf, quoted } from "../core/errors.ts";
import type { FileOptions } from "../core/formats/options.ts";
import { type Guide, parseGuide } from "../core/network/waveguide.ts";
import { LOAD_NAMES } from "../core/standards/load.ts";
import { isFile } from "../station/ground/disk.ts";
import { openDetectorTable, openReadings, openSystem, openTrace } from "../station/ground/inputs.ts";
import { openAnyLoad } from "./loads.ts";
import { addFileOptions } from "./file-options.ts";
import { warn } from "./terminal.ts";

export interface BenchOptions extends FileOptions {
  detector?: string;
  logDetector?: DetectorLaw;
  waveguide?: Guide;
  sourceMatch?: string;
  detectorMatch?: string;
  standard?: string[];
}

export const LOAD_HELP = `LOAD is ${LOAD_NAMES}, or kit:KIT:STANDARD`;

/** Turns an error that `parse` throws into a usage error, with exit status 2. */
export function asUsage<T>(parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

/** The parser of an option that may be given several times. It collects the values in their order. */
export function repeatable<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, asUsage(parse)(text)];
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** A camel-case name as a flag spells it: `returnLoss` becomes `return-loss`. */
export const flagOf = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export function within(least: number, most: number): (text: string) => number {
  return (text) => {
    if (text.trim() !== "" && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a number from ${least} to ${most}.`);
  };
}

/** Parses comma-separated numbers. If `count` is given, there must be exactly that many. */
export function numberList(count?: number): (text: string) => number[] {
  return (text) => {
    const numbers = text.split(",").map((part) => (part.trim() === "" ? NaN : Number(part)));
    if (numbers.every(Number.isFinite) && numbers.length === (count ?? numbers.length)) return numbers;
    throw new InvalidArgumentError(`It must be ${count ?? "several"} numbers with commas between them.`);
  };
}

export function waveguideOption(): Option {
  return new Option("--waveguide <GUIDE>", "WR-90, 22.86x10.16mm or tem; needed for shim, air and open").argParser(
    asUsage(parseGuide),
  );
}

export const SYSTEM_OPTION = [
  "--system <DIR>",
  "the bench's .s3p files, one per state; or their zip, or one MDIF or CITIfile",
] as const;

export function standardOption(file: string): Option {
  return new Option(`--standard <${file}=LOAD>`, `a known load, repeatable; ${LOAD_HELP}`).argParser(
    repeatable((text) => {
      if (!text.includes("=")) throw new InputError(`Write it as ${file}=LOAD; ${LOAD_HELP}.`);
      return text;
    }),
  );
}

export function addDetectorOptions(command: Command): Command {
  return command
    .option(
      "--detector <TABLE.csv>",
      "the detector's stepped-attenuator run; without a law, volts are taken as square law",
    )
    .addOption(
      new Option("--log-detector <MV_PER_DB,DBM>", "a logarithmic detector's slope and intercept, such as -25,20")
        .argParser(parseLogLaw)
        .conflicts("detector"),
    );
}

export function addBenchOptions(command: Command): Command {
  addDetectorOptions(command)
    .addOption(waveguideOption())
    .option("--source-match <F.s1p>", "the source's reflection, where there is no isolator")
    .option("--detector-match <F.s1p>", "the detector's reflection, where there is no isolator")
    .addOption(standardOption("READINGS.csv"));
  return addFileOptions(command, "readings", "traces", "states");
}

function parseLogLaw(text: string): DetectorLaw {
  const [millivoltsPerDb, interceptDbm = 0, ...rest] = text.split(",").map(Number);
  if (!millivoltsPerDb || !Number.isFinite(millivoltsPerDb + interceptDbm) || rest.length > 0) {
    throw new InvalidArgumentError("Give the slope in mV/dB and the intercept in dBm, such as -25,20.");
  }
  return { kind: "log", voltsPerDb: millivoltsPerDb / 1e3, interceptDbm };
}

/** Splits FILE=LOAD. A path may itself hold `=`, so the split is at the last `=` with an existing file on its left. */
export async function splitStandard(
  text: string,
  form = "--standard takes a file, then =, then a load",
): Promise<{ path: string; load: string }> {
  for (const { index } of [...text.matchAll(/=/g)].reverse()) {
    if (await isFile(text.slice(0, index))) return { path: text.slice(0, index), load: text.slice(index + 1) };
  }
  // Guess which file was meant, for the message. A load's coefficients hold `=` too.
  const likely = text.slice(0, /=(open|short|match|kit):/i.exec(text)?.index ?? text.lastIndexOf("="));
  throw new InputError(`${likely}: there is no such file; ${form}`);
}

export async function openDetector(options: BenchOptions): Promise<DetectorLaw | undefined> {
  return options.detector
    ? { kind: "table", table: await openDetectorTable(options.detector, warn, options) }
    : options.logDetector;
}

export async function openStandards(options: BenchOptions): Promise<Standard[]> {
  const standards: Standard[] = [];
  for (const text of options.standard ?? []) {
    const { path, load } = await splitStandard(text);
    standards.push({
      name: path,
      readings: await openReadings(path, warn, options),
      load: await openAnyLoad(load, warn, options),
    });
  }
  return standards;
}

export async function openCharacterization(folder: string, options: BenchOptions): Promise<Characterization> {
  return {
    system: await openSystem(folder, warn, options),
    detector: await openDetector(options),
    guide: options.waveguide,
    sourceMatch: options.sourceMatch ? await openTrace(options.sourceMatch, warn, options) : undefined,
    detectorMatch: options.detectorMatch ? await openTrace(options.detectorMatch, warn, options) : undefined,
  };
}

/** Refuses an output path that is also an input, so that a result never overwrites raw data. */
export function checkOutputIsNew(output: string, inputs: readonly (string | undefined)[]): void {
  if (inputs.some((input) => input !== undefined && resolve(input) === resolve(output))) {
    throw new InputError(`${quoted(output)} is one of the inputs; choose another name for the output`);
  }
}

export const fixtureOption = (): Option =>
  new Option("--de-embed <FIXTURE.s2p>", "take this two-port off the result; its port 1 faces the bench");
