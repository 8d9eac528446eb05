import * as z from "zod";
import { guideName } from "./quantities.ts";

/** Identifies one revision of a kit or a test setup. */
export const revisionShape = z.strictObject({
  name: z
    .string()
    .normalize()
    .trim()
    .min(1, "give it a name")
    .max(80)
    .regex(/^\P{C}*$/u, "a name cannot hold a tab, a line end or another control character"),
  revision: z.int().min(1).max(1e6),
});

export const testShape = z.strictObject({
  /** The guide that the test was made for. */
  guide: guideName,
  /** By section and field of project.json. They are validated by that file's schema when the setup is applied. */
  settings: z.record(z.string(), z.record(z.string(), z.unknown())),
});

export const setupSchema = z.strictObject({
  /** The setup that was last saved or recalled, with its settings. */
  inForce: revisionShape.extend(testShape.shape).nullable().default(null),
  operatorMode: z.boolean().default(false),
});
