// The design study as it was last set up.
import { z } from "zod";
import { MEASURES } from "../../../core/studies/monte-carlo.ts";
import { AXES, PARAMETER_NAMES, type ParameterName, PARAMETERS, USUAL_STUDY } from "../../../core/studies/settings.ts";
import { hertz } from "./quantities.ts";

const parameters = Object.fromEntries(
  PARAMETER_NAMES.map((name) => {
    const { least, most } = PARAMETERS[name];
    const range = `use ${least} to ${most}`;
    return [name, (name === "states" ? z.int() : z.number()).min(least, range).max(most, range)];
  }),
) as Record<ParameterName, z.ZodNumber>;

export const studyShape = z.strictObject({
  settings: z.strictObject({ ...parameters, seed: z.int() }),
  /** The project's own system at this frequency. Absent, an ideal bench. */
  hertz: hertz.optional(),
  axis: z.enum(AXES),
  repeats: z.int().min(1).max(10_000),
  targetEvmDb: z.number().min(-120).max(20),
});

export const studiesShape = z.strictObject({
  study: studyShape,
  /** What the map and the curves show. */
  measure: z.enum(MEASURES),
  /** A VNA's residual directivity, tracking and source match, in dB. */
  vna: z.array(z.number().nullable()).length(3),
});

export const studiesSchema = studiesShape.partial().transform((given): z.output<typeof studiesShape> => ({
  study: { settings: { ...USUAL_STUDY }, axis: "snr", repeats: 5, targetEvmDb: -20 },
  measure: "evmDb",
  vna: [null, null, null],
  ...given,
}));
