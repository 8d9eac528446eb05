import { type Command, Option } from "commander";
import { InputError } from "../../core/errors.ts";
import type { FileOptions } from "../../core/formats/options.ts";
import { writeStudy } from "../../core/formats/study.ts";
import { measuredBench, type MeasuredBench } from "../../core/studies/study-bench.ts";
import {
  AXES,
  PARAMETER_NAMES,
  type ParameterName,
  PARAMETERS,
  type StudySettings,
  USUAL_STUDY,
} from "../../core/studies/settings.ts";
import {
  describeRequirements,
  outcomeOf,
  outcomeTable,
  requirementsFor,
  runStudy,
  vnaErrorsFromDb,
  vnaMeasures,
} from "../../core/studies/study.ts";
import { parseFrequency } from "../../core/typed.ts";
import { formatFrequency } from "../../core/units.ts";
import { replaceFile } from "../../station/ground/disk.ts";
import { openSystem } from "../../station/ground/inputs.ts";
import { addFileOptions } from "../file-options.ts";
import { asUsage, flagOf, numberList, wholeNumber, within } from "../options.ts";
import { example, table, warn } from "../terminal.ts";

interface StudyOptions extends Partial<StudySettings>, FileOptions {
  system?: string;
  frequency?: number;
  against?: string;
  repeats: number;
  output?: string;
  targetEvm?: number;
  vna?: number[];
  json?: boolean;
}

export function addStudy(program: Command): void {
  const command = program.command("study").description("find a design's error from noise alone, by Monte Carlo");
  for (const name of PARAMETER_NAMES) {
    const { meaning, unit, usual, least, most } = PARAMETERS[name];
    // People give a coupling with either sign.
    const parse =
      name === "coupling"
        ? (text: string) => -Math.abs(within(least, -least)(text))
        : (name === "states" ? wholeNumber : within)(least, most);
    command.option(
      `--${flagOf(name)} <N>`,
      `${meaning[0].toLowerCase()}${meaning.slice(1)}; the default is ${usual} ${unit}`.trim(),
      parse,
    );
  }
  addFileOptions(command, "states")
    .option("--system <DIR>", "a measured system; loss, span, states and coupling then default to its own")
    .option("--frequency <F>", "for --system; the default is the middle of its band", asUsage(parseFrequency))
    .addOption(
      new Option("--against <NAME>", "vary this over the grid of 25 magnitudes by 72 phases").choices(AXES.map(flagOf)),
    )
    .option("-o, --output <OUT.csv>", "where --against writes its grid")
    .option("--repeats <N>", "trials at each point of that grid", wholeNumber(1, 10_000), 1)
    .option("--target-evm <DB>", "also say which |Γ|, SNR and phase shift reach this", within(-120, 20))
    .option(
      "--vna <D,T,M>",
      "compare with a VNA of this residual directivity, tracking and source match, in dB",
      numberList(3),
    )
    .option("--seed <N>", "the default is 1", wholeNumber(0, 2 ** 31))
    .option("--json", "print the result as JSON")
    .addHelpText(
      "after",
      example("standwave study --snr 55 --gamma -12 --loss 7.5 --span 105 --states 11 --coupling -18"),
    )
    .action((options: StudyOptions) => {
      if ((options.against === undefined) !== (options.output === undefined))
        command.error("error: --against and -o go together");
      return study(options);
    });
}

async function openBench({
  system: folder,
  frequency,
  coupling,
  stateOrder,
}: StudyOptions): Promise<MeasuredBench | undefined> {
  if (folder === undefined) return undefined;
  const system = await openSystem(folder, warn, { stateOrder });
  const { frequencies } = system.states[0];
  const bench = measuredBench({ system }, frequency ?? frequencies[frequencies.length >> 1], warn);
  if ((coupling ?? bench.own.coupling) === undefined) {
    throw new InputError(`${folder} is a reduced system, which has no absolute level; state one with --coupling`);
  }
  return bench;
}

async function study(options: StudyOptions): Promise<void> {
  const measured = await openBench(options);
  const settings = { ...USUAL_STUDY };
  const own: Partial<StudySettings> = measured?.own ?? {};
  for (const name of [...PARAMETER_NAMES, "seed" as const])
    settings[name] = options[name] ?? own[name] ?? settings[name];
  const plan = { settings, measured };
  const axis: ParameterName | undefined = AXES.find((name) => flagOf(name) === options.against);
  const bench =
    options.system &&
    `${options.system}, at ${options.frequency ? formatFrequency(options.frequency) : "the middle of its band"}`;
  if (axis)
    await replaceFile(
      options.output!,
      writeStudy(runStudy(plan, axis, options.repeats), settings, options.repeats, bench),
    );

  const outcome = outcomeOf(plan);
  const requirements = options.targetEvm === undefined ? undefined : requirementsFor(plan, options.targetEvm);
  const vna = options.vna && vnaMeasures(vnaErrorsFromDb(options.vna), settings.gamma);
  if (options.json) return console.log(JSON.stringify({ ...outcome, requirements, vna, settings }));
  console.log(table(outcomeTable(outcome, vna)));
  if (requirements) console.log(describeRequirements(requirements, settings.gamma, options.targetEvm!).join("\n"));
}
