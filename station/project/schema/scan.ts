// The next scan. Lengths are in metres, and positions are from the stage's origin.
import * as z from "zod";
import { PANEL_NAMES } from "../../../drivers/simulation/panels.ts";

const LONGEST = 10;
const length = (what: string) =>
  z.number().min(0, `${what} cannot be negative`).max(LONGEST, `${what} is at most ${LONGEST} m`);

export const positionSchema = z.strictObject({ x: length("a position"), y: length("a position") });

export const geometrySchema = z.strictObject({
  standoff: length("the stand-off"),
  permittivity: z.number().min(1, "a relative permittivity is at least 1").max(1000),
  depth: length("the depth").positive("the depth must be above zero"),
});

export const scanShape = z.strictObject({
  /** Opposite corners. Where they share an X or a Y, the scan is a line. */
  from: positionSchema,
  to: positionSchema,
  /** Null is the step that the band calls for. */
  step: length("the step").min(1e-6, "the step is at least 0.001 mm").nullable(),
  /** Every other row is taken backwards. That saves the way back, but backlash then shifts those rows. */
  bothWays: z.boolean(),
  /** Between returns to the reference spot. Null for none. */
  referenceSeconds: z.number().min(1, "the reference spot is visited at most once a second").max(86_400).nullable(),
  geometry: geometrySchema,
  /** What lies under the probe of a simulated bench. */
  panel: z.enum(PANEL_NAMES),
});

export type ScanSettings = z.output<typeof scanShape>;

export const scanSchema = scanShape.partial().transform((given): ScanSettings => ({
  from: { x: 0.01, y: 0.01 },
  to: { x: 0.1, y: 0.07 },
  step: null,
  bothWays: true,
  panel: "defects",
  referenceSeconds: 120,
  geometry: { standoff: 0.02, permittivity: 2, depth: 0.05 },
  ...given,
}));
