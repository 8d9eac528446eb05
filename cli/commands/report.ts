import type { Command } from "commander";
import type { ReportOptions } from "../report-from-files.ts";
import { addFileOptions } from "../file-options.ts";
import { repeatable, waveguideOption } from "../options.ts";
import { example } from "../terminal.ts";

export function addReport(program: Command): void {
  const command = program
    .command("report")
    .description("write one self-contained HTML report, and test against limits")
    .argument("<FILE.s1p...>", "one or more traces, drawn together and each given a verdict")
    .requiredOption("-o, --output <OUT.html>", "the report to write")
    .option("--title <TEXT>", "the heading")
    .option("--limits <FILE.csv>", "limits on |Γ|; exits 3 on a failure, and 4 if it is too close to say")
    .option(
      "--uncertainty <FILE.csv>",
      "the uncertainty, as estimate wrote it; one for each file, in their order",
      repeatable(String),
    )
    .option(
      "--marker <FREQUENCY>",
      "such as 10.3G, repeatable; the default is the least and the greatest |Γ|",
      repeatable(String),
    )
    .addOption(waveguideOption())
    .option("--device <TEXT>", "what was measured")
    .option("--serial <TEXT>", "its serial number")
    .option("--operator <TEXT>", "who measured it")
    .option("--notes <TEXT>", "remarks to print in the report");
  addFileOptions(command, "traces")
    .addHelpText("after", example('standwave report horn.s1p --limits limits.csv --title "Horn 12" -o horn.html'))
    .action(async (paths: string[], options: ReportOptions) =>
      (await import("../report-from-files.ts")).report(paths, options),
    );
}
