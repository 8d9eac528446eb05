import { useEffect, useState } from "react";
import { type GradedTrace, overwrite } from "../../core/estimation/graded-trace.ts";
import type { StandingWave } from "../../core/estimation/standing-wave.ts";
import { useAnswer } from "../link/answer.ts";
import { attempt, call, onEvent } from "../link/connection.ts";

/** The station's trace. Points go into it as they come, and it is drawn once a frame at most, so drawing never queues up. */
export function useLiveTrace(): GradedTrace | undefined {
  const [shown, setShown] = useState<GradedTrace>();
  useEffect(() => {
    let trace: GradedTrace | undefined;
    let frame = 0;
    const update = (next: GradedTrace): void => {
      trace = next;
      frame ||= requestAnimationFrame(() => {
        frame = 0;
        setShown({ ...trace! });
      });
    };
    attempt(async () => update(await call("measure.trace")));
    const stop = onEvent((event) => {
      if (event.type === "trace") update(event.trace);
      else if (event.type === "points" && trace) update(overwrite(trace, event.first, event.points));
    });
    return () => {
      stop();
      cancelAnimationFrame(frame);
    };
  }, []);
  return shown;
}

/** Asked for again whenever the point has been measured again. */
export function useStandingWave(trace: GradedTrace, point: number): StandingWave | undefined {
  return useAnswer(() => call("measure.standingWave", point), [point, trace.re[point], trace.im[point]]).value;
}
