import * as z from "zod";
import { loadText } from "./wizard.ts";

const MINUTES_IN_A_WEEK = 7 * 24 * 60;

export const checksShape = z.strictObject({
  /** The check standard. With none, no check is ever due. */
  load: loadText.nullable(),
  /** A check is due after whichever of these comes first. */
  everyMinutes: z.number().min(1, "checks are at least a minute apart").max(MINUTES_IN_A_WEEK).nullable(),
  everyUnits: z.int().min(1, "there is at least one unit between checks").max(1e6).nullable(),
  /** The drift limit, as an rms change in Γ. Null derives it from the check standard's uncertainty. */
  limit: z.number().positive("the drift limit must be above zero").max(1, "a drift limit is at most 1").nullable(),
  /** Null is the usual time for a real source, and none for a simulated one. */
  warmUpMinutes: z.number().min(0, "a warm-up cannot be negative").max(MINUTES_IN_A_WEEK).nullable(),
});

const { load, everyMinutes, everyUnits, limit, warmUpMinutes } = checksShape.shape;

export const checksSchema = z.strictObject({
  load: load.default(null),
  everyMinutes: everyMinutes.default(60),
  everyUnits: everyUnits.default(null),
  limit: limit.default(null),
  warmUpMinutes: warmUpMinutes.default(null),
});
