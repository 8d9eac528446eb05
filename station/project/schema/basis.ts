// What is stored beside a result.
import * as z from "zod";
import { FINDING_LEVELS } from "../../../core/finding.ts";

const isShallow = (value: unknown, depth: number): boolean =>
  typeof value !== "object" ||
  value === null ||
  (depth > 0 && Object.values(value).every((inner) => isShallow(inner, depth - 1)));

const setting = z.unknown().refine((value) => isShallow(value, 16), "this is nested too deeply to be a setting");

/** As `basisOf` gives it: by aspect, the value of each setting. */
export const basisSchema = z.record(z.string().max(60), z.record(z.string().max(200), setting));

export const findingsSchema = z
  .array(
    z.strictObject({ level: z.enum(FINDING_LEVELS), message: z.string(), suspects: z.array(z.string()).optional() }),
  )
  .max(100);
