import { z } from "zod";
import { request } from "../../ground/request.ts";
import { scanId, scanName } from "../../project/scans/record.ts";
import { geometrySchema, scanShape } from "../../project/schema/scan.ts";
import type { Services } from "../services.ts";

export function scanRequests({ project, scans }: Pick<Services, "project" | "scans">) {
  return {
    "scan.set": request(scanShape.partial(), (change) =>
      project.update(({ scan }) => void Object.assign(scan, change)),
    ),

    /** Renames a stored scan, or changes what it is focused with. */
    "scan.amend": request(
      z.strictObject({ id: scanId, name: scanName.optional(), geometry: geometrySchema.partial().optional() }),
      ({ id, ...change }) => scans.amend(id, change),
    ),
    "scan.delete": request(scanId, (id) => scans.delete(id)),
  };
}
