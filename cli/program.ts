// The `standwave` command: its subcommands, and how an error becomes a message and an exit status.
import { Command, CommanderError } from "commander";
import { InputError, messageOf } from "../core/errors.ts";
import { VERSION } from "../core/version.ts";
import { addCharacterize } from "./commands/characterize.ts";
import { addDiagnose } from "./commands/diagnose.ts";
import { addSimulate } from "./commands/simulate.ts";
import { addReport } from "./commands/report.ts";
import { addPredict } from "./commands/predict.ts";
import { addQualify } from "./commands/qualify.ts";
import { addStudy } from "./commands/study.ts";
import { addMethods } from "./commands/methods.ts";
import { addCompare } from "./commands/compare.ts";
import { addCorrect } from "./commands/correct.ts";
import { addEstimate } from "./commands/estimate.ts";
import { addImage } from "./commands/image.ts";
import { addInspect } from "./commands/inspect.ts";
import { addKit } from "./commands/kit.ts";
import { addMaterial } from "./commands/material.ts";
import { addMeasure } from "./commands/measure.ts";
import { addResonance } from "./commands/resonance.ts";
import { addServe } from "./commands/serve.ts";
import { addSlottedLine } from "./commands/slotted-line.ts";
import { ExitStatus } from "./terminal.ts";

// A command imports the station, the drivers and other heavy parts only when it runs, so that the rest start fast.
const COMMANDS = [
  addServe,
  addMeasure,
  addSimulate,
  addEstimate,
  addCorrect,
  addKit,
  addCharacterize,
  addDiagnose,
  addQualify,
  addInspect,
  addReport,
  addCompare,
  addMaterial,
  addResonance,
  addImage,
  addSlottedLine,
  addPredict,
  addStudy,
  addMethods,
];

/** Runs one command line, and sets `process.exitCode`. */
export async function runProgram(args: readonly string[]): Promise<void> {
  const program = new Command("standwave")
    .description("A one-port vector network analyzer from a signal source, a phase shifter and one power detector.")
    .version(VERSION)
    .showHelpAfterError("(add --help for the options and an example)")
    .addHelpText("after", "\nExample:\n  standwave measure --simulate air -o air.s1p")
    .exitOverride();
  for (const add of COMMANDS) add(program);

  try {
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? ExitStatus.done : ExitStatus.badUsage;
    } else {
      const known = error instanceof InputError;
      console.error(
        `standwave: ${known ? error.message : `internal error: ${(error as Error).stack ?? messageOf(error)}`}`,
      );
      process.exitCode = ExitStatus.failed;
    }
  }
}
