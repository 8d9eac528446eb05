import type { Command } from "commander";
import { compareDevices, type Device } from "../../core/comparison/devices.ts";
import { checkTypedUncertainty, type TypedUncertainty } from "../../core/comparison/reference.ts";
import { agreementTable, describeDevice, describePlaneShift, pointTable } from "../../core/comparison/tables.ts";
import { counted, InputError } from "../../core/errors.ts";
import { writeSheetWithOrigin } from "../../core/formats/csv/write.ts";
import type { FileOptions } from "../../core/formats/options.ts";
import { guideIn, isSimulated, SIMULATED_LINE } from "../../core/formats/result.ts";
import { comparisonTable } from "../../core/methods/index.ts";
import { type Guide, parseGuide } from "../../core/network/waveguide.ts";
import { PROGRAM } from "../../core/version.ts";
import { replaceFile } from "../../station/ground/disk.ts";
import { openTrace, withUncertainty } from "../../station/ground/inputs.ts";
import { addFileOptions } from "../file-options.ts";
import { checkOutputIsNew, numberList, repeatable, waveguideOption } from "../options.ts";
import { example, table, warn } from "../terminal.ts";

interface CompareOptions extends FileOptions {
  reference: string[];
  referenceUncertainty?: TypedUncertainty[];
  uncertainty?: string[];
  findPlane?: boolean;
  waveguide?: Guide;
  output?: string;
  json?: boolean;
}

function parseTypedUncertainty(text: string): TypedUncertainty {
  const [first, ...rest] = numberList(text.includes(",") ? 3 : 1)(text);
  return checkTypedUncertainty(rest.length > 0 ? { residuals: [first, rest[0], rest[1]] } : { size: first });
}

export function addCompare(program: Command): void {
  const command = program
    .command("compare")
    .description("compare devices with a VNA's traces of them: their differences, and the normalized error En")
    .argument("<FILE.s1p...>", "several devices, or one before and after correction")
    .requiredOption(
      "--reference <REFERENCE.s1p>",
      "the same device on a trusted VNA; once, or once for each file",
      repeatable(String),
    )
    .option(
      "--reference-uncertainty <SIZE|D,T,M>",
      "for a reference that states none: a 95 % radius in Γ, or residual directivity, tracking and source match in dB; once, or once for each file",
      repeatable(parseTypedUncertainty),
    )
    .option(
      "--uncertainty <FILE.csv>",
      "the measurement's uncertainty, as estimate wrote it; once for each file",
      repeatable(String),
    )
    .option("--find-plane", "fit one difference of reference planes to all the files, and remove it")
    .addOption(waveguideOption())
    .option("-o, --output <OUT.csv>", "also write every point, with its uncertainties and En")
    .option("--json", "print the result as JSON");
  addFileOptions(command, "traces")
    .addHelpText(
      "after",
      example(
        "standwave compare horn.s1p --uncertainty horn-u.csv --reference pna.s1p --reference-uncertainty 40,0.05,35",
      ),
    )
    .action(async (paths: string[], options: CompareOptions) => {
      const { reference, referenceUncertainty, uncertainty } = options;
      const hasWrongCount = (given: unknown[] = paths): boolean => given.length !== paths.length;
      const files = counted(paths.length, "file");
      if (hasWrongCount(uncertainty))
        command.error(`error: give --uncertainty once for each of the ${files}, in their order`);
      if ([reference, referenceUncertainty].some((given) => given?.length !== 1 && hasWrongCount(given)))
        command.error(`error: give --reference and --reference-uncertainty once, or once for each of the ${files}`);
      await compare(paths, options);
    });
}

async function compare(paths: string[], options: CompareOptions): Promise<void> {
  const { reference, referenceUncertainty, uncertainty, findPlane = false, output } = options;
  if (output) checkOutputIsNew(output, [...paths, ...reference, ...(uncertainty ?? [])]);
  const devices: Device[] = [];
  let simulated = false;
  for (const [i, name] of paths.entries()) {
    const known = await openTrace(reference.at(i) ?? reference[0], warn, options);
    const { gamma, covariance, referenceOhms, header } = await openTrace(name, warn, options);
    const guide = options.waveguide ?? guideIn(header);
    // The phase of a length depends on the guide, so the guide must be stated and is never guessed.
    if (findPlane && !options.waveguide && !(guide && header.some((line) => line.startsWith("Guide: "))))
      throw new InputError(
        `${name} names no guide, and --find-plane needs one; pass --waveguide, such as WR-90 or tem`,
      );
    simulated ||= isSimulated(header);
    devices.push({
      name,
      measured: await withUncertainty({ ...gamma, covariance }, name, uncertainty?.[i], warn),
      referenceOhms,
      guide: guide ?? parseGuide("tem"),
      reference: { ...known, typed: referenceUncertainty?.at(i) ?? referenceUncertainty?.[0] },
    });
  }

  const compared = compareDevices(devices, findPlane, warn);
  if (compared.planeProblem) warn(compared.planeProblem);
  const summaries = compared.devices.map(({ summary }) => summary);
  const plane = describePlaneShift(summaries[0]) ?? [];
  const notes = [summaries.map(describeDevice), plane, simulated ? SIMULATED_LINE : []].flat();
  if (output) await replaceFile(output, writeSheetWithOrigin(pointTable(compared.devices), [PROGRAM, ...notes]));
  if (options.json) return console.log(JSON.stringify(summaries));
  console.log(table(comparisonTable(summaries)));
  if (devices.some(({ measured, reference }) => measured.covariance ?? reference.covariance ?? reference.typed))
    return console.log(`\n${table(agreementTable(summaries))}\n\n${notes.join("\n")}`);
  console.log(["", "No uncertainty was given, so there is no En and no verdict.", plane].flat().join("\n"));
}
