import { type Command, Option } from "commander";
import { parseGuide } from "../../core/network/waveguide.ts";
import { PRESET_NAMES, type PresetName } from "../../core/presets.ts";
import {
  type DataSheet,
  FIGURE_NAMES,
  PLANNED_ROUTE_NAMES,
  presetSheet,
  RETURN_LOSS,
  SHEET_FIGURES,
} from "../../core/studies/data-sheet.ts";
import { plannedBench } from "../../core/studies/planned-bench.ts";
import { predict } from "../../core/studies/prediction.ts";
import {
  describePrediction,
  describeUncertainty,
  predictionTable,
  predictionWarnings,
} from "../../core/studies/wording.ts";
import { parseFrequency } from "../../core/typed.ts";
import { asUsage, flagOf, wholeNumber, within } from "../options.ts";
import { example, table, warn } from "../terminal.ts";
import { openBudget } from "../uncertainty-options.ts";

interface PredictOptions extends Partial<Omit<DataSheet, "guide" | "startHz" | "stopHz">> {
  preset: PresetName;
  returnLoss: number;
  waveguide?: string;
  start?: number;
  stop?: number;
  budget: string;
  json?: boolean;
}

export function addPredict(program: Command): void {
  const command = program
    .command("predict")
    .description("say how well and how fast a bench will measure, from its parts' data sheets")
    .addOption(
      new Option("--preset <NAME>", "the preset that supplies every figure that you leave out")
        .choices(PRESET_NAMES)
        .default("x-band"),
    )
    .option(
      "--return-loss <DB>",
      "the device's return loss",
      within(RETURN_LOSS.least, RETURN_LOSS.most),
      RETURN_LOSS.usual,
    )
    .option(
      "--waveguide <GUIDE>",
      "WR-90, 22.86x10.16mm or tem",
      asUsage((text) => (parseGuide(text), text)),
    )
    .option("--start <F>", "the bottom of the band", asUsage(parseFrequency))
    .option("--stop <F>", "the top of the band", asUsage(parseFrequency));
  for (const name of FIGURE_NAMES) {
    const { meaning, unit, least, most, whole } = SHEET_FIGURES[name];
    const help = `${meaning[0].toLowerCase()}${meaning.slice(1)}${unit && ` (${unit})`}`;
    command.option(`--${flagOf(name)} <N>`, help, (whole ? wholeNumber : within)(least, most));
  }
  command
    .option("--reference", "a reference detector follows the source")
    .option("--no-reference", "there is no reference detector")
    .addOption(
      new Option(
        "--route <ROUTE>",
        "characterize it with a sliding short; or with a VNA, and then no standard, a plate or three standards",
      ).choices(PLANNED_ROUTE_NAMES),
    )
    .option("--budget <BUDGET>", "the bench's small errors: ordinary, careful, none or a .json file", "ordinary")
    .option("--json", "print the result as JSON")
    .addHelpText(
      "after",
      example("standwave predict --preset w-band --source-level -3 --meter-noise 2 --return-loss 20"),
    )
    .action(run);
}

async function run({
  preset,
  returnLoss,
  waveguide,
  start,
  stop,
  budget,
  json,
  ...figures
}: PredictOptions): Promise<void> {
  const usual = presetSheet(preset);
  const band = { guide: waveguide ?? usual.guide, startHz: start ?? usual.startHz, stopHz: stop ?? usual.stopHz };
  const sheet = { ...usual, ...band, ...figures };
  const prediction = predict(plannedBench(sheet, await openBudget(budget)), returnLoss);
  predictionWarnings(prediction).forEach(warn);
  if (json) return console.log(JSON.stringify({ ...prediction, sheet }));
  const { breakdown, needs } = prediction;
  const lines = [describePrediction(prediction), describeUncertainty(prediction)];
  const sources = table(breakdown.rows.map(({ label, size }) => [label, size.toFixed(4)]));
  console.log([...lines, ...(needs ? [`To characterize it, ${needs}.`] : [])].join("\n"));
  console.log(`\n${sources}\nWould help most: ${breakdown.advice}.\n\n${table(predictionTable(prediction))}`);
}
