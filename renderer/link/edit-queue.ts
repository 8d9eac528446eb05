// The queue of the user's edits and clicks. A control builds its change from the values that it shows, so it must wait
// until the window shows the previous edit, or it would undo that edit. The usual case is a click just after typing,
// since leaving a field commits it.
import { useLayoutEffect, useRef } from "react";
import { taskQueue } from "../../core/task-queue.ts";

/** An edit that takes longer than this, perhaps because it waits for the user, no longer blocks the queue. */
const LONGEST_WAIT_MS = 5000;

const inTurn = taskQueue();
let queued = 0;

/** The clicks in the queue, each with what to call if it is dropped. */
const clicks = new Map<() => Promise<void>, (() => void) | undefined>();

function enqueue(work: () => Promise<void>): void {
  queued++;
  void inTurn(work).finally(() => queued--);
}

const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Runs a click's `work` after the edits that are under way, or at once if there are none. */
export function afterEdits(work: () => void, dropped?: () => void): void {
  if (queued === 0) return work();
  const run = async (): Promise<void> => void (clicks.delete(run) && work());
  clicks.set(run, dropped);
  enqueue(run);
}

/** For Stop, after which a queued Run must not switch RF on. Queued edits are still carried out. */
export function dropQueuedClicks(): void {
  for (const dropped of clicks.values()) dropped?.();
  clicks.clear();
}

/** Settles as `edit` does. The queue moves on one task later, when React has drawn the change. */
export function queueEdit(edit: () => unknown): Promise<unknown> {
  return new Promise((resolve) =>
    enqueue(() => {
      const result = Promise.resolve().then(edit);
      resolve(result);
      return Promise.race([Promise.allSettled([result]).then(() => pause(0)), pause(LONGEST_WAIT_MS)]);
    }),
  );
}

/** Returns a function that always gives the `value` of the latest render. */
export function useLatest<Value>(value: Value): () => Value {
  const latest = useRef(value);
  useLayoutEffect(() => void (latest.current = value));
  return () => latest.current;
}

/** Queues a control's edit. When its turn comes, it calls the `commit` of the latest render. */
export function useEdit<Value>(commit: (value: Value) => unknown): (value: Value) => Promise<unknown> {
  const latest = useLatest(commit);
  return (value) => queueEdit(() => latest()(value));
}
