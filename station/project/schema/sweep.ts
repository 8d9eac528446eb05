import * as z from "zod";
import { LIMITS } from "../../../core/limits.ts";
import { checkSegments, gridOfSegments } from "../../../core/network/segments.ts";
import { passes } from "../../ground/request.ts";
import { hertz } from "./quantities.ts";

const POWERS = "the power must be from −140 to 30 dBm";
export const dbm = z.number().min(-140, POWERS).max(30, POWERS);

const linear = { startHz: hertz, stopHz: hertz, points: z.int().min(1).max(LIMITS.points) };

/** Readings that are averaged at each state. */
const averages = z.int().min(1).max(LIMITS.averages);

const segmentsSchema = z
  .array(z.strictObject({ ...linear, averages: averages.optional() }))
  .min(1, "a sweep needs at least one segment")
  .max(LIMITS.segments, `a sweep has at most ${LIMITS.segments} segments or listed frequencies`)
  .superRefine(passes(checkSegments));

/** `SweepGrid`. Change it with `setGrid`. */
export const gridShape = z.strictObject({ ...linear, segments: segmentsSchema.optional() });

/** With no checks across its fields, so that a change can name only some. */
export const sweepShape = gridShape.extend({ averages, powerDbm: dbm });

export type SweepSettings = z.output<typeof sweepShape>;

export const sweepSchema = sweepShape
  .transform((sweep): SweepSettings => (sweep.segments ? { ...sweep, ...gridOfSegments(sweep.segments) } : sweep))
  .refine(
    ({ startHz, stopHz, points, segments }) => segments || points === 1 || stopHz - startHz >= points,
    "the stop frequency must be above the start",
  );
