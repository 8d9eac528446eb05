import { z } from "zod";
import { noParams, query } from "../../ground/request.ts";
import { productionShape } from "../../project/schema/production.ts";
import type { Services } from "../services.ts";
import { readingsFiles, reportFile, sweepResult, tableFile, touchstoneFile, uncertaintyFile } from "./computations.ts";

const touchstoneForm = z.strictObject({ version: z.enum(["1.1", "2.1"]), format: z.enum(["RI", "MA", "DB"]) });

const { device } = productionShape.shape;
const reportFields = productionShape
  .pick({ device: true, operator: true, notes: true })
  .extend({ title: device, serial: device });

/** Each is of the active trace. */
export function exportRequests({ project, live }: Pick<Services, "project" | "live">) {
  return {
    /** The last whole sweep, with where it came from. */
    "export.result": query(noParams, async () => (await live.finished()).compute(sweepResult)),

    "export.touchstone": query(touchstoneForm.optional(), (form) => live.onShown(touchstoneFile, form)),

    "export.csv": query(noParams, () => live.onShown(tableFile)),

    "export.uncertainty": query(noParams, () => live.onShown(uncertaintyFile)),

    /** The device, the operator and the notes are kept for the next one. */
    "export.report": query(reportFields, async (fields) => {
      const { device, operator, notes } = fields;
      await project.updateView(({ production }) => void Object.assign(production, { device, operator, notes }));
      return live.onShown(reportFile, fields);
    }),

    "export.readings": query(noParams, async () => (await live.finished()).compute(readingsFiles)),
  };
}
