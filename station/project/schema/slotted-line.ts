// A slotted line's readings, as they were typed or pasted.
import * as z from "zod";

const typed = z.string().max(600_000, "that is too many readings for one pattern");

export const slottedLineShape = z.strictObject({
  load: typed,
  short: typed,
  /** For rows with no heading. */
  positionUnit: z.enum(["mm", "cm", "m", "in"]),
  readingUnit: z.enum(["mV", "V", "µV", "dBm", "dB", "mW", "µA", "mA"]),
  towardLoad: z.boolean(),
  /** Use the project's detector law in place of square law. */
  ownDetector: z.boolean(),
});

export const slottedLineSchema = slottedLineShape.partial().transform((given): z.output<typeof slottedLineShape> => ({
  load: "",
  short: "",
  positionUnit: "mm",
  readingUnit: "mV",
  towardLoad: false,
  ownDetector: false,
  ...given,
}));
