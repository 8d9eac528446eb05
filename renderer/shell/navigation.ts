import { create } from "zustand";
import type { ScreenName } from "../../core/menus.ts";
import { afterEdits } from "../link/edit-queue.ts";

export const useScreen = create<ScreenName>()(() => "Measure");

export function showScreen(name: ScreenName): void {
  const show = (): void => useScreen.setState(name, true);
  afterEdits(show, show);
}
