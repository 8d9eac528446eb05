/**
 * The colours of a figure. Trace colours are distinguishable with colour blindness, and differ from those of verdicts.
 */
export interface Palette {
  background: string;
  text: string;
  muted: string;
  grid: string;
  axis: string;
  traces: readonly string[];
  marker: string;
  good: string;
  warning: string;
  bad: string;
}

export type Theme = "light" | "dark";

export const PALETTES: Record<Theme, Palette> = {
  light: {
    background: "#ffffff",
    text: "#17222e",
    muted: "#526170",
    grid: "#e1e6ec",
    axis: "#9aa7b4",
    traces: ["#0b63ce", "#c2570c", "#0b8577", "#9143c9", "#7a6a00", "#5c6b7a", "#d1309b", "#1598c9", "#5e3417"],
    marker: "#17222e",
    good: "#17753a",
    warning: "#8f5b00",
    bad: "#c4262e",
  },
  dark: {
    background: "#151c24",
    text: "#e6edf3",
    muted: "#9cabba",
    grid: "#29343f",
    axis: "#566676",
    traces: ["#ffc53d", "#4cc2ff", "#5fe0c0", "#d39bff", "#ff9f6b", "#aab8c5", "#ff7ad9", "#7f8cff", "#c4e85c"],
    marker: "#ffffff",
    good: "#56d083",
    warning: "#f0b34a",
    bad: "#ff7b7b",
  },
};
