import { basename } from "node:path";
import { type Command, Option } from "commander";
import { CORRECTION_MODES, type CorrectionMode, measureInSubBands, undivided } from "../../core/calibration/index.ts";
import { describeCalibration, describeMeasurement, provenanceOf } from "../../core/diagnosis/index.ts";
import { describeFlags } from "../../core/estimation/index.ts";
import { budgetAt, writeBudget } from "../../core/formats/gum-budget.ts";
import { describeProvenance } from "../../core/formats/result.ts";
import { writeUncertainty } from "../../core/formats/uncertainty.ts";
import { compareCorrections, comparisonTable, joinShimmedSweeps, type ShimmedSweep } from "../../core/methods/index.ts";
import { deEmbed, describeFixture } from "../../core/traces/de-embed.ts";
import { parseLength } from "../../core/units.ts";
import { PROGRAM } from "../../core/version.ts";
import { replaceFile } from "../../station/ground/disk.ts";
import { openFixture, openReadings, openTrace } from "../../station/ground/inputs.ts";
import { addBudgetTableOptions, budgetPoint, type BudgetTableOptions } from "../budget-table.ts";
import {
  addBenchOptions,
  type BenchOptions,
  checkOutputIsNew,
  fixtureOption,
  splitStandard,
  SYSTEM_OPTION,
} from "../options.ts";
import { example, saveResult, table, warn } from "../terminal.ts";
import { addUncertaintyOptions, openCalibrationInput, type UncertaintyOptions } from "../uncertainty-options.ts";

interface EstimateOptions extends BenchOptions, UncertaintyOptions, BudgetTableOptions {
  system: string;
  output: string;
  correction?: CorrectionMode;
  uncertainty?: string;
  shim?: string[];
  reference?: string;
  deEmbed?: string;
}

export function addEstimate(program: Command): void {
  const command = program
    .command("estimate")
    .description("estimate Γ from standing-wave readings")
    .argument("<READINGS.csv>", "the detector's reading at each frequency and shifter state")
    .requiredOption(...SYSTEM_OPTION)
    .requiredOption("-o, --output <OUT.s1p>", "the Touchstone file to write, or with its covariance OUT.sdatcv")
    .addOption(
      new Option("--correction <MODE>", "the default is free with no standard, else fit").choices(CORRECTION_MODES),
    )
    .option("--uncertainty <OUT.csv>", "also write each point's standard uncertainties and quality")
    .option(
      "--shim <READINGS.csv=LENGTH>",
      "the same device behind a shim, to be joined with it; repeatable",
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .addOption(
      new Option("--reference <F.s1p>", "print the errors against this, before and after correction").conflicts([
        "shim",
        "deEmbed",
      ]),
    )
    .addOption(fixtureOption());
  addBudgetTableOptions(addUncertaintyOptions(addBenchOptions(command)))
    .addHelpText(
      "after",
      example(
        "standwave estimate antenna.csv --system system --detector detector.csv",
        "--waveguide WR-90 --standard plate.csv=short -o antenna.s1p",
      ),
    )
    .action(estimate);
}

async function estimate(path: string, options: EstimateOptions): Promise<void> {
  const { result, budget, comparisons } = await estimated(path, options);
  if (options.uncertainty) await replaceFile(options.uncertainty, writeUncertainty(result.gamma));
  await saveResult(options.output, result);
  if (budget && options.budgetTable) {
    const { path, form } = options.budgetTable;
    const origin = describeProvenance(result.provenance);
    await replaceFile(path, writeBudget({ ...budget, simulated: false, origin }, form));
  }
  if (comparisons) console.log(table(comparisonTable(comparisons)));
}

/** It returns only what is to be written, so that a long sweep's fit is let go first. */
async function estimated(path: string, options: EstimateOptions) {
  const readings = await openReadings(path, warn, options);
  const input = { ...(await openCalibrationInput({ ...options, compact: true })), mode: options.correction };
  const definitions = input.standards.flatMap(({ name, load }) => [name, load.kind === "file" ? load.name : undefined]);
  const shimmed = await openShimmedSweeps(options);
  const reference = options.reference === undefined ? undefined : await openTrace(options.reference, warn, options);
  const fixture = options.deEmbed === undefined ? undefined : await openFixture(options.deEmbed, warn, options);
  const { detector, sourceMatch, detectorMatch } = options;
  const inputs = [
    path,
    options.system,
    detector,
    sourceMatch,
    detectorMatch,
    options.reference,
    options.budget,
    options.deEmbed,
    ...definitions,
    ...shimmed.map(({ name }) => name),
  ];
  checkOutputIsNew(options.output, inputs);
  if (options.uncertainty) checkOutputIsNew(options.uncertainty, [...inputs, options.output]);
  const { budgetTable } = options;
  if (budgetTable) checkOutputIsNew(budgetTable.path, [...inputs, options.output, options.uncertainty]);

  const { measurement, calibration, subBandAt } =
    shimmed.length > 0
      ? undivided(joinShimmedSweeps(input, [{ name: path, length: 0, readings }, ...shimmed], warn))
      : measureInSubBands(input, path, readings, warn);
  const comparisons = reference && compareCorrections(input, path, readings, reference, warn);
  [...describeCalibration(calibration), ...describeMeasurement(measurement)].forEach(warn);
  const port = { guide: options.waveguide, referenceOhms: calibration.referenceOhms };
  const gamma = { ...measurement, ...(fixture && deEmbed(measurement, fixture, port, warn)) };
  if (fixture) describeFlags(gamma.quality).forEach(warn);
  const provenance = {
    program: PROGRAM,
    bench: `${options.system}, ${readings.states} states`,
    guide: options.waveguide?.name,
    ...provenanceOf(calibration, measurement),
    details: [`Readings: ${path}`, ...(fixture ? [describeFixture(fixture)] : []), ...measurement.notes],
  };
  const budget =
    budgetTable &&
    budgetAt(...subBandAt(budgetPoint(measurement.frequencies, options)), {
      kit: calibration.kit,
      device: basename(path),
    });
  const { frequencies, re, im, covariance, quality } = gamma;
  const result = { gamma: { frequencies, re, im, covariance, quality }, referenceOhms: port.referenceOhms, provenance };
  return { result, budget, comparisons };
}

async function openShimmedSweeps(options: EstimateOptions): Promise<ShimmedSweep[]> {
  const sweeps = [];
  for (const text of options.shim ?? []) {
    const { path, load } = await splitStandard(text, "--shim takes a file, then =, then a length such as 3mm");
    sweeps.push({ name: path, length: parseLength(load), readings: await openReadings(path, warn, options) });
  }
  return sweeps;
}
