// How a measurement is shown. It is saved in the project, and a report is drawn from it.
import type { SweepGrid } from "../network/segments.ts";
import type { LimitLine } from "./limit-line.ts";

export const CHART_GRIDS = ["impedance", "admittance", "polar"] as const;
export type ChartGrid = (typeof CHART_GRIDS)[number];

export const FORMAT_NAMES = ["db", "linear", "phase", "unwrapped", "vswr", "parts", "impedance", "delay"] as const;
export type FormatName = (typeof FORMAT_NAMES)[number];

/** Two band-pass views, and two low-pass ones. */
const RESPONSE_NAMES = ["distance", "time", "impulse", "step"] as const;
export type ResponseName = (typeof RESPONSE_NAMES)[number];

export const PLOT_NAMES = [...FORMAT_NAMES, ...RESPONSE_NAMES] as const;
export type PlotName = (typeof PLOT_NAMES)[number];

export const isResponse = (name: PlotName): name is ResponseName => RESPONSE_NAMES.some((each) => each === name);

export const CHART_NAMES = ["round", "wave", "plot1", "plot2"] as const;
export type ChartName = (typeof CHART_NAMES)[number];

export const SEARCHES = ["fixed", "minimum", "maximum", "bandwidth"] as const;
export const WINDOWS = ["minimum", "normal", "maximum"] as const;
export const HOLDS = ["off", "maximum", "minimum", "both"] as const;

export const MOST = { markers: 8, overlays: 8, formulas: 4, formulaLength: 200, limits: 500, sweeps: 100 } as const;

export interface Marker {
  /** Null is the middle of the sweep. */
  hertz: number | null;
  search: (typeof SEARCHES)[number];
  /** The search band. Null is that end of the sweep. */
  fromHz: number | null;
  toHz: number | null;
  /** The level at which a bandwidth is measured: absolute if negative, or this far above the minimum if positive. */
  levelDb: number;
  /** Shows the difference from marker 1. */
  delta: boolean;
}

export interface PlotSettings {
  format: PlotName;
  /** The ends of the scale, in the format's unit. Null follows the data. */
  bottom: number | null;
  top: number | null;
  /**
   * If given, the scale has ten divisions of this size, counted from `top`, or else from `bottom`, or else centred on
   * the data.
   */
  perDivision?: number;
}

/** The suffix of a memory trace's name if its data is simulated. */
export const SIMULATED_MARK = " (simulated)";

interface OverlaySettings {
  /** Formulas call overlay 2 `M2`. */
  number: number;
  name: string;
  /** Inside the project. */
  file: string;
  visible: boolean;
  /** The fixture, the port extension and the gate apply to it, as they do to the measurement. */
  processed: boolean;
}

export const RESONANCE_QUANTITIES = ["frequency", "loadedQ", "unloadedQ", "coupling"] as const;
export type ResonanceQuantity = (typeof RESONANCE_QUANTITIES)[number];

/** Null is no bound. */
export interface Bounds {
  min: number | null;
  max: number | null;
}

export interface ResonanceSettings {
  on: boolean;
  /** The search band. Null is that end of the sweep. */
  fromHz: number | null;
  toHz: number | null;
  limits: Partial<Record<ResonanceQuantity, Bounds>>;
}

export interface Display {
  grid: ChartGrid;
  /** The |Γ| at the rim of the Smith or polar chart. */
  radius: number;
  vswrCircle: number | null;
  plots: [PlotSettings, PlotSettings];
  wave: "marker" | "map";
  /** The charts that are hidden on the screen. A report shows them all. */
  hidden: ChartName[];
  uncertainty: boolean;
  markers: Marker[];
  overlays: OverlaySettings[];
  formulas: string[];
  /** Whole sweeps whose readings are averaged. */
  averagedSweeps: number;
  hold: (typeof HOLDS)[number];
  limits: LimitLine[];
  resonance: ResonanceSettings;
  /** The two-port that is de-embedded, before any other processing. Its file is inside the project. */
  fixture: { name: string; file: string } | null;
  /** Metres of guide by which the reference plane is moved toward the device. */
  extension: number;
  window: (typeof WINDOWS)[number];
  /** The range of the time-domain plots, in metres. Null shows the whole alias-free range. */
  reach: number | null;
  /** Keeps what lies from `start` to `stop`, in metres from the reference plane. */
  gate: { on: boolean; start: number; stop: number };
  /** How many states fast mode reads. Null reads them all. */
  fastStates: number | null;
  /** The sweep that single-frequency mode goes back to. */
  resume: SweepGrid | null;
}

export const NEW_MARKER: Marker = {
  hertz: null,
  search: "fixed",
  fromHz: null,
  toHz: null,
  levelDb: -10,
  delta: false,
};

/** A gate that is on stays on its reflection when the reference plane moves, unless the change places it too. */
export function withGateFollowing(display: Display, change: Partial<Display>): Partial<Display> {
  const moved = (change.extension ?? display.extension) - display.extension;
  if (moved === 0 || change.gate || !display.gate.on) return change;
  const [start, stop] = [display.gate.start, display.gate.stop].map((metres) => Number((metres - moved).toFixed(9)));
  return { ...change, gate: { on: true, start, stop } };
}

export function limitedQuantities({ on, limits }: ResonanceSettings): ResonanceQuantity[] {
  return RESONANCE_QUANTITIES.filter((name) => on && (limits[name]?.min ?? limits[name]?.max ?? null) !== null);
}

/** Whether there is a limit on Γ or on its resonance. */
export const hasLimits = ({ limits, resonance }: Display): boolean =>
  limits.length > 0 || limitedQuantities(resonance).length > 0;

export const DEFAULT_DISPLAY: Display = {
  grid: "impedance",
  radius: 1,
  vswrCircle: null,
  plots: [
    { format: "db", bottom: null, top: null },
    { format: "phase", bottom: null, top: null },
  ],
  wave: "marker",
  hidden: [],
  uncertainty: true,
  markers: [NEW_MARKER],
  overlays: [],
  formulas: [],
  averagedSweeps: 1,
  hold: "off",
  limits: [],
  resonance: { on: false, fromHz: null, toHz: null, limits: {} },
  fixture: null,
  extension: 0,
  window: "normal",
  reach: null,
  gate: { on: false, start: -0.05, stop: 0.15 },
  fastStates: null,
  resume: null,
};
