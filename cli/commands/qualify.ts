import { type Command, InvalidArgumentError, Option } from "commander";
import { measuredTable, qualify, type QualifyingSweep, type Taken } from "../../core/characterization/index.ts";
import { writeBudgetFile } from "../../core/formats/budget.ts";
import { budgetFileOf, dayOf, isDay, withMeasured } from "../../core/model/index.ts";
import { replaceFile } from "../../station/ground/disk.ts";
import { addBenchOptions, type BenchOptions, checkOutputIsNew, SYSTEM_OPTION } from "../options.ts";
import { example, table, warn } from "../terminal.ts";
import { addBudgetOptions, type BudgetOptions, openCalibrationInput } from "../uncertainty-options.ts";

interface QualifyOptions extends BenchOptions, BudgetOptions {
  system: string;
  date?: string;
  output?: string;
  json?: boolean;
}

const FLAGS: Record<string, Taken> = { standard: "connected", repeat: "repeated", "after-wait": "waited" };

const sweepOption = (flag: string, meaning: string): Option =>
  new Option(`--${flag} <READINGS.csv=LOAD>`, `${meaning}; repeatable`).argParser((text) => {
    if (text.includes("=")) return text;
    throw new InvalidArgumentError("Write it as READINGS.csv=LOAD, with the load that was left on the port.");
  });

function parseDay(text: string): string {
  if (isDay(text)) return text;
  throw new InvalidArgumentError("Write it like 2027-01-31.");
}

export function addQualify(program: Command): void {
  const command = program
    .command("qualify")
    .description("measure how well a bench's connections repeat, its noise and its drift, and write them as a budget")
    .requiredOption(...SYSTEM_OPTION);
  addBenchOptions(command)
    .addOption(sweepOption("repeat", "a sweep taken straight after the last one of that load, with nothing touched"))
    .addOption(
      sweepOption("after-wait", "like --repeat, but after the wait that usually lies between standards and devices"),
    );
  // The order across the three flags is the order in time.
  const given: { text: string; taken: Taken }[] = [];
  for (const [flag, taken] of Object.entries(FLAGS))
    command.on(`option:${flag}`, (text: string) => given.push({ text, taken }));
  addBudgetOptions(command)
    .option("--date <DAY>", "the day of the sweeps, such as 2027-01-31, if that is not today", parseDay)
    .option("-o, --output <BUDGET.json>", "write the budget, for --budget")
    .option("--json", "print the budget and the findings as JSON")
    .addHelpText(
      "after",
      "\nGive the sweeps in the order in which they were taken. Each --standard is a new connection of its load.\n" +
        example(
          "standwave qualify --system system --detector detector.csv --waveguide WR-90 -o budget.json",
          "--standard m1.csv=match --standard m2.csv=match --standard m3.csv=match",
          "--standard p1.csv=short --standard p2.csv=short --standard p3.csv=short",
          "--repeat p4.csv=short --after-wait p5.csv=short --after-wait p6.csv=short",
        ),
    )
    .action(async (options: QualifyOptions) => {
      const input = await openCalibrationInput({ ...options, standard: given.map(({ text }) => text) });
      const sweeps = input.standards.map((each, i): QualifyingSweep => ({ ...each, taken: given[i].taken }));
      if (options.output) checkOutputIsNew(options.output, [options.detector, ...sweeps.map(({ name }) => name)]);
      const { measured, unresolved, leftOut, findings } = qualify(
        input,
        sweeps,
        options.date ?? dayOf(new Date()),
        warn,
      );
      const budget = withMeasured(input.budget!, measured);
      const warnings = findings.map(({ message }) => message);
      warnings.forEach(warn);
      if (options.output) await replaceFile(options.output, writeBudgetFile(budget));
      const json = { budget: budgetFileOf(budget), measured: Object.keys(measured), unresolved, leftOut, warnings };
      console.log(options.json ? JSON.stringify(json) : table(measuredTable(measured)));
    });
}
