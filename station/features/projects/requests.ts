import type { Context } from "../../context.ts";
import { request } from "../../ground/request.ts";
import { sweepShape } from "../../project/schema/settings.ts";
import { SweepRecorder } from "../../measuring/recorder.ts";
import { sweepRequests } from "../sweeps/requests.ts";
import { switchingRequests } from "./switching.ts";

export function projectRequests(context: Context) {
  const { project, bench, live, events } = context;
  const recorder = new SweepRecorder(project, events);
  live.observe(recorder);
  context.onClose(async () => {
    await bench.close();
    await recorder.close();
  });

  return {
    ...switchingRequests(context, recorder),
    ...sweepRequests(context, recorder),

    "project.setSweep": request(sweepShape.partial(), (change) =>
      project.update(({ sweep }) => void Object.assign(sweep, change)),
    ),
  };
}
