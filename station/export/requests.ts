import { writeResult } from "../../core/formats/result.ts";
import type { Context } from "../context.ts";
import { type Download, noParams, request } from "../request.ts";
import { exportName, resultOf } from "./result.ts";

export function exportRequests({ live }: Context) {
  return {
    /** The last whole sweep, with where it came from. */
    "export.result": request(noParams, async () => resultOf(await live.finished())),

    "export.touchstone": request(noParams, async (): Promise<Download> => {
      const finished = await live.finished();
      return { name: exportName(finished, "s1p"), content: writeResult(resultOf(finished)) };
    }),
  };
}
