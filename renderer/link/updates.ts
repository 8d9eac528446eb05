// This window's copy of the station's state and live trace. It asks for at most one update per frame, in which the
// station has merged all changes since the last.
import { create } from "zustand";
import { type GradedTrace, overwrite } from "../../core/estimation/graded-trace.ts";
import type { Connection, NextUpdate, StationState, Update } from "../../station/api.ts";
import { dismissErrors, notify, showPersistent } from "./notices.ts";
import { keepUnchanged } from "./unchanged.ts";

/** A hidden window gets no animation frames, so it asks for updates at this interval instead. */
const HIDDEN_INTERVAL_MS = 250;

/** While the bench sweeps, updates are at least this far apart. Drawing at every frame would take a third of a core. */
const SWEEPING_INTERVAL_MS = 80;
/** A reply waits for the next update, so updates are not spaced out for this long after a request. */
const REPLY_MS = 100;

/** Screens are drawn only once the first update has filled these two. */
export const useStation = create<StationState>()(() => ({}) as StationState);
export const useLiveTrace = create<GradedTrace>()(() => ({}) as GradedTrace);

export const useLink = create<{ status: "connecting" | "connected" | "lost" }>()(() => ({ status: "connecting" }));

/** Ends when the station is lost. */
export async function follow(connection: Connection): Promise<void> {
  for (let everything = true; ; everything = false) {
    const reply = await connection.request("window.next" satisfies NextUpdate, everything);
    if (!reply.ok) return useLink.setState({ status: "lost" });
    const received = performance.now();
    apply(reply.value as Update);
    if (everything) useLink.setState({ status: "connected" });
    await nextPaint();
    await pace(received + SWEEPING_INTERVAL_MS);
  }
}

let requestedAt = -Infinity;
let endPause = (): void => {};

/** Call it before each request, so that the reply is not held up. */
export function expectReply(): void {
  requestedAt = performance.now();
  endPause();
}

/** Pauses until `due`, if the bench is sweeping. Tuning at one frequency needs every frame, so it never pauses. */
async function pace(due: number): Promise<void> {
  const [{ bench, project }, now] = [useStation.getState(), performance.now()];
  if (!bench.activity || project.settings.sweep.points === 1 || now > due || now < requestedAt + REPLY_MS) return;
  await new Promise<void>((resolve) => setTimeout((endPause = resolve), due - now));
}

let hasProgressed = false;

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
  // Earlier errors no longer apply once a new task makes progress. The next sweep of a Run is not a new task.
  const { activity } = now.bench;
  if (activity?.done && !hasProgressed) dismissErrors();
  hasProgressed = Boolean(activity?.total && (activity.done || hasProgressed));
  showPersistent([...now.project.problems, ...now.bench.dangers]);
  for (const { level, message } of notices) notify(level, message);
}

function nextPaint(): Promise<void> {
  return new Promise((resolve) => {
    const frame = requestAnimationFrame(() => setTimeout(done));
    const timer = setTimeout(done, HIDDEN_INTERVAL_MS);
    function done(): void {
      cancelAnimationFrame(frame);
      clearTimeout(timer);
      resolve();
    }
  });
}
