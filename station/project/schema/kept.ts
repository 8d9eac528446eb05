// Users' work other than settings. Each entry is one file of the project, `kept/NAME.json`.
import * as z from "zod";
import { PARAMETER_NAMES } from "../../../core/studies/settings.ts";
import { projectPath } from "../paths.ts";
import { comparisonShape } from "./comparison.ts";
import { hertz, metres } from "./quantities.ts";
import { explorationShape } from "./shifter.ts";
import { studyShape } from "./studies.ts";

/** JSON cannot represent NaN or the infinities, so the file holds them as text. */
const anyNumber = z.union([z.number(), z.enum(["NaN", "Infinity", "-Infinity"]).transform(Number)]);

const measures = z.strictObject({ evmDb: anyNumber, magnitudeErrorDb: anyNumber, phaseSdDeg: anyNumber });
const studyOutcome = measures.extend({ bound: measures, magnitudeRatio: anyNumber });

const studyResult = z.strictObject({
  study: z
    .strictObject({ axis: z.enum(PARAMETER_NAMES), values: z.array(z.number()), grid: z.array(z.array(studyOutcome)) })
    .refine(({ values, grid }) => values.length === grid.length, "the grid needs a row for each value"),
  /** The outcome at the study's settings. The two lists below vary one setting each. */
  outcome: studyOutcome,
  alongAxis: z.array(studyOutcome),
  alongMagnitude: z.array(studyOutcome),
  requirements: z
    .strictObject({ smallestGammaDb: anyNumber, snrDb: anyNumber, spanDeg: anyNumber, states: anyNumber })
    .partial(),
});

/** A method's result: Touchstone files to overlay or save, with a summary and warnings. */
const methodOutcome = z.strictObject({
  files: z.array(z.strictObject({ title: z.string(), name: z.string().max(255), content: z.string() })),
  summary: z.string(),
  warnings: z.array(z.string()),
});

/** The entries that a window may set for itself. */
export const typedShape = z.strictObject({
  /** Which of the other methods is shown. */
  method: z.string().max(100),
  /** How many control values to choose for an explored shifter. */
  shifterStates: z.int().min(1).max(1000),
  threePoint: z.strictObject({ hertz, spacing: metres, readings: z.string().max(10_000) }),
});

export const keptShape = typedShape.extend({
  study: z.strictObject({ request: studyShape, result: studyResult }),
  shimSweeps: z.strictObject({
    bench: z.strictObject({ description: z.string().max(1000), simulated: z.boolean() }),
    sweeps: z.array(z.strictObject({ length: z.number().min(0).max(1), path: projectPath })).min(1),
  }),
  shifter: explorationShape,
  joinedShims: methodOutcome,
  fromS21: methodOutcome,
  comparison: comparisonShape,
  /** The one reference of a project before version 4. It becomes the first device of `comparison`. */
  reference: z.strictObject({ name: z.string().max(1000), path: projectPath }),
  /** Set by a recall, or by Stop during a simulated Run, and cleared by the next sweep. */
  heldTrace: z.strictObject({ recalled: z.string().max(100).optional(), serial: z.string().max(200).optional() }),
});

export type KeptValues = z.output<typeof keptShape>;
export type StudyResult = z.output<typeof studyResult>;
export type MethodOutcome = z.output<typeof methodOutcome>;
