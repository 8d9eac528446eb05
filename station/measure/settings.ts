import { z } from "zod";
import { CORRECTION_MODES } from "../../core/calibration/modes.ts";

const size = z.number().min(0).max(1).default(0);

export const correctionSchema = z.strictObject({
  /** `auto` is the best that the project's standards allow. */
  mode: z.enum(["auto", ...CORRECTION_MODES]).default("auto"),
  /** Whether `fit` takes out the errors that it finds. */
  repair: z.boolean().default(true),
  /** Of the VNA that measured the system. They only widen the uncertainty. */
  vnaResiduals: z.strictObject({ directivity: size, tracking: size, loadMatch: size }).prefault({}),
});
