import * as z from "zod";
import { BUDGET_FORMS } from "../../../core/formats/gum-budget.ts";
import { noParams, query, upload } from "../../ground/request.ts";
import { sweepResult } from "../../measuring/computations.ts";
import { requestId } from "../../measuring/sweep-request.ts";
import { productionShape } from "../../project/schema/production.ts";
import type { Services } from "../services.ts";
import {
  budgetFile,
  deEmbedded,
  readingsFiles,
  reportFile,
  sdatcvFile,
  tableFile,
  touchstoneFile,
  uncertaintyFile,
} from "./computations.ts";

const touchstoneForm = z.strictObject({
  version: z.enum(["1.1", "2.1"]),
  format: z.enum(["RI", "MA", "DB"]),
  request: requestId,
});

const { device } = productionShape.shape;
const reportFields = productionShape
  .pick({ device: true, operator: true, notes: true })
  .extend({ title: device, serial: device, request: requestId });

/** Each request exports the active trace. */
export function exportRequests({ live }: Pick<Services, "live">) {
  return {
    /** The complete sweep of a request, with its provenance. */
    "export.result": query(requestId, async (request) => (await live.finished(request)).compute(sweepResult)),

    "export.deEmbedded": query(z.strictObject({ request: requestId, file: upload }), async ({ request, file }) =>
      (await live.finished(request)).compute(deEmbedded, file),
    ),

    "export.touchstone": query(touchstoneForm.optional(), (form) =>
      live.onActiveTraceOf(form?.request, touchstoneFile, form),
    ),

    "export.csv": query(noParams, () => live.onActiveTrace(tableFile)),

    "export.uncertainty": query(noParams, () => live.onActiveTrace(uncertaintyFile)),

    "export.sdatcv": query(noParams, () => live.onActiveTrace(sdatcvFile)),

    /** The uncertainty budget of one point, in the GUM's layout. */
    "export.budget": query(z.strictObject({ point: z.int().min(0), form: z.enum(BUDGET_FORMS) }), ({ point, form }) =>
      live.onActiveTrace(budgetFile, point, form),
    ),

    "export.report": query(reportFields, ({ request = live.newest, ...fields }) =>
      live.onActiveTraceOf(request, reportFile, fields),
    ),

    "export.readings": query(noParams, async () => (await live.finished()).compute(readingsFiles)),
  };
}
