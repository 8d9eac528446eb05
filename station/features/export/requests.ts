import { z } from "zod";
import { noParams, request } from "../../ground/request.ts";
import { productionShape } from "../../project/schema/production.ts";
import type { Services } from "../services.ts";
import { readingsFiles, reportFile, shownResult, tableFile, touchstoneFile, uncertaintyFile } from "./computations.ts";

const touchstoneForm = z.strictObject({ version: z.enum(["1.1", "2.1"]), format: z.enum(["RI", "MA", "DB"]) });

const { device } = productionShape.shape;
const reportFields = productionShape
  .pick({ device: true, operator: true, notes: true })
  .extend({ title: device, serial: device });

/** Each is of the last whole sweep. */
export function exportRequests({ project, live }: Pick<Services, "project" | "live">) {
  return {
    /** With where it came from. */
    "export.result": request(noParams, async () => (await live.finished()).compute(shownResult)),

    "export.touchstone": request(touchstoneForm.optional(), async (form) =>
      (await live.finished()).compute(touchstoneFile, form),
    ),

    "export.csv": request(noParams, async () => (await live.finished()).compute(tableFile)),

    "export.uncertainty": request(noParams, async () => (await live.finished()).compute(uncertaintyFile)),

    /** The device, the operator and the notes are kept for the next one. */
    "export.report": request(reportFields, async (fields) => {
      const { device, operator, notes } = fields;
      await project.updateView(({ production }) => void Object.assign(production, { device, operator, notes }));
      return (await live.finished()).compute(reportFile, fields);
    }),

    "export.readings": request(noParams, async () => (await live.finished()).compute(readingsFiles)),
  };
}
