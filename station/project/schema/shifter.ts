// The readings and the results of exploring a shifter.
import * as z from "zod";
import { CONTROLS_TO_EXPLORE } from "../../../core/characterization/index.ts";
import { FINDING_LEVELS } from "../../../core/finding.ts";
import { projectPath } from "../paths.ts";
import { darkReading, hertz } from "./quantities.ts";

const { fewest, most } = CONTROLS_TO_EXPLORE;

export const controlScanShape = z.strictObject({
  controls: z
    .array(z.number())
    .transform((controls) => [...new Set(controls)].sort((a, b) => a - b))
    .refine(
      ({ length }) => length >= fewest && length <= most,
      `explore from ${fewest} to ${most} different control values`,
    ),
  /** The control values are digital codes, so no value between them can be set. */
  codes: z.boolean(),
});

export const shimLength = z.number().min(0, "a shim's length cannot be negative").max(1, "a shim is at most 1 m long");

const numbers = z.array(z.number()).max(most);

const response = z
  .strictObject({
    controls: numbers.min(fewest),
    points: z
      .array(
        z.strictObject({
          hertz,
          phase: numbers,
          levelDb: numbers,
          channels: z.array(z.strictObject({ power: z.number(), size: z.number(), angle: z.number() })).min(1),
        }),
      )
      .min(1),
    uncertainty: z.strictObject({ phase: z.number(), levelDb: z.number() }),
    evenInDb: z.boolean(),
  })
  .refine(
    ({ controls, points }) =>
      points.every(({ phase, levelDb }) => phase.length === controls.length && levelDb.length === controls.length),
    "each control value needs a phase and a level",
  );

const settling = z.union([
  z.strictObject({ kind: z.literal("measured"), seconds: z.number().min(0).max(10) }),
  z.strictObject({ kind: z.enum(["within-a-reading", "noisy", "still", "never"]) }),
]);

const plateSweepsShape = controlScanShape.extend({
  darks: z.array(darkReading).min(1),
  /** The sweep of the plate (a flush short) with no shim comes first. */
  sweeps: z.array(z.strictObject({ shim: shimLength, path: projectPath })).min(1),
  /** The plate's sweep with the control descending, which shows backlash. Absent for codes. */
  wayDown: z.strictObject({ controls: numbers, path: projectPath }).optional(),
  /** Absent for a shifter that is turned by hand. */
  settling: settling.optional(),
});

export const explorationShape = plateSweepsShape.extend({
  findings: z.array(z.strictObject({ level: z.enum(FINDING_LEVELS), message: z.string() })),
  response: response.optional(),
  backlash: z.strictObject({ size: z.number(), uncertainty: z.number() }).optional(),
  /** The length of the shim that would improve the result most. */
  shim: shimLength.optional(),
});

export type ControlScan = z.output<typeof controlScanShape>;
export type StoredPlateSweeps = z.output<typeof plateSweepsShape>;
export type Exploration = z.output<typeof explorationShape>;
