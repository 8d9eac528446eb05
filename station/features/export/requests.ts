import { z } from "zod";
import { writeReadings } from "../../../core/formats/readings.ts";
import { writeResultTable } from "../../../core/formats/result-table.ts";
import { writeResult } from "../../../core/formats/result.ts";
import { writeUncertainty } from "../../../core/formats/uncertainty.ts";
import type { Context } from "../../context.ts";
import type { FinishedSweep } from "../../measuring/live.ts";
import { detectorPath } from "../../bench/recording.ts";
import { type Download, noParams, request } from "../../ground/request.ts";
import { productionShape } from "../../project/schema/production.ts";
import { sweepReport } from "../../measuring/report.ts";
import { exportName, resultOf } from "../../measuring/result.ts";

const touchstoneForm = z.strictObject({ version: z.enum(["1.1", "2.1"]), format: z.enum(["RI", "MA", "DB"]) });

const { device } = productionShape.shape;
const reportFields = productionShape
  .pick({ device: true, operator: true, notes: true })
  .extend({ title: device, serial: device });

export function exportRequests({ live, project, events }: Context) {
  const shown = (finished: FinishedSweep) => resultOf(finished, project.settings.display);
  const download = async (
    ending: string,
    write: (finished: FinishedSweep) => string | Promise<string>,
  ): Promise<Download> => {
    const finished = await live.finished();
    return { name: exportName(finished, ending), content: await write(finished) };
  };

  return {
    /** The last whole sweep, with where it came from. */
    "export.result": request(noParams, async () => shown(await live.finished())),

    "export.touchstone": request(touchstoneForm.optional(), (form) =>
      download("s1p", (finished) => writeResult(shown(finished), form)),
    ),

    "export.csv": request(noParams, () => download("csv", (finished) => writeResultTable(shown(finished).gamma))),

    "export.uncertainty": request(noParams, () =>
      download("uncertainty.csv", (finished) => writeUncertainty(shown(finished).gamma)),
    ),

    /** The device, the operator and the notes are kept for the next one. */
    "export.report": request(reportFields, async (fields) => {
      const { device, operator, notes } = fields;
      await project.update(({ production }) => void Object.assign(production, { device, operator, notes }));
      return download("html", (finished) =>
        sweepReport(project, finished, fields, exportName(finished, "s1p"), events.warn),
      );
    }),

    /** One file for each detector. */
    "export.readings": request(noParams, async (): Promise<Download[]> => {
      const finished = await live.finished();
      return finished.channels.map(({ readings }, detector) => ({
        name: detectorPath(exportName(finished, "readings.csv"), detector),
        content: writeReadings(readings),
      }));
    }),
  };
}
