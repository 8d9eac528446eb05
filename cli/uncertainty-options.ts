// What the user knows of the standards and of the VNA that measured the system.
import { type Command, InvalidArgumentError } from "commander";
import type { CalibrationInput } from "../core/calibration/calibration.ts";
import type { VnaResiduals } from "../core/calibration/tolerance.ts";
import { InputError, quoted } from "../core/errors.ts";
import { loadName } from "../core/standards/load.ts";
import { type BenchOptions, openCharacterization, openStandards } from "./options.ts";

export interface UncertaintyOptions {
  tolerance?: [string, number][];
  vnaResiduals?: VnaResiduals;
}

const sizeOf = (text: string): number =>
  text.trim() !== "" && Number(text) >= 0 && Number(text) <= 1 ? Number(text) : NaN;

function parseTolerance(text: string, earlier: [string, number][] = []): [string, number][] {
  const split = text.lastIndexOf("=");
  const size = sizeOf(text.slice(split + 1));
  if (split < 1 || Number.isNaN(size))
    throw new InvalidArgumentError("Write it like air=0.03, with a size from 0 to 1.");
  return [...earlier, [text.slice(0, split), size]];
}

function parseResiduals(text: string): VnaResiduals {
  const sizes = text.split(",").map(sizeOf);
  if (sizes.length !== 3 || sizes.some(Number.isNaN)) {
    throw new InvalidArgumentError("Give three linear sizes from 0 to 1, such as 0.003,0.002,0.003.");
  }
  return { directivity: sizes[0], tracking: sizes[1], loadMatch: sizes[2] };
}

export function addUncertaintyOptions(command: Command): Command {
  return command
    .option(
      "--tolerance <LOAD=SIZE>",
      "how far a standard's Γ may lie from its definition, such as air=0.03; repeatable",
      parseTolerance,
    )
    .option(
      "--vna-residuals <D,T,M>",
      "the characterizing VNA's residual directivity, transmission tracking and load match, as linear sizes",
      parseResiduals,
    );
}

export async function openCalibrationInput(
  options: BenchOptions & UncertaintyOptions & { system: string },
): Promise<CalibrationInput> {
  const characterization = await openCharacterization(options.system, options);
  const standards = await openStandards(options);
  for (const [which, tolerance] of options.tolerance ?? []) {
    const named = standards.filter(({ name, load }) => [name, load.kind, loadName(load)].includes(which));
    if (named.length === 0) {
      throw new InputError(
        `--tolerance names ${quoted(which)}, which is not a standard; give its load or its readings' file`,
      );
    }
    for (const standard of named) standard.tolerance = tolerance;
  }
  return { characterization, standards, vnaResiduals: options.vnaResiduals };
}
