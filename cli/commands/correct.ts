import type { Command } from "commander";
import { correctTrace, describeThreeTerm, RAW_BUDGET, type RawStandard } from "../../core/calibration/index.ts";
import { describeFlags } from "../../core/estimation/index.ts";
import type { FileOptions } from "../../core/formats/options.ts";
import { guideIn, isSimulated } from "../../core/formats/result.ts";
import { writeUncertainty } from "../../core/formats/uncertainty.ts";
import { requirePhase } from "../../core/network/phase.ts";
import type { Guide } from "../../core/network/waveguide.ts";
import { deEmbed, describeFixture } from "../../core/traces/de-embed.ts";
import type { AnyTrace } from "../../core/traces/uncertainty.ts";
import { PROGRAM } from "../../core/version.ts";
import { replaceFile } from "../../station/ground/disk.ts";
import { openFixture, openTrace } from "../../station/ground/inputs.ts";
import { openAnyLoad } from "../loads.ts";
import { addFileOptions } from "../file-options.ts";
import { checkOutputIsNew, fixtureOption, splitStandard, standardOption, waveguideOption } from "../options.ts";
import { example, isSdatcv, saveResult, warn } from "../terminal.ts";
import { addToleranceOption, setTolerances } from "../uncertainty-options.ts";

interface CorrectOptions extends FileOptions {
  standard?: string[];
  deEmbed?: string;
  output: string;
  waveguide?: Guide;
  tolerance?: [string, number][];
  uncertainty?: string;
}

export function addCorrect(program: Command): void {
  const command = program
    .command("correct")
    .description(
      "apply three-term correction to an uncorrected Γ, from three or more known loads; or take a fixture off",
    )
    .argument("<RAW.s1p>", "the device, as any reflectometer saw it")
    .addOption(standardOption("RAW.s1p"))
    .addOption(fixtureOption())
    .requiredOption("-o, --output <OUT.s1p>", "the Touchstone file to write, or with its covariance OUT.sdatcv")
    .option("--uncertainty <OUT.csv>", "also write each point's standard uncertainties and quality")
    .addOption(waveguideOption());
  addFileOptions(addToleranceOption(command), "traces")
    .addHelpText(
      "after",
      example(
        "standwave correct raw.s1p --waveguide WR-90 --standard match.s1p=match",
        "--standard plate.s1p=short --standard shim.s1p=shim:9mm -o corrected.s1p",
      ),
    )
    .action(async (path: string, options: CorrectOptions) => {
      if (!options.standard && !options.deEmbed)
        command.error("error: give --standard RAW.s1p=LOAD three or more times, or --de-embed FIXTURE.s2p");
      if (options.uncertainty && !options.standard) command.error("error: --uncertainty needs --standard");
      await correct(path, options);
    });
}

async function correct(path: string, options: CorrectOptions): Promise<void> {
  const checkOutputs = (...inputs: (string | undefined)[]): void => {
    for (const output of [options.output, options.uncertainty ?? []].flat()) checkOutputIsNew(output, inputs);
  };
  checkOutputs(path, options.deEmbed);
  checkOutputIsNew(options.output, [options.uncertainty]);
  const fixture = options.deEmbed === undefined ? undefined : await openFixture(options.deEmbed, warn, options);
  const device = await openTrace(path, warn, options);
  const standards: (RawStandard & { name: string })[] = [];
  for (const text of options.standard ?? []) {
    const parts = await splitStandard(text);
    checkOutputs(parts.path, parts.load);
    standards.push({
      name: parts.path,
      raw: await openTrace(parts.path, warn, options),
      load: await openAnyLoad(parts.load, warn, options),
    });
  }
  setTolerances(standards, options.tolerance);

  requirePhase(device.gamma, path);
  const uncertainty = options.uncertainty !== undefined || isSdatcv(options.output);
  const { referenceOhms, ...corrected } =
    standards.length > 0
      ? correctTrace(device, standards, options.waveguide, warn, { uncertainty })
      : {
          ...device.gamma,
          covariance: uncertainty ? device.covariance : undefined,
          referenceOhms: device.referenceOhms,
        };
  const guide = options.waveguide ?? guideIn(device.header);
  const gamma = fixture ? deEmbed(corrected, fixture, { guide, referenceOhms }, warn) : corrected;
  describeFlags(gamma.quality).forEach(warn);
  const { covariance } = gamma as AnyTrace;
  await saveResult(options.output, {
    gamma,
    referenceOhms,
    provenance: {
      program: PROGRAM,
      bench: `the reflectometer that gave ${path}`,
      guide: options.waveguide?.name,
      correction: standards.length > 0 ? describeThreeTerm(standards) : "as in that file",
      budget: covariance && RAW_BUDGET,
      simulated: isSimulated(device.header) || undefined,
      details: fixture && [describeFixture(fixture)],
    },
  });
  if (options.uncertainty)
    await replaceFile(options.uncertainty, writeUncertainty({ ...gamma, covariance: covariance! }));
}
