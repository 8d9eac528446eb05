import * as z from "zod";
import { type Job, MOST_POSITIONS, PAIR_NAMES, ROUTES, TAKEN } from "../../../core/characterization/index.ts";
import { projectPath } from "../paths.ts";
import { basisSchema, findingsSchema } from "./basis.ts";
import { darkReading } from "./quantities.ts";

/** `match`, `short`, `air`, `shim:9mm` or a file of the project. */
export const loadText = z.string().min(1).max(300);

export const jobSchema: z.ZodType<Job, Job> = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.enum(["bench", "review"]) }),
  z.strictObject({ kind: z.literal("detector"), index: z.int().min(0) }),
  z.strictObject({
    kind: z.literal("slide"),
    index: z.int().min(0).max(MOST_POSITIONS),
    depth: z.number().min(0).max(10).optional(),
  }),
  z.strictObject({ kind: z.literal("qualify"), load: loadText, taken: z.enum(TAKEN), index: z.int().min(1).max(50) }),
  z.strictObject({ kind: z.literal("vna"), pair: z.enum(PAIR_NAMES) }),
  z.strictObject({ kind: z.enum(["s21", "power", "standard", "verify"]), load: loadText }),
]);

export const kitSchema = z
  .array(z.strictObject({ load: loadText, tolerance: z.number().min(0).max(1).optional() }))
  .max(32);

export const detectorRunShape = z.strictObject({
  /** What steps the power. */
  by: z.enum(["attenuator", "source"]),
  stepDb: z.number().min(0.5).max(10),
  spanDb: z.number().min(6).max(60),
  /** How far above the sweep's power the run starts, so that the table covers the maximum of any standing wave. */
  headroomDb: z.number().min(0).max(20),
});

/** `path` is a readings file, or a folder of a VNA's files. */
const begun = z.strictObject({ job: jobSchema, path: projectPath, basis: basisSchema });

const acquisitionSchema = begun.extend({
  takenAt: z.iso.datetime(),
  /** Whether the instruments identified themselves as simulated. Version 1 did not record it. */
  simulated: z.boolean().optional(),
  /**
   * For each channel and then the reference detector: the dark reading (RF off), and the sign of its response to RF, or
   * 0.
   */
  darks: z.array(darkReading).optional(),
  polarities: z.array(z.number()).optional(),
  /** It failed its checks, and the user put it into use all the same. */
  overruled: z.boolean().optional(),
  /** For a sliding short: how often it has been moved, and whether the positions up to this one are enough. */
  slide: z.strictObject({ moves: z.int().min(0), enough: z.boolean() }).optional(),
  findings: findingsSchema.default([]),
});

export const wizardSchema = z.strictObject({
  /** Absent, the usual kit for the guide. */
  kit: kitSchema.optional(),
  detectorRun: detectorRunShape
    .refine(({ stepDb, spanDb }) => spanDb >= 2 * stepDb, "the run needs three steps or more")
    .default({ by: "attenuator", stepDb: 2, spanDb: 30, headroomDb: 6 }),
  route: z.enum(ROUTES).default("slide"),
  /** The loads chosen for each route that infers the system. Absent, the usual ones. */
  loads: z
    .strictObject({
      s21: z.array(loadText).max(32),
      power: z.array(loadText).max(32),
      slide: z.array(loadText).max(32),
    })
    .partial()
    .default({}),
  /** The last system that a VNA measured, to compare an inferred system with. */
  measured: z.strictObject({ folder: projectPath, basis: basisSchema }).optional(),
  /** The sweeps in use, oldest first. Those that were replaced or refused stay on disk. */
  takes: z.array(acquisitionSchema).max(400).default([]),
  unfinished: begun.optional(),
});

/** One job, done. */
export type Acquisition = z.output<typeof acquisitionSchema>;

export type KitEntry = z.output<typeof kitSchema>[number];
