// What the user has chosen to look at in each scan.
import { create } from "zustand";
import type { MapQuantity } from "../../../core/imaging/maps.ts";

interface View {
  tab?: string;
  pixel?: number;
  point?: number;
  quantity?: MapQuantity;
  /** In metres, so that it outlasts a change in the number of slices. */
  depth?: number;
  along?: "x" | "y";
  /** Its thickness is being fitted. */
  mapping?: boolean;
}

const useViews = create<Partial<Record<string, View>>>()(() => ({}));
const NOTHING_CHOSEN: View = {};

export const useView = (id: string): View => useViews((views) => views[id] ?? NOTHING_CHOSEN);

export function showInView(id: string, change: View): void {
  useViews.setState((views) => ({ [id]: { ...views[id], ...change } }));
}
