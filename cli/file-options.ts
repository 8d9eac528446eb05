// The flags that say how to read an ambiguous file. They fill `FileOptions`.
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
  new Option("--frequency-unit <UNIT>", "the frequency's unit, where the heading gives none").argParser(
    checked((text) => FREQUENCY_EXPONENTS.has(text.toLowerCase()) && text, "Hz, kHz, MHz or GHz"),
  );
const frequencyColumn = (): Option =>
  new Option("--frequency-column <NAME>", "the frequency's column, by its heading or its number from 1");
const sheet = (): Option => new Option("--sheet <NAME>", "the sheet of a workbook, or the file in a zip archive");

const tables = (): Option[] => [
  frequencyUnit(),
  new Option("--reading-unit <UNIT>", "the readings' unit, where the headings give none").argParser(
    checked((text) => parseReadingUnit(text) && text, "V, mV, uV, W, mW, dBm or dB"),
  ),
  frequencyColumn(),
  sheet(),
];

/** The flags for each kind of file that a command may read. */
const OPTIONS = {
  tables,
  probe: (): Option[] => [
    ...tables(),
    new Option("--reading-unit <UNIT>", "the readings' unit, where the headings give none").argParser(
      checked((text) => isProbeUnit(text) && text, "V, mV, uV, mA, uA, div, W, mW, dBm or dB"),
    ),
    new Option("--reading-column <NAME>", "the column of the load's readings, where there are several"),
  ],
  readings: (): Option[] => [
    ...tables(),
    new Option("--states-by-position", "take the states in the file's order, whatever their names"),
    new Option(
      "--layout <LAYOUT>",
      "a column for each state, a row for each reading, or a column for each frequency",
    ).choices(LAYOUTS),
    new Option("--state-column <NAME>", "the state's column, in a table with a row for each reading"),
    new Option("--reading-column <NAME>", "the reading's column, in a table with a row for each reading"),
  ],
  traces: (): Option[] => [
    frequencyUnit(),
    frequencyColumn(),
    sheet(),
    new Option("--trace-port <N>", "the port whose reflection is read, in a file of several ports").argParser(
      checked((text) => /^\d{1,2}$/.test(text) && Number(text), "a port's number, such as 2"),
    ),
    new Option("--trace-format <FORMAT>", "RI, MA or DB, where a trace's headings do not give the format").argParser(
      checked((text) => NUMBER_FORMATS.find((format) => format === text.toUpperCase()), "RI, MA or DB"),
    ),
  ],
  states: (): Option[] => [
    new Option(
      "--state-order <ORDER>",
      "the order of a system's files: rising, falling, or their names separated by commas",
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
