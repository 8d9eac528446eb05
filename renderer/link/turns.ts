// A control builds its change from what it shows. So whatever follows an edit waits until the window shows that edit, or
// it would undo it. A click just after typing is the usual case, since leaving the field is what commits it.
import { useLayoutEffect, useRef } from "react";

/** An edit that takes longer is waiting for something, perhaps for the user, and holds nothing up any more. */
const LONGEST_TURN_MS = 5000;

/** Ends with the last of the edits that are under way. */
let edits: Promise<void> | undefined;

/** Each click, and what is done if it is dropped. */
const waiting = new Map<() => void, (() => void) | undefined>();

/** Runs `work` at once if there are none. */
export function afterEdits(work: () => void, dropped?: () => void): void {
  if (!edits) return work();
  const run = (): void => void (waiting.delete(run) && work());
  waiting.set(run, dropped);
  void edits.then(run);
}

/** For Stop, after which a Run that was still waiting must not switch RF on. Edits go on. */
export function forgetWaiting(): void {
  for (const dropped of waiting.values()) dropped?.();
  waiting.clear();
}

export function takeTurn(edit: () => unknown): Promise<unknown> {
  let end: () => void;
  const turn = new Promise<void>((resolve) => (end = resolve));
  const release = (): void => {
    if (edits === turn) edits = undefined;
    end();
  };
  const run = async (): Promise<unknown> => {
    const timer = setTimeout(release, LONGEST_TURN_MS);
    try {
      return await edit();
    } finally {
      clearTimeout(timer);
      // React draws the change first.
      setTimeout(release);
    }
  };
  const earlier = edits;
  edits = turn;
  return earlier ? earlier.then(run) : run();
}

/** Gives the `value` of the last render, whenever it is asked. */
export function useLatest<Value>(value: Value): () => Value {
  const latest = useRef(value);
  useLayoutEffect(() => void (latest.current = value));
  return () => latest.current;
}

/** A control's `commit`, as it stands when its turn comes. */
export function useEdit<Value>(commit: (value: Value) => unknown): (value: Value) => Promise<unknown> {
  const latest = useLatest(commit);
  return (value) => takeTurn(() => latest()(value));
}
