import * as z from "zod";
import { PART_NAMES, resolveAssignment } from "../../../drivers/instruments/assignments.ts";
import { DRIVER_NAMES } from "../../../drivers/instruments/catalogue.ts";
import { passes } from "../../ground/request.ts";
import { hertz } from "./quantities.ts";

export const partSchema = z.enum(PART_NAMES);

export const assignmentSchema = z.strictObject({
  driver: z.enum(DRIVER_NAMES),
  resource: z.string().trim().max(255).default(""),
  settings: z.record(z.string().max(40), z.union([z.number(), z.boolean(), z.string().max(1000)])).default({}),
  serial: z
    .strictObject({
      baudRate: z.int().min(50).max(4_000_000),
      dataBits: z.literal([7, 8]),
      parity: z.enum(["none", "even", "odd"]),
      stopBits: z.literal([1, 2]),
      handshake: z.boolean().optional(),
    })
    .optional(),
  deviceClear: z.boolean().optional(),
});

const ratingsShape = z.strictObject({ lowestHz: hertz, highestHz: hertz, ceilingDbm: z.number().min(-140).max(40) });

export const ratingsSchema = ratingsShape
  .partial()
  .refine(
    ({ lowestHz = 0, highestHz = Infinity }) => lowestHz < highestHz,
    "the highest frequency must be above the lowest",
  );

export const tunedPart = z.enum(["source", "oscillator", "detector"]);

export const instrumentsSchema = z.strictObject({
  assignments: z
    .partialRecord(partSchema, assignmentSchema)
    .default({})
    .superRefine(
      passes((assignments) =>
        PART_NAMES.map((part) => assignments[part] && resolveAssignment(part, assignments[part])),
      ),
    ),
  /** Limits from data sheets. They are kept when the instrument changes, since the multiplier or the mixer stays. */
  ratings: z.partialRecord(tunedPart, ratingsSchema).default({}),
  /** The time allowed for a reply, beyond what the instrument is known to need. */
  timeoutSeconds: z.number().min(0.01).max(600).default(5),
  /** The loopback port on which `standwave simulate` does what a person would do at the bench. */
  controlPort: z.int().min(1).max(65535).optional(),
});
