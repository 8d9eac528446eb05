// The display's settings, which live in the project.
import { create } from "zustand";
import type { Display, Marker } from "../../core/traces/display.ts";
import { attempt, call, useStation } from "../link/connection.ts";

/**
 * `hertz` is the active marker's frequency, and `point` the nearest measured point. `dragged` holds the markers during
 * a drag, until they are saved.
 */
export const useMarkers = create<{ active: number; point?: number; hertz?: number; dragged?: Marker[] }>()(() => ({
  active: 0,
}));

export const useDisplay = (): Display => useStation(({ project }) => project.settings.display);

export const setDisplay = (change: Partial<Omit<Display, "resume" | "fixture">>): Promise<void> =>
  call("display.set", change);

/** A key that changes with any display setting that affects a verdict: those of the station's `DEPENDS_ON.judging`. */
export const verdictKeyOf = ({ fixture, extension, gate, limits, resonance }: Display): string =>
  JSON.stringify([fixture, extension, gate, limits, resonance]);

/** The `value` and `onCommit` of a field for one display setting. */
export function bound<Name extends Exclude<keyof Display, "resume" | "fixture">>(display: Display, name: Name) {
  return { value: display[name], onCommit: (value: Display[Name]) => setDisplay({ [name]: value }) };
}

export function useActiveMarker(): number {
  const count = useStation(({ project }) => project.settings.display.markers.length);
  return useMarkers(({ active }) => Math.min(active, count - 1));
}

export function moveMarker(index: number, hertz: number): void {
  const markers = useMarkers.getState().dragged ?? useStation.getState().project.settings.display.markers;
  useMarkers.setState({ dragged: markers.with(index, { ...markers[index], hertz, search: "fixed" }) });
}

let dropped: Marker[] | undefined;

/** Saves a whole drag as one change, which one Undo takes back. */
export function dropMarker(): void {
  const { dragged } = useMarkers.getState();
  if (!dragged || dragged === dropped) return;
  dropped = dragged;
  attempt(() =>
    setDisplay({ markers: dragged }).finally(() => {
      if (useMarkers.getState().dragged === dragged) useMarkers.setState({ dragged: undefined });
    }),
  );
}
