// Devices that are compared with references. Each keeps its raw data, so that a new correction can recompute it.
import * as z from "zod";
import { checkTypedUncertainty } from "../../../core/comparison/reference.ts";
import { passes } from "../../ground/request.ts";
import { projectPath } from "../paths.ts";
import { carriedSchema } from "../sweeps.ts";
import { basisSchema } from "./basis.ts";
import { openedSchema } from "./opened.ts";
import { sweepShape } from "./sweep.ts";

export const deviceName = z.string().trim().min(1, "a device needs a name").max(200);

export const typedUncertainty = z
  .union([
    z.strictObject({ size: z.number() }),
    z.strictObject({ residuals: z.tuple([z.number(), z.number(), z.number()]) }),
  ])
  .superRefine(passes(checkTypedUncertainty));

/** A copy of the readings, so that it outlasts the stored sweep. */
const sweepSource = z.strictObject({
  kind: z.literal("sweep"),
  path: projectPath,
  takenAt: z.iso.datetime(),
  simulated: z.boolean(),
  sweep: sweepShape,
  noise: z.number().min(0).optional(),
  before: carriedSchema.optional(),
  /** The bench's settings when the sweep was taken. */
  basis: basisSchema,
});

const filesSource = openedSchema.pick({ name: true, files: true, choices: true }).extend({ kind: z.literal("files") });

const device = z.strictObject({
  id: z.int().min(1),
  name: deviceName,
  source: z.discriminatedUnion("kind", [sweepSource, filesSource]).optional(),
  /** `exact` is the true Γ of a simulated load. */
  reference: z
    .strictObject({ name: z.string().max(1000), path: projectPath, exact: z.boolean().optional() })
    .optional(),
  uncertainty: typedUncertainty.optional(),
});

export const comparisonShape = z.strictObject({ devices: z.array(device), findsPlane: z.boolean() });

export type KeptComparison = z.output<typeof comparisonShape>;
export type KeptDevice = z.output<typeof device>;
export type SweepSource = z.output<typeof sweepSource>;
export type FilesSource = z.output<typeof filesSource>;
