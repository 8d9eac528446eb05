import { create } from "zustand";

/** Shorter work would only make the busy indicator flicker. */
export const NOTICEABLE_MS = 250;

/** How many tasks have been running for longer than that. */
export const useBusy = create<number>()(() => 0);

export async function whileBusy<T>(work: Promise<T>): Promise<T> {
  let shown = false;
  const timer = setTimeout(() => {
    shown = true;
    useBusy.setState((count) => count + 1, true);
  }, NOTICEABLE_MS);
  try {
    return await work;
  } finally {
    clearTimeout(timer);
    if (shown) useBusy.setState((count) => count - 1, true);
  }
}
