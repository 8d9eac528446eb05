import * as z from "zod";

const words = z.string().trim().max(200);

/** The device, the operator and the notes also fill in a report. */
export const productionShape = z.strictObject({
  /** Names the folder that the units go in. */
  batch: words,
  device: words,
  operator: words,
  notes: z.string().trim().max(4000),
  /** Whether each unit gets a report too. */
  reports: z.boolean(),
});

const { batch, device, operator, notes, reports } = productionShape.shape;

export const productionSchema = z.strictObject({
  batch: batch.default("Batch 1"),
  device: device.default(""),
  operator: operator.default(""),
  notes: notes.default(""),
  reports: reports.default(false),
});
