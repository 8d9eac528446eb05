import * as z from "zod";
import { PRESET_NAMES } from "../../../core/presets.ts";
import { faultsSchema } from "../../../drivers/simulation/faults.ts";

export const simulationSchema = z.strictObject({
  preset: z.enum(PRESET_NAMES).default("x-band"),
  /** What is on the port: `match`, `short`, `air`, `shim:9mm` or a file of the project. */
  load: z.string().max(300).default("air"),
  faults: faultsSchema.prefault({}),
});
