import { z } from "zod";
import { CORRECTION_MODES } from "../../core/calibration/modes.ts";

export const correctionSchema = z.strictObject({
  /** `auto` is the best that the project's standards allow. */
  mode: z.enum(["auto", ...CORRECTION_MODES]).default("auto"),
});
