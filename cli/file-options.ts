// The flags that settle a file which could be read in more than one way. They fill `FileOptions`.
import { type Command, InvalidArgumentError, Option } from "commander";
import { parseReadingUnit } from "../core/formats/csv/headings.ts";
import { LAYOUTS, NUMBER_FORMATS } from "../core/formats/options.ts";
import { isProbeUnit } from "../core/formats/probe-readings.ts";
import { FREQUENCY_EXPONENTS } from "../core/units.ts";

function checked<T>(read: (text: string) => T | false | undefined, allowed: string): (text: string) => T {
  return (text) => {
    const value = read(text);
    if (!value) throw new InvalidArgumentError(`Use ${allowed}.`);
    return value;
  };
}

const frequencyUnit = (): Option =>
  new Option("--frequency-unit <UNIT>", "for headings that give none").argParser(
    checked((text) => FREQUENCY_EXPONENTS.has(text.toLowerCase()) && text, "Hz, kHz, MHz or GHz"),
  );
const frequencyColumn = (): Option => new Option("--frequency-column <NAME>", "its heading, or its number from 1");
const sheet = (): Option => new Option("--sheet <NAME>", "of a workbook; or the file of a zip archive");

const tables = (): Option[] => [
  frequencyUnit(),
  new Option("--reading-unit <UNIT>", "for headings that give none").argParser(
    checked((text) => parseReadingUnit(text) && text, "V, mV, uV, W, mW, dBm or dB"),
  ),
  frequencyColumn(),
  sheet(),
];

/** By what a command reads. */
const OPTIONS = {
  tables,
  probe: (): Option[] => [
    ...tables(),
    new Option("--reading-unit <UNIT>", "for headings that give none").argParser(
      checked((text) => isProbeUnit(text) && text, "V, mV, uV, mA, uA, div, W, mW, dBm or dB"),
    ),
    new Option("--reading-column <NAME>", "the load's, in a table of several"),
  ],
  readings: (): Option[] => [
    ...tables(),
    new Option("--states-by-position", "take the readings' states in the order they stand, whatever their names"),
    new Option(
      "--layout <LAYOUT>",
      "a column for each state, a row for each reading, or a column for each frequency",
    ).choices(LAYOUTS),
    new Option("--state-column <NAME>", "with a row for each reading"),
    new Option("--reading-column <NAME>", "with a row for each reading"),
  ],
  traces: (): Option[] => [
    frequencyUnit(),
    frequencyColumn(),
    sheet(),
    new Option("--trace-port <N>", "whose reflection is the trace, in a file of several ports").argParser(
      checked((text) => /^\d{1,2}$/.test(text) && Number(text), "a port's number, such as 2"),
    ),
    new Option("--trace-format <FORMAT>", "RI, MA or DB, for a trace's columns that do not say").argParser(
      checked((text) => NUMBER_FORMATS.find((format) => format === text.toUpperCase()), "RI, MA or DB"),
    ),
  ],
  states: (): Option[] => [
    new Option(
      "--state-order <ORDER>",
      "of a system's files: rising, falling, or their names with commas between",
    ).argParser((text) =>
      text === "rising" || text === "falling" ? text : text.split(",").map((name) => name.trim()),
    ),
  ],
};

export function addFileOptions(command: Command, ...kinds: (keyof typeof OPTIONS)[]): Command {
  const byFlag = new Map(kinds.flatMap((kind) => OPTIONS[kind]()).map((option) => [option.flags, option]));
  for (const option of byFlag.values()) command.addOption(option.helpGroup("Where a file is ambiguous:"));
  return command;
}
