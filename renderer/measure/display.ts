// The display's settings, which live in the project.
import { create } from "zustand";
import type { Display, Marker } from "../../core/traces/display.ts";
import { attempt, call, useStation } from "../link/connection.ts";

/** `point` is where the active one stands. `dragged` markers show at once, while the project follows at its own pace. */
export const useMarkers = create<{ active: number; point?: number; dragged?: Marker[] }>()(() => ({ active: 0 }));

export const useDisplay = (): Display => useStation(({ project }) => project.settings.display);

export const setDisplay = (change: Partial<Omit<Display, "resume">>): Promise<void> => call("display.set", change);

/** For a field: its value, and the way to change it. */
export function bound<Name extends Exclude<keyof Display, "resume">>(display: Display, name: Name) {
  return { value: display[name], onCommit: (value: Display[Name]) => setDisplay({ [name]: value }) };
}

let saving = false;

export function moveMarker(index: number, hertz: number): void {
  const markers = useMarkers.getState().dragged ?? useStation.getState().project.settings.display.markers;
  useMarkers.setState({ dragged: markers.with(index, { ...markers[index], hertz, search: "fixed" }) });
  if (saving) return;
  saving = true;
  attempt(async () => {
    try {
      for (let sent; sent !== useMarkers.getState().dragged;)
        await setDisplay({ markers: (sent = useMarkers.getState().dragged) });
    } finally {
      saving = false;
      useMarkers.setState({ dragged: undefined });
    }
  });
}
