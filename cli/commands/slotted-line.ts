import type { Command } from "commander";
import { InputError } from "../../core/errors.ts";
import { pairProbeFiles, type ProbeOptions, readProbeReadings } from "../../core/formats/probe-readings.ts";
import { abs, arg, type Complex } from "../../core/math/complex.ts";
import { vswr } from "../../core/network/trace.ts";
import {
  describeSlottedLine,
  fitSlottedLine,
  patternOf,
  polarOf,
  type SlottedLineResult,
} from "../../core/slotted-line/index.ts";
import { parseFrequency } from "../../core/typed.ts";
import { DEGREE } from "../../core/units.ts";
import { parseFile } from "../../station/ground/inputs.ts";
import { addFileOptions } from "../file-options.ts";
import { addDetectorOptions, asUsage, type BenchOptions, openDetector } from "../options.ts";
import { example, table, warn } from "../terminal.ts";

interface SlottedLineOptions extends BenchOptions, ProbeOptions {
  short?: string;
  frequency?: number;
  towardLoad?: boolean;
  json?: boolean;
}

export function addSlottedLine(program: Command): void {
  const command = program
    .command("slotted-line")
    .description("Γ from a slotted line, with the probe's loading and the source's reflection fitted")
    .argument("<LOAD.csv>", "the probe's position and its reading, with the load on the line")
    .option("--short <SHORT.csv>", "the same with a short, which sets the reference plane; unless one table holds both")
    .option("--toward-load", "the scale grows toward the load, and not away from it");
  addFileOptions(addDetectorOptions(command), "probe")
    .option("--position-unit <UNIT>", "for CSV headings that give none")
    .option("--frequency <F>", "which of a detector table's runs to use, such as 9.4G", asUsage(parseFrequency))
    .option("--json", "print the result as JSON")
    .addHelpText("after", example("standwave slotted-line antenna.csv --short plate.csv"))
    .action(slottedLine);
}

async function slottedLine(path: string, options: SlottedLineOptions): Promise<void> {
  const setup = { detector: await openDetector(options), hertz: options.frequency, towardLoad: options.towardLoad };
  const open = (name: string) => parseFile(name, warn, (text, warn) => readProbeReadings(text, warn, options), options);
  const [load, short] = pairProbeFiles(await open(path), options.short ? await open(options.short) : undefined, warn);
  if (!load || !short)
    throw new InputError(`${path} holds one pattern; give the short's with --short, or in a column like Short (mV)`);
  const result = fitSlottedLine(
    patternOf(path, load, setup, warn),
    patternOf(options.short ?? `the short in ${path}`, short, setup, warn),
    warn,
  );
  console.log(options.json ? JSON.stringify(asJson(result)) : asText(result));
}

const described = (gamma: Complex): object => ({
  ...gamma,
  magnitude: abs(gamma),
  phaseDeg: arg(gamma) / DEGREE,
  vswr: vswr(gamma),
});

function asJson(result: SlottedLineResult): object {
  const { gamma, covariance, guideWavelength, probeAdmittance, sourceReflection, misfit, classical } = result;
  const { magnitude, phase, vswr } = polarOf(result);
  const [re, im] = [Math.sqrt(covariance.xx), Math.sqrt(covariance.yy)];
  return {
    ...described(gamma),
    guideWavelength,
    uncertainty: {
      re,
      im,
      correlation: covariance.xy / (re * im),
      magnitude: magnitude[1],
      phaseDeg: phase[1] / DEGREE,
      vswr: vswr[1],
      guideWavelength: result.wavelengthUncertainty,
    },
    probeAdmittance,
    sourceReflection,
    misfit,
    classical: described(classical),
  };
}

function asText(result: SlottedLineResult): string {
  const { rows, notes } = describeSlottedLine(result);
  return [table(rows), "", ...notes].join("\n");
}
