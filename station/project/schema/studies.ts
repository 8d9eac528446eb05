// The prediction and the noise study, as they were last set up.
import * as z from "zod";
import {
  FIGURE_NAMES,
  type FigureName,
  PLANNED_ROUTE_NAMES,
  RETURN_LOSS,
  SHEET_FIGURES,
} from "../../../core/studies/data-sheet.ts";
import { MEASURES } from "../../../core/studies/monte-carlo.ts";
import { AXES, PARAMETER_NAMES, type ParameterName, PARAMETERS, USUAL_STUDY } from "../../../core/studies/settings.ts";
import { guideName, hertz } from "./quantities.ts";

function within({ least, most }: { least: number; most: number }, whole = false): z.ZodNumber {
  const range = `use ${least} to ${most}`;
  return (whole ? z.int() : z.number()).min(least, range).max(most, range);
}

const parameters = Object.fromEntries(
  PARAMETER_NAMES.map((name) => [name, within(PARAMETERS[name], name === "states")]),
) as Record<ParameterName, z.ZodNumber>;

const figures = Object.fromEntries(
  FIGURE_NAMES.map((name) => [name, within(SHEET_FIGURES[name], SHEET_FIGURES[name].whole)]),
) as Record<FigureName, z.ZodNumber>;

export const predictionShape = z.strictObject({
  /** Predict from data-sheet figures, or from the project's own bench. */
  from: z.enum(["sheet", "project"]),
  returnLossDb: within(RETURN_LOSS),
  /** Absent, the figures of the project's preset. */
  sheet: z
    .strictObject({
      ...figures,
      guide: guideName,
      startHz: hertz,
      stopHz: hertz,
      reference: z.boolean(),
      route: z.enum(PLANNED_ROUTE_NAMES),
    })
    .optional(),
  /** For a prediction from data-sheet figures. */
  budget: z.enum(["ordinary", "careful", "project"]),
});

export const studyShape = z.strictObject({
  settings: z.strictObject({ ...parameters, seed: z.int() }),
  /** The project's own system at this frequency. Absent, an ideal bench. */
  hertz: hertz.optional(),
  axis: z.enum(AXES),
  repeats: z.int().min(1).max(10_000),
  targetEvmDb: z.number().min(-120).max(20),
});

export const studiesShape = z.strictObject({
  prediction: predictionShape,
  study: studyShape,
  /** What the map and the curves show. */
  measure: z.enum(MEASURES),
  /** A VNA's residual directivity, tracking and source match, in dB. */
  vna: z.array(z.number().nullable()).length(3),
});

export const studiesSchema = studiesShape.partial().transform((given): z.output<typeof studiesShape> => ({
  prediction: { from: "sheet", returnLossDb: RETURN_LOSS.usual, budget: "ordinary" },
  study: { settings: { ...USUAL_STUDY }, axis: "snr", repeats: 5, targetEvmDb: -20 },
  measure: "evmDb",
  vna: [null, null, null],
  ...given,
}));
