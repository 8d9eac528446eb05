import * as z from "zod";
import { CORRECTION_MODES } from "../../../core/calibration/index.ts";
import { BUDGET_NAMES, budgetOf, TERM_NAMES } from "../../../core/model/index.ts";
import { passes } from "../../ground/request.ts";

const residual = z.number().min(0).max(1).default(0);

export const correctionSchema = z.strictObject({
  /** `auto` is the best that the project's standards allow. */
  mode: z.enum(["auto", ...CORRECTION_MODES]).default("auto"),
  /** Whether `fit` takes out the errors that it finds. */
  repair: z.boolean().default(true),
  /** The uncertainty budget: a name, or each term's value in a data sheet's units. */
  budget: z
    .union([z.enum(BUDGET_NAMES), z.partialRecord(z.enum(TERM_NAMES), z.number())])
    .superRefine(passes(budgetOf))
    .default("ordinary"),
  /** The residual errors of the VNA that measured the system, at 95 %. They are added to the budget. */
  vnaResiduals: z.strictObject({ directivity: residual, tracking: residual, loadMatch: residual }).prefault({}),
});
