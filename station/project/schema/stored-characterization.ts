import * as z from "zod";
import { ROUTES } from "../../../core/characterization/index.ts";
import { budgetOf, MEASURED_TERMS } from "../../../core/model/index.ts";
import { passes } from "../../ground/request.ts";
import { projectPath } from "../paths.ts";
import { basisSchema, findingsSchema } from "./basis.ts";

const takenAt = z.iso.datetime();
/** The settings that it was taken with. Absent, it is never stale. */
const basis = basisSchema.optional();

export const detectorLawSchema = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("square") }),
  z.strictObject({
    kind: z.literal("log"),
    voltsPerDb: z.number().refine((slope) => slope !== 0, "the slope cannot be zero"),
    interceptDbm: z.number(),
  }),
]);

const detectorSchema = z.discriminatedUnion("kind", [
  ...detectorLawSchema.options,
  z.strictObject({ kind: z.literal("table"), file: projectPath, takenAt, basis }),
]);

const standardSchema = z.strictObject({
  readings: projectPath,
  load: z.string().max(300),
  tolerance: z.number().min(0).max(1).optional(),
  takenAt,
  basis,
  /** Standards that were measured together share a number. */
  round: z.int().min(0).default(0),
});

const evaluationSchema = z.strictObject({
  size: z.number(),
  degrees: z.number(),
  date: z.string(),
  startHz: z.number(),
  stopHz: z.number(),
});

const qualificationSchema = z.strictObject({
  measured: z
    .partialRecord(z.enum(MEASURED_TERMS), evaluationSchema)
    .superRefine(passes((measured) => budgetOf({ measured }))),
  /** The time of its last sweep. */
  takenAt,
  basis,
  findings: findingsSchema,
});

export const characterizationSchema = z.strictObject({
  /** Absent, a simulated bench uses the system that it comes with. */
  system: z
    .strictObject({
      folder: projectPath,
      takenAt,
      basis,
      route: z.enum(ROUTES).optional(),
      /** The known loads that it was inferred from. */
      loads: z.array(z.string().max(300)).max(64).optional(),
      findings: findingsSchema.optional(),
    })
    .optional(),
  /** Absent, a simulated bench uses the table that it comes with, and volts from a real one are taken as square law. */
  detector: detectorSchema.optional(),
  standards: z.array(standardSchema).max(64).default([]),
  /** The terms of the budget that were measured on this bench. */
  qualification: qualificationSchema.optional(),
});

export type StandardEntry = z.output<typeof standardSchema>;

export type DetectorEntry = z.output<typeof detectorSchema>;
