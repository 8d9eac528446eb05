import { basename } from "node:path";
import * as z from "zod";
import { InputError, quoted } from "../../../core/errors.ts";
import { readTextFile } from "../../ground/disk.ts";
import { type Download, noParams, query, request } from "../../ground/request.ts";
import {
  deleteSweep,
  findReadings,
  idOf,
  kindOf,
  readRecord,
  STAMP_SLACK_MS,
  storedSweeps,
  sweepId,
  sweepLabel,
  pruneSweeps,
  writeRecord,
} from "../../project/sweeps.ts";
import type { Services } from "../services.ts";
import { searchSweeps } from "./computations.ts";
import { describeSweep, recall, type RecallServices } from "./recall.ts";

export function sweepRequests(services: RecallServices & Pick<Services, "recorder">) {
  const { project, bench, recorder, maths } = services;
  const ids = async (): Promise<string[]> =>
    [...(await storedSweeps(project)).keys()].filter((id) => id !== recorder.current);

  return {
    /** `count` of the stored sweeps from `first` on, the newest first, less the one under way. */
    "sweeps.list": query(
      z.strictObject({
        first: z.int().min(0),
        count: z.int().min(1).max(200),
        search: z.string().max(200).default(""),
      }),
      async ({ first, count, search }) => {
        const found = search.trim() ? await maths.run(searchSweeps, [await ids(), search]) : await ids();
        const page = found.slice(first, first + count);
        return { total: found.length, sweeps: await Promise.all(page.map((id) => describeSweep(project, id))) };
      },
    ),

    /** Stops the bench, moves the sweep to these frequencies, and shows Γ under the correction now in force. */
    "sweeps.recall": request(sweepId, (id) => recall(services, id)),

    /** The same, for the sweep of a batch's unit. */
    "sweeps.recallUnit": request(
      z.object({ takenAt: z.iso.datetime(), serial: z.string().max(200) }),
      async ({ takenAt, serial }) => {
        const [from, to] = [0, STAMP_SLACK_MS].map((ms) =>
          idOf(new Date(Date.parse(takenAt) + ms).toISOString(), "single"),
        );
        const id = (await ids()).findLast((each) => kindOf(each) === "single" && each >= from && each <= to);
        const own = id && ((await readRecord(project, id)).serial ?? serial) === serial;
        if (!own)
          throw new InputError(`the sweep of ${quoted(serial)} was deleted; its files are still in the batch's folder`);
        return recall(services, id, serial);
      },
    ),

    "sweeps.readings": query(sweepId, async (id): Promise<Download> => {
      const record = await readRecord(project, id).catch(() => undefined);
      const { path } = await findReadings(project, id, record?.sweep.points ?? NaN);
      return { name: `${record?.simulated ? "simulated-" : ""}${basename(path)}`, content: await readTextFile(path) };
    }),

    "sweeps.setLabel": request(z.strictObject({ id: sweepId, label: sweepLabel }), async ({ id, label }) =>
      writeRecord(project, id, { ...(await readRecord(project, id)), label }),
    ),

    "sweeps.delete": request(sweepId, async (id) => {
      if (id === recorder.current) throw new InputError("this sweep is being taken; press Stop first");
      await deleteSweep(project, (await storedSweeps(project)).get(id) ?? []);
      await recorder.findInterrupted();
    }),

    /** Stops the bench, and deletes every continuous sweep that has no label. Answers with how many. */
    "sweeps.deleteContinuous": request(noParams, async () => {
      await bench.halt();
      return pruneSweeps(project, ["run", "simulated-run"], 0);
    }),
  };
}
