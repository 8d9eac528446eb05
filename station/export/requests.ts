import { z } from "zod";
import { writeReadings } from "../../core/formats/readings.ts";
import { writeResultTable } from "../../core/formats/result-table.ts";
import { writeResult } from "../../core/formats/result.ts";
import { writeUncertainty } from "../../core/formats/uncertainty.ts";
import type { Context } from "../context.ts";
import type { FinishedSweep } from "../measure/live.ts";
import { detectorPath } from "../project/recording.ts";
import { type Download, noParams, request } from "../request.ts";
import { exportName, resultOf } from "./result.ts";

const touchstoneForm = z.strictObject({ version: z.enum(["1.1", "2.1"]), format: z.enum(["RI", "MA", "DB"]) });

export function exportRequests({ live }: Context) {
  const download = async (ending: string, write: (finished: FinishedSweep) => string): Promise<Download> => {
    const finished = await live.finished();
    return { name: exportName(finished, ending), content: write(finished) };
  };

  return {
    /** The last whole sweep, with where it came from. */
    "export.result": request(noParams, async () => resultOf(await live.finished())),

    "export.touchstone": request(touchstoneForm.optional(), (form) =>
      download("s1p", (finished) => writeResult(resultOf(finished), form)),
    ),

    "export.csv": request(noParams, () => download("csv", ({ measurement }) => writeResultTable(measurement))),

    "export.uncertainty": request(noParams, () =>
      download("uncertainty.csv", ({ measurement }) => writeUncertainty(measurement)),
    ),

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
