import * as z from "zod";
import type { Publish } from "../../ground/events.ts";
import { noParams, query, request } from "../../ground/request.ts";
import type { CheckKeeper } from "../../project/checks.ts";
import { productionShape } from "../../project/schema/production.ts";
import type { Services } from "../services.ts";
import { ProductionRun } from "./run.ts";
import type { ProductionState } from "./state.ts";

export function productionRequests(
  { onClose, ...services }: Pick<Services, "project" | "bench" | "live" | "maths" | "warn" | "onClose">,
  checks: CheckKeeper,
  publish: Publish<ProductionState>,
) {
  const run = new ProductionRun(services, checks, publish);
  onClose(() => run.close());

  return {
    "production.set": request(productionShape.partial(), (change) =>
      services.project.update(({ production }) => void Object.assign(production, change)),
    ),

    /** Reads the batch from disk, and brings its summary up to date. */
    "production.open": query(noParams, () => run.open()),

    /** Takes a fresh sweep of this serial number, judges it and saves it. */
    "production.measure": request(z.string(), (scanned) => run.measure(scanned)),

    "production.summary": query(noParams, () => run.summary()),

    "production.report": query(noParams, () => run.handOver("report")),

    /** A zip of the report, the summary and each unit's final Touchstone file. */
    "production.pack": query(noParams, () => run.handOver("pack")),

    /** The unit that a sweep measured, if its record is still there. */
    "production.unitOf": query(z.object({ serial: z.string().max(200), takenAt: z.iso.datetime() }), (sweep) =>
      run.unitOf(sweep.serial, sweep.takenAt),
    ),
  };
}
