// A bench that is not built yet, as its parts' data sheets describe it.
import sheets from "../../resources/data-sheets.json" with { type: "json" };
import { type PresetName, PRESETS } from "../presets.ts";

export interface SheetFigure {
  group: "Source and detector" | "Shifter" | "Sweep";
  title: string;
  unit: string;
  meaning: string;
  least: number;
  most: number;
  whole?: boolean;
}

// prettier-ignore
const TABLE = {
  sourceLevel: { group: "Source and detector", title: "Source level", unit: "dBm", least: -100, most: 40,
    meaning: "The power that reaches the coupler, behind any multiplier, attenuator and isolator" },
  coupling: { group: "Source and detector", title: "Coupling", unit: "dB", least: 0, most: 80,
    meaning: "The loss from the coupler's input to a detector, with a match on the port" },
  sensitivity: { group: "Source and detector", title: "Diode", unit: "mV/mW", least: 0.01, most: 1e7,
    meaning: "The diode's sensitivity in its square law, times the gain of any amplifier" },
  meterNoise: { group: "Source and detector", title: "Meter noise", unit: "µV", least: 1e-3, most: 1e5,
    meaning: "The rms noise of one reading" },
  jitter: { group: "Source and detector", title: "Level jitter", unit: "dB", least: 0, most: 1,
    meaning: "The rms change of the source's level from one setting to the next. A reference detector divides it out" },
  harmonic: { group: "Source and detector", title: "Harmonic", unit: "dBc", least: 10, most: 200,
    meaning: "How far the source's second harmonic lies below the carrier, behind any filter" },
  channels: { group: "Source and detector", title: "Channels", unit: "", least: 1, most: 8, whole: true,
    meaning: "Detectors on the line, evenly spaced in phase. With four or more, the last sees the source's wave alone" },
  settings: { group: "Shifter", title: "Settings", unit: "", least: 1, most: 32, whole: true,
    meaning: "The shifter's control values, evenly spaced in phase. With 1 there is no shifter" },
  shiftAtStart: { group: "Shifter", title: "Shift at start", unit: "°", least: 0, most: 720,
    meaning: "The phase shift from the first setting to the last, one way, at the bottom of the band" },
  shiftAtStop: { group: "Shifter", title: "Shift at stop", unit: "°", least: 0, most: 720,
    meaning: "The phase shift from the first setting to the last, one way, at the top of the band" },
  loss: { group: "Shifter", title: "Loss", unit: "dB", least: 0, most: 40,
    meaning: "The mean loss between the coupler and the port, one way" },
  portMatch: { group: "Shifter", title: "Match", unit: "dB", least: 10, most: 80,
    meaning: "The return loss of the bench, seen from the device" },
  repeatability: { group: "Shifter", title: "Repeatability", unit: "°", least: 0, most: 10,
    meaning: "The rms scatter of a setting's phase, one way" },
  points: { group: "Sweep", title: "Points", unit: "", least: 1, most: 100_001, whole: true,
    meaning: "The frequencies of a sweep" },
  averages: { group: "Sweep", title: "Averages", unit: "", least: 1, most: 1000, whole: true,
    meaning: "The readings that are averaged at each setting" },
  positions: { group: "Sweep", title: "Slide positions", unit: "", least: 4, most: 24, whole: true,
    meaning: "The positions of the sliding short that characterize the bench" },
  tuningTime: { group: "Sweep", title: "Tuning", unit: "ms", least: 0, most: 1e5,
    meaning: "The source's time to change frequency" },
  settlingTime: { group: "Sweep", title: "Settling", unit: "ms", least: 0, most: 1e5,
    meaning: "The shifter's time to change setting" },
  readingTime: { group: "Sweep", title: "Reading", unit: "ms", least: 0, most: 1e5,
    meaning: "The time of one reading, with its transfer. Channels are read at once" },
} satisfies Record<string, SheetFigure>;

export type FigureName = keyof typeof TABLE;

export const SHEET_FIGURES: Record<FigureName, SheetFigure> = TABLE;
export const FIGURE_NAMES = Object.keys(TABLE) as FigureName[];

/** The range and the default of the device's return loss, in dB. */
export const RETURN_LOSS = { least: 0, most: 80, usual: 20 };

/** How the bench will be characterized, and with which standards it will then be corrected. */
export const PLANNED_ROUTES = {
  slide: "A plate, a match and a slide",
  vna: "A VNA, and no standard",
  "vna-plate": "A VNA, then a plate",
  "vna-kit": "A VNA, then a plate, a match and a shim",
};

export type PlannedRoute = keyof typeof PLANNED_ROUTES;
export const PLANNED_ROUTE_NAMES = Object.keys(PLANNED_ROUTES) as PlannedRoute[];

/** Each figure is in its own unit. */
export interface DataSheet extends Record<FigureName, number> {
  guide: string;
  startHz: number;
  stopHz: number;
  /** Whether a reference detector, with the same coupling and diode, follows the source. */
  reference: boolean;
  route: PlannedRoute;
}

/** The figures of a preset's simulated instruments. */
export function presetSheet(name: PresetName): DataSheet {
  const { guide, sweep, states, channels = 1, reference = false } = PRESETS[name];
  const { startHz, stopHz, points } = sweep;
  const layout = { guide, startHz, stopHz, points, settings: states.length, channels, reference };
  return { ...layout, route: "slide", ...sheets.every, ...sheets[name] };
}

/** In seconds. A shifter that has one setting is never moved. */
export function sweepSeconds({ points, settings, averages, tuningTime, settlingTime, readingTime }: DataSheet): number {
  return (points * (tuningTime + settings * ((settings > 1 ? settlingTime : 0) + averages * readingTime))) / 1e3;
}
