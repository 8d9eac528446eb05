import { z } from "zod";
import type { Context } from "../../context.ts";
import { noParams, request } from "../../ground/request.ts";
import { ProductionRun } from "./run.ts";
import { productionShape } from "../../project/schema/production.ts";

/** Scanners put control characters between the fields of a code. */
const serialNumber = z
  .string()
  .transform((text) => text.replace(/\p{C}+/gu, " "))
  .pipe(
    z
      .string()
      .trim()
      .min(1, "type or scan a serial number first")
      .max(200, "a serial number has at most 200 characters"),
  );

export function productionRequests(context: Context) {
  const run = new ProductionRun(context);
  context.onClose(() => run.close());

  return {
    "production.set": request(productionShape.partial(), (change) =>
      context.project.update(({ production }) => void Object.assign(production, change)),
    ),

    /** Reads the batch from disk, and mends its summary. */
    "production.open": request(noParams, () => run.open()),

    /** Takes a fresh sweep of this serial number, judges it and saves it. */
    "production.measure": request(serialNumber, (serial) => run.measure(serial)),

    "production.summary": request(noParams, () => run.summary()),
  };
}
