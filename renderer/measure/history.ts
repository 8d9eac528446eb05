// What is remembered from sweep to sweep: each point's least and greatest |Γ|, and the strip chart of one frequency.
import { create } from "zustand";
import type { GradedTrace } from "../../core/estimation/graded-trace.ts";
import type { Held } from "../../core/figures/rectangular.ts";
import { parseGuide } from "../../core/network/waveguide.ts";
import { displayedTrace } from "../../core/traces/scene.ts";
import type { StripPoint } from "../../core/traces/strip.ts";
import { isFlagged } from "../../core/traces/uncertainty.ts";
import { onEvent, useStation } from "../link/connection.ts";

const STRIP_POINTS = 2000;

/** It is changed in place as sweeps end, and read when the trace is next drawn. */
export const useHistory = create<{ held?: Held; strip: StripPoint[] }>()(() => ({ strip: [] }));

export const restartHistory = (): void => useHistory.setState({ held: undefined, strip: [] });

let recordedWith = "";

function remember(measured: GradedTrace): void {
  const { folder, settings } = useStation.getState().project;
  const { sweep, bench, correction, display } = settings;
  const conditions = JSON.stringify([folder, sweep, bench, correction, display.hold, display.extension, display.gate]);
  const history = useHistory.getState();
  if (conditions !== recordedWith) Object.assign(history, { held: undefined, strip: [] });
  recordedWith = conditions;
  const single = measured.frequencies.length === 1;
  if (!single && display.hold === "off") return;

  const { trace } = displayedTrace(measured, display, parseGuide(bench.guide));
  if (single) {
    history.strip.push({
      seconds: performance.now() / 1e3,
      re: trace.re[0],
      im: trace.im[0],
      quality: trace.quality![0],
    });
    if (history.strip.length > STRIP_POINTS) history.strip.shift();
  }
  const sizes = trace.re.map((re, point) => (isFlagged(trace, point) ? NaN : Math.hypot(re, trace.im[point])));
  const { minimum = sizes, maximum = sizes } = history.held ?? {};
  history.held = {
    minimum: minimum.map((least, point) => (sizes[point] < least || Number.isNaN(least) ? sizes[point] : least)),
    maximum: maximum.map((most, point) => (sizes[point] > most || Number.isNaN(most) ? sizes[point] : most)),
  };
}

onEvent((event) => event.type === "points" && event.whole && remember(event.points));
