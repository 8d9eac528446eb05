import { create } from "zustand";
import { afterEdits } from "../link/turns.ts";

export const SCREEN_NAMES = [
  "Measure",
  "Characterize",
  "Instruments",
  "Diagnose",
  "Studies",
  "Material",
  "Slotted line",
  "Compare",
  "Scan",
] as const;

export type ScreenName = (typeof SCREEN_NAMES)[number];

export const useScreen = create<ScreenName>()(() => "Measure");

export function showScreen(name: ScreenName): void {
  const show = (): void => useScreen.setState(name, true);
  afterEdits(show, show);
}
