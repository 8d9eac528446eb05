import { type Command, Option } from "commander";
import { InputError } from "../../core/errors.ts";
import type { FileOptions } from "../../core/formats/options.ts";
import {
  type Backing,
  type Fixture,
  FIXTURES,
  type Layer,
  parseBacking,
  parseLayer,
} from "../../core/materials/stack.ts";
import { type Guide, parseGuide } from "../../core/network/waveguide.ts";
import { openTrace, withUncertainty } from "../../station/ground/inputs.ts";
import { addFileOptions } from "../file-options.ts";
import { asUsage } from "../options.ts";
import { example, table, warn } from "../terminal.ts";

interface MaterialOptions extends FileOptions {
  fixture: Fixture;
  waveguide: Guide;
  layer: Layer[];
  backing: Backing[];
  uncertainty?: string[];
  json?: boolean;
}

const each =
  <T>(parse: (text: string) => T) =>
  (text: string, earlier: T[] = []): T[] => [...earlier, asUsage(parse)(text)];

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
    .option("--json", "print the result as JSON");
  addFileOptions(command, "traces")
    .addHelpText(
      "after",
      example("standwave material sheet.s1p --fixture probe --waveguide WR-90 --layer fit:fit --backing short"),
    )
    .action(material);
}

async function material(paths: string[], options: MaterialOptions): Promise<void> {
  const { fixture, waveguide: guide, layer: layers, backing, uncertainty = [] } = options;
  if (backing.length > 1 && backing.length !== paths.length)
    throw new InputError("give one --backing, or one for each file in their order");
  if (uncertainty.length > 0 && uncertainty.length !== paths.length)
    throw new InputError("give one --uncertainty for each file, in their order");
  const [{ fitMaterial, publicFit }, { materialNotes, materialRows }] = await Promise.all([
    import("../../core/materials/material.ts"),
    import("../../core/materials/wording.ts"),
  ]);
  const sweeps = [];
  for (const [i, path] of paths.entries()) {
    const trace = await withUncertainty((await openTrace(path, warn, options)).gamma, path, uncertainty.at(i), warn);
    sweeps.push({ trace, backing: backing.at(i) ?? backing[0] });
  }
  const fit = fitMaterial({ fixture, guide, layers, sweeps });
  for (const { message } of fit.findings) warn(message);
  const heading = fit.fits ? [] : ["THE MODEL DOES NOT FIT. These values are not to be trusted.", ""];
  console.log(
    options.json
      ? JSON.stringify(publicFit(fit))
      : [...heading, table(materialRows(fit)), "", ...materialNotes(fit)].join("\n"),
  );
}
