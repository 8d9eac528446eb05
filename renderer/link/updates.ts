// The station's state and trace, as this window knows them. It takes one update a frame, which holds the newest of all.
import { create } from "zustand";
import { type GradedTrace, overwrite } from "../../core/estimation/graded-trace.ts";
import type { Connection, NextUpdate, StationState, Update } from "../../station/api.ts";
import { dismissErrors, notify, showStanding } from "./notices.ts";
import { keepUnchanged } from "./unchanged.ts";

/** A window that is out of sight paints nothing, and still follows at this pace. */
const UNSEEN_MS = 250;

/** Screens are drawn only once the first update has filled these two. */
export const useStation = create<StationState>()(() => ({}) as StationState);
export const useLiveTrace = create<GradedTrace>()(() => ({}) as GradedTrace);

export const useLink = create<{ status: "connecting" | "connected" | "lost" }>()(() => ({ status: "connecting" }));

/** Ends when the station is lost. */
export async function follow(connection: Pick<Connection, "request">, painted = nextPaint): Promise<void> {
  for (let everything = true; ; everything = false) {
    const reply = await connection.request("window.next" satisfies NextUpdate, everything);
    if (!reply.ok) return useLink.setState({ status: "lost" });
    apply(reply.value as Update);
    if (everything) useLink.setState({ status: "connected" });
    await painted();
  }
}

function apply({ state, notices, trace }: Update): void {
  const before = useStation.getState();
  const now = keepUnchanged(before, { ...before, ...state });
  useStation.setState(now, true);
  if (trace) {
    const { first, points } = trace;
    useLiveTrace.setState(
      first === undefined ? points : { ...overwrite(useLiveTrace.getState(), first, points) },
      true,
    );
  }
  // A failure is overtaken once the bench is at work again.
  if (now.bench.activity?.done && !(before as Partial<StationState>).bench?.activity?.done) dismissErrors();
  showStanding([...now.project.problems, ...now.bench.dangers]);
  for (const { level, message } of notices) notify(level, message);
}

function nextPaint(): Promise<void> {
  return new Promise((resolve) => {
    const frame = requestAnimationFrame(() => setTimeout(done));
    const timer = setTimeout(done, UNSEEN_MS);
    function done(): void {
      cancelAnimationFrame(frame);
      clearTimeout(timer);
      resolve();
    }
  });
}
