// What the user knows of the bench, of the standards and of the VNA that measured the system.
import type { CalibrationInput, Standard } from "../core/calibration/index.ts";
import { InputError, quoted } from "../core/errors.ts";
import { readBudget } from "../core/formats/budget.ts";
import type { SystemOptions } from "../core/formats/system.ts";
import { type Budget, BUDGET_NAMES, budgetOf, type VnaResiduals, withVnaResiduals } from "../core/model/index.ts";
import { type Load, loadName, requireNamedLoad } from "../core/standards/load.ts";
import { isFile } from "../station/ground/disk.ts";
import { parseFile } from "../station/ground/inputs.ts";
import { type BenchOptions, openCharacterization, openStandards } from "./options.ts";
import { warn } from "./terminal.ts";
import { type Command, InvalidArgumentError } from "commander";

export interface BudgetOptions {
  budget?: string;
  tolerance?: [string, number][];
}

export interface UncertaintyOptions extends BudgetOptions {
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

export function addToleranceOption(command: Command): Command {
  return command.option(
    "--tolerance <LOAD=SIZE>",
    "how far a standard's Γ may lie from its definition, such as air=0.03; repeatable",
    parseTolerance,
  );
}

export function addBudgetOptions(command: Command): Command {
  return addToleranceOption(
    command.option(
      "--budget <BUDGET>",
      "how far the bench may be from its characterization: ordinary (the default), careful, none or a .json file",
    ),
  );
}

export function addUncertaintyOptions(command: Command): Command {
  return addBudgetOptions(command).option(
    "--vna-residuals <D,T,M>",
    "the characterizing VNA's residual directivity, transmission tracking and load match, as linear sizes; added to the budget",
    parseResiduals,
  );
}

export async function openCalibrationInput(
  options: BenchOptions & UncertaintyOptions & SystemOptions & { system: string },
): Promise<CalibrationInput> {
  // The system comes last, so that a large one is not in memory while the standards' texts are.
  const { standards, budget } = await openBudgeted(options);
  const characterization = await openCharacterization(options.system, options);
  return {
    characterization,
    standards,
    budget: options.vnaResiduals ? withVnaResiduals(budget, options.vnaResiduals) : budget,
  };
}

/** The standards with their tolerances, and the budget. */
export async function openBudgeted(
  options: BenchOptions & BudgetOptions,
): Promise<{ standards: Standard[]; budget: Budget }> {
  const standards = await openStandards(options);
  setTolerances(standards, options.tolerance);
  return { standards, budget: await openBudget(options.budget ?? "ordinary") };
}

const namesOf = (file: string, load: Load): string[] =>
  [file, load.kind, loadName(load), load.from?.name ?? []].flat().map(spelled);

/** Coefficients may come in any order, and a kit's standard with its kit. */
function spelled(text: string): string {
  if (/^(open|short|match):/i.test(text)) return loadName(requireNamedLoad(text));
  return /^kit:/i.test(text) ? text.slice(text.lastIndexOf(":") + 1) : text;
}

export function setTolerances(
  standards: readonly Pick<Standard, "name" | "load" | "tolerance">[],
  tolerances: BudgetOptions["tolerance"] = [],
): void {
  for (const [which, tolerance] of tolerances) {
    const named = standards.filter(({ name, load }) => namesOf(name, load).includes(spelled(which)));
    if (named.length === 0) {
      throw new InputError(
        `--tolerance names ${quoted(which)}, which is not a standard; give its load or its readings' file`,
      );
    }
    for (const standard of named) standard.tolerance = tolerance;
  }
}

export async function openBudget(text: string): Promise<Budget> {
  const name = BUDGET_NAMES.find((each) => each === text.toLowerCase());
  if (name) return budgetOf(name);
  if (!(await isFile(text)))
    throw new InputError(`${quoted(text)} is not a budget; use ${BUDGET_NAMES.join(", ")} or a .json file of sizes`);
  return { ...(await parseFile(text, warn, readBudget)), name: text };
}
