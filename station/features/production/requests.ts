import { z } from "zod";
import type { Publish } from "../../ground/events.ts";
import { noParams, query, request } from "../../ground/request.ts";
import { productionShape } from "../../project/schema/production.ts";
import type { Services } from "../services.ts";
import { ProductionRun } from "./run.ts";
import type { ProductionState } from "./state.ts";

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

export function productionRequests(
  { onClose, ...services }: Pick<Services, "project" | "bench" | "live" | "warn" | "onClose">,
  publish: Publish<ProductionState>,
) {
  const run = new ProductionRun(services, publish);
  onClose(() => run.close());

  return {
    "production.set": request(productionShape.partial(), (change) =>
      services.project.update(({ production }) => void Object.assign(production, change)),
    ),

    /** Reads the batch from disk, and mends its summary. */
    "production.open": query(noParams, () => run.open()),

    /** Takes a fresh sweep of this serial number, judges it and saves it. */
    "production.measure": request(serialNumber, (serial) => run.measure(serial)),

    "production.summary": query(noParams, () => run.summary()),
  };
}
