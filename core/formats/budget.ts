// A budget file: JSON, with each uncertainty in the unit that a data sheet would use.
import { type Budget, budgetFileOf, budgetOf, type BudgetSheet } from "../model/budget.ts";
import { parseJson } from "./json.ts";

export const readBudget = (text: string): Budget => budgetOf(parseJson(text) as BudgetSheet);

export const writeBudgetFile = (budget: Budget): string => `${JSON.stringify(budgetFileOf(budget), undefined, 2)}\n`;
