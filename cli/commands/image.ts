import { basename, extname } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { SIMULATED_LINE } from "../../core/formats/result.ts";
import { metresIn, type ScanOptions } from "../../core/formats/scan/positions.ts";
import { BACKGROUNDS } from "../../core/imaging/background.ts";
import type { ImageSettings } from "../../core/imaging/image.ts";
import { describeFocus, describeScan, NO_PEAKS, peakTable } from "../../core/imaging/wording.ts";
import { parseLength } from "../../core/units.ts";
import { replaceFile } from "../../station/ground/disk.ts";
import { addFileOptions } from "../file-options.ts";
import { asUsage, checkOutputIsNew, wholeNumber, within } from "../options.ts";
import { example, table, warn } from "../terminal.ts";

interface ImageOptions extends ScanOptions, ImageSettings {
  output?: string;
  json?: boolean;
}

const ENDINGS = ["csv", "npz", "png", "html"] as const;
const endingOf = (path: string) => ENDINGS.find((ending) => extname(path).toLowerCase() === `.${ending}`);

function outputName(path: string): string {
  if (!endingOf(path)) throw new InvalidArgumentError("End it in .csv, .npz, .png or .html.");
  return path;
}

function positionUnit(text: string): string {
  if (!asUsage(metresIn)(text)) throw new InvalidArgumentError("Give a unit such as mm, or a step such as 2.5mm.");
  return text;
}

export function addImage(program: Command): void {
  const command = program
    .command("image")
    .description("focus a scan, and find what reflects inside")
    .argument("<SCAN>", "a CSV with a row for each value, or a folder of Touchstone files named by their positions")
    .requiredOption("--depth <LENGTH>", "how deep to look below the surface, such as 30mm", asUsage(parseLength))
    .option("--standoff <LENGTH>", "from the probe to the surface", asUsage(parseLength), 0)
    .option("--permittivity <N>", "the material's relative permittivity", within(1, 1000), 1)
    .addOption(
      new Option("--background <KIND>", "the background to subtract before focusing")
        .choices(BACKGROUNDS)
        .default("auto"),
    )
    .option("--slices <N>", "how many depths; by default, enough for the band", wholeNumber(2, 1001))
    .option("-o, --output <OUT>", "the volume as .csv or .npz, a picture as .png, or a report as .html", outputName)
    .option("--json", "print the peaks as JSON, with lengths in metres");
  addFileOptions(command, "traces")
    .option("--position-unit <UNIT>", "for positions that give none: mm, or a step such as 2.5mm", positionUnit)
    .addHelpText("after", example("standwave image panel.csv --standoff 10mm --permittivity 3.8 --depth 20mm"))
    .action(image);
}

async function image(path: string, options: ImageOptions): Promise<void> {
  const { output } = options;
  if (output) checkOutputIsNew(output, [path]);
  const [{ openScan }, { imageOf }] = await Promise.all([
    import("../../station/ground/scan-files.ts"),
    import("../../core/imaging/image.ts"),
  ]);
  const warnings: string[] = [];
  const note = (message: string): void => {
    warnings.push(message);
    warn(message);
  };
  const { scan, simulated } = await openScan(path, note, options);
  const focused = imageOf(scan, options, note);
  const { peaks, background, depthResolution } = focused;
  const lines = [
    `${basename(path)}: ${describeScan(scan)}`,
    ...(simulated ? [SIMULATED_LINE] : []),
    ...describeFocus(focused),
  ];

  if (output) {
    const { imageFile } = await import("../../station/ground/image-files.ts");
    const described = { name: basename(path), scan, simulated, header: [], warnings };
    await replaceFile(output, await imageFile(described, focused, endingOf(output)!));
  }
  if (options.json) console.log(JSON.stringify({ peaks, background, depthResolution, simulated, warnings }));
  else console.log(`${lines.join("\n")}\n\n${peaks.length > 0 ? table(peakTable(peaks)) : NO_PEAKS}`);
}
