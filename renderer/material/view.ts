import type { RequestResult } from "../../station/api.ts";
import { useFollowing } from "../link/answer.ts";
import { call, useStation } from "../link/connection.ts";
import { verdictKeyOf } from "../measure/display.ts";

type View = RequestResult<"material.view">;

/**
 * The fit of the active trace. It is withheld as soon as the settings, the sweep or the file change, until the new fit
 * arrives.
 */
export function useMaterial(wanted = true): { view?: View; waiting: boolean; problem?: string } {
  const { material, opened, display } = useStation(({ project }) => project.settings);
  const last = useStation(({ measure }) => measure.last);
  const running = useStation(({ measure }) => measure.sweeping === "run");
  const subject = opened?.result ?? last?.takenAt;
  const setUp = JSON.stringify([material, verdictKeyOf(display)]);
  const asking = wanted && subject !== undefined && material.layers.length > 0;
  const { value, problem } = useFollowing(
    async () => ({ setUp, view: asking ? await call("material.view") : undefined }),
    [setUp, subject, last?.number, asking],
  );
  // During Run the fit may be a sweep behind.
  const current = asking && value?.setUp === setUp && (running || value.view?.of === subject);
  return {
    view: current ? value.view : undefined,
    waiting: asking && !current && !problem,
    problem: asking ? problem : undefined,
  };
}
