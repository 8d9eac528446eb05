// The thesis's other methods, each a small command.
import type { Command } from "commander";
import { modelOn } from "../../core/calibration/index.ts";
import { describeMeasurement } from "../../core/diagnosis/index.ts";
import type { FileOptions } from "../../core/formats/options.ts";
import {
  describeDifference,
  describeSuggestion,
  gammaFromS21,
  S21_CORRECTIONS,
  suggestShim,
  threePoint,
  threePointTable,
} from "../../core/methods/index.ts";
import { devicePortOhms } from "../../core/model/index.ts";
import { checkBand, type Guide, phaseConstant } from "../../core/network/waveguide.ts";
import { parseFrequency } from "../../core/typed.ts";
import { parseLength } from "../../core/units.ts";
import { PROGRAM } from "../../core/version.ts";
import { openSystem, openTransmissions } from "../../station/ground/inputs.ts";
import { addFileOptions } from "../file-options.ts";
import { asUsage, checkOutputIsNew, numberList, SYSTEM_OPTION, waveguideOption } from "../options.ts";
import { example, saveResult, table, warn } from "../terminal.ts";

const JSON_OPTION = ["--json", "print the result as JSON"] as const;

export function addMethods(program: Command): void {
  program
    .command("three-point")
    .description("Γ from three readings of a fixed probe, with the load moved away in equal steps")
    .requiredOption(
      "--readings <A,B,C>",
      "of a square-law detector; with more, each three in a row give a result",
      numberList(),
    )
    .requiredOption("--frequency <F>", "such as 10.5G", asUsage(parseFrequency))
    .requiredOption("--spacing <LENGTH>", "of the steps, such as 2mm", asUsage(parseLength))
    .addOption(waveguideOption().makeOptionMandatory())
    .option(...JSON_OPTION)
    .addHelpText(
      "after",
      example("standwave three-point --readings 2.25,1.25,0.25 --frequency 10.5G --spacing 4.57mm --waveguide WR-90"),
    )
    .action(threePointCommand);

  addFileOptions(program.command("from-s21"), "states")
    .description("Γ from complex S21 between P1 and P3, analytically and from its magnitude alone")
    .argument("<DIR>", "one .s2p for each state, with the device on P2")
    .requiredOption(...SYSTEM_OPTION)
    .requiredOption("-o, --output <OUT.s1p>", "the analytic result")
    .option("--iterative <OUT.s1p>", "also write the result from |S21| alone")
    .addHelpText("after", example("standwave from-s21 horn --system system -o horn.s1p"))
    .action(fromS21Command);

  addFileOptions(program.command("suggest-shim"), "states")
    .description("the shim that would help estimate --shim most across the band")
    .requiredOption(...SYSTEM_OPTION)
    .addOption(waveguideOption().makeOptionMandatory())
    .option("--have <LENGTH>", "a shim that is used already, repeatable", (text: string, earlier: number[] = []) => [
      ...earlier,
      asUsage(parseLength)(text),
    ])
    .option(...JSON_OPTION)
    .addHelpText("after", example("standwave suggest-shim --system system --waveguide WR-28 --have 3mm"))
    .action(suggestShimCommand);
}

function threePointCommand(options: {
  readings: number[];
  frequency: number;
  spacing: number;
  waveguide: Guide;
  json?: boolean;
}): void {
  const { readings, frequency, spacing, waveguide, json } = options;
  checkBand(waveguide, Float64Array.of(frequency), warn);
  const results = threePoint(readings, 2 * phaseConstant(waveguide, frequency) * spacing);
  for (const { warning } of results) if (warning) warn(warning);
  console.log(json ? JSON.stringify(results) : table(threePointTable(results)));
}

async function fromS21Command(
  folder: string,
  options: FileOptions & { system: string; output: string; iterative?: string },
): Promise<void> {
  checkOutputIsNew(options.output, [options.iterative, options.system, folder]);
  if (options.iterative) checkOutputIsNew(options.iterative, [options.system, folder]);
  const system = await openSystem(options.system, warn, options);
  const { analytic, iterative, difference } = gammaFromS21(
    { system },
    folder,
    await openTransmissions(folder, warn, options),
    warn,
  );
  const result = (correction: string) => ({
    referenceOhms: devicePortOhms(system),
    provenance: { program: PROGRAM, bench: options.system, correction, details: [`Readings: ${folder}`] },
  });
  await saveResult(options.output, { gamma: analytic, ...result(S21_CORRECTIONS.analytic) });
  if (options.iterative) {
    describeMeasurement(iterative).forEach(warn);
    await saveResult(options.iterative, { gamma: iterative, ...result(S21_CORRECTIONS.iterative) });
  }
  console.log(describeDifference(difference));
}

async function suggestShimCommand(
  options: FileOptions & {
    system: string;
    waveguide: Guide;
    have?: number[];
    json?: boolean;
  },
): Promise<void> {
  const system = await openSystem(options.system, warn, options);
  const { frequencies } = system.states[0];
  checkBand(options.waveguide, frequencies, warn);
  const best = suggestShim(
    modelOn({ system }, frequencies, warn),
    options.waveguide,
    [0, ...(options.have ?? [])],
    false,
  );
  console.log(options.json ? JSON.stringify(best) : describeSuggestion(best));
}
