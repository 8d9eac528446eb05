import { flushSync } from "react-dom";
import { create } from "zustand";
import { type Palette, PALETTES, type Theme } from "../../core/figures/palette.ts";

const STORAGE_KEY = "standwave.theme";
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

/** The user's choice, else the system's. */
function currentTheme(): Theme {
  const stored = localStorage.getItem(STORAGE_KEY);
  return stored === "light" || stored === "dark" ? stored : prefersDark.matches ? "dark" : "light";
}

export const useTheme = create<Theme>()(currentTheme);

/** The page and its charts take their colours from one palette. */
function apply(): void {
  const theme = currentTheme();
  const { dataset, style } = document.documentElement;
  const { background, text, muted, grid, good, warning, bad } = PALETTES[theme];
  dataset.theme = theme;
  for (const [name, colour] of Object.entries({ panel: background, text, muted, line: grid, good, warning, bad })) {
    style.setProperty(`--${name}`, colour);
  }
  useTheme.setState(theme, true);
}

apply();
prefersDark.addEventListener("change", apply);

export function toggleTheme(): void {
  localStorage.setItem(STORAGE_KEY, currentTheme() === "dark" ? "light" : "dark");
  apply();
}

export function usePalette(): Palette {
  return PALETTES[useTheme()];
}

/**
 * Calls `read` while the charts hold their light-theme figures. The theme is restored before the page is next painted.
 */
export function inLightTheme<Value>(read: () => Value): Value {
  const theme = useTheme.getState();
  flushSync(() => useTheme.setState("light", true));
  const value = read();
  flushSync(() => useTheme.setState(theme, true));
  return value;
}
