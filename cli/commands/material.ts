import { type Command, Option } from "commander";
import { InputError } from "../../core/errors.ts";
import type { FileOptions } from "../../core/formats/options.ts";
import { type MaterialFixture, FIXTURES, parseBacking, parseLayer } from "../../core/materials/stack.ts";
import { type Guide, parseGuide } from "../../core/network/waveguide.ts";
import { replaceFile } from "../../station/ground/disk.ts";
import { openTrace, withUncertainty } from "../../station/ground/inputs.ts";
import { addFileOptions } from "../file-options.ts";
import { asUsage, checkOutputIsNew } from "../options.ts";
import { example, table, warn } from "../terminal.ts";

interface MaterialOptions extends FileOptions {
  fixture: MaterialFixture;
  waveguide: Guide;
  layer: string[];
  backing: string[];
  output?: string;
  uncertainty?: string[];
  json?: boolean;
}

/** The parser of a repeatable option. It checks each text, and collects them. */
const each =
  (parse: (text: string) => unknown) =>
  (text: string, earlier: string[] = []): string[] => {
    asUsage(parse)(text);
    return [...earlier, text];
  };

export function addMaterial(program: Command): void {
  const command = program
    .command("material")
    .description("a sample's permittivity, loss and thickness from its Γ")
    .argument("<FILE.s1p...>", "one or more sweeps of the same sample")
    .addOption(
      new Option("--fixture <KIND>", "the layers fill the line, or a flanged guide is pressed on them")
        .choices(FIXTURES)
        .makeOptionMandatory(),
    )
    .requiredOption("--waveguide <GUIDE>", "such as WR-90, 22.86x10.16mm or tem", asUsage(parseGuide))
    .requiredOption(
      "--layer <THICKNESS:PERMITTIVITY>",
      "once for each, from the port outward. A thickness is 3mm, 3+-0.05mm, ~3mm or fit; a permittivity is air, 2.6-0.02j, ~2.6 or fit",
      each(parseLayer),
    )
    .requiredOption(
      "--backing <LOAD>",
      "short, match, air or shim:5mm; once, or once for each file",
      each(parseBacking),
    )
    .option("--uncertainty <FILE.csv>", "as estimate writes it; once for each file", each(String))
    .option("-o, --output <OUT.csv>", "save the permittivity and loss against frequency")
    .option("--json", "print the result as JSON");
  addFileOptions(command, "traces")
    .addHelpText(
      "after",
      example("standwave material sheet.s1p --fixture probe --waveguide WR-90 --layer fit:fit --backing short"),
    )
    .action(material);
}

async function material(paths: string[], options: MaterialOptions): Promise<void> {
  const { fixture, waveguide: guide, layer: layers, backing, uncertainty = [], output } = options;
  if (backing.length > 1 && backing.length !== paths.length)
    throw new InputError("give one --backing, or one for each file in their order");
  if (uncertainty.length > 0 && uncertainty.length !== paths.length)
    throw new InputError("give one --uncertainty for each file, in their order");
  if (output) checkOutputIsNew(output, [...paths, ...uncertainty]);
  const [{ fitMaterial, publicFit }, wording, { writePermittivity }] = await Promise.all([
    import("../../core/materials/material.ts"),
    import("../../core/materials/wording.ts"),
    import("../../core/formats/permittivity.ts"),
  ]);
  const named = paths.map((name, i) => ({ name, backing: backing.at(i) ?? backing[0] }));
  const sweeps = [];
  const header: string[] = [];
  for (const [i, { name, backing }] of named.entries()) {
    const file = await openTrace(name, warn, options);
    sweeps.push({
      trace: await withUncertainty({ ...file.gamma, covariance: file.covariance }, name, uncertainty.at(i), warn),
      backing: parseBacking(backing),
    });
    header.push(...file.header);
  }
  const fit = fitMaterial({ fixture, guide, layers: layers.map(parseLayer), sweeps });
  for (const { message } of fit.findings) warn(message);
  const tables = wording.materialTables(fit).map(([, rows]) => table(rows));
  const results = fit.fits ? tables : ["THE MODEL DOES NOT FIT, so no value is given."];
  console.log(
    options.json ? JSON.stringify(publicFit(fit)) : [...results, wording.materialNotes(fit).join("\n")].join("\n\n"),
  );
  if (!output) return;
  const conditions = wording.describeConditions({ fixture, guide: guide.name, layers }, named);
  await replaceFile(output, writePermittivity(fit, conditions, header));
}
