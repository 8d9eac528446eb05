// `--budget-table`: one point's uncertainty budget, in the GUM's layout.
import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../core/errors.ts";
import { BUDGET_FORMS, type BudgetForm } from "../core/formats/gum-budget.ts";
import { covers, describeSpan, nearestPoint } from "../core/network/grid.ts";
import { parseFrequency } from "../core/typed.ts";
import { formatFrequency } from "../core/units.ts";
import { asUsage } from "./options.ts";

export interface BudgetTableOptions {
  budgetTable?: { path: string; form: BudgetForm };
  budgetAt?: number;
}

function parseTable(path: string): BudgetTableOptions["budgetTable"] {
  const form = BUDGET_FORMS.find((ending) => path.toLowerCase().endsWith(`.${ending}`));
  if (!form) throw new InvalidArgumentError("End its name in .csv or .tex.");
  return { path, form };
}

export function addBudgetTableOptions(command: Command): Command {
  return command
    .option("--budget-table <OUT.csv|OUT.tex>", "also write one point's uncertainty budget, as in the GUM", parseTable)
    .option("--budget-at <F>", "the point nearest this; the default is the middle one", asUsage(parseFrequency))
    .hook("preAction", (command) => {
      const { budgetTable, budgetAt } = command.opts<BudgetTableOptions>();
      if (budgetAt !== undefined && !budgetTable) command.error("error: --budget-at goes with --budget-table");
    });
}

export function budgetPoint(frequencies: Float64Array, { budgetAt }: BudgetTableOptions): number {
  if (budgetAt === undefined) return frequencies.length >> 1;
  if (covers(frequencies, budgetAt)) return nearestPoint(frequencies, budgetAt);
  throw new InputError(`--budget-at ${formatFrequency(budgetAt)} lies outside the sweep, ${describeSpan(frequencies)}`);
}
