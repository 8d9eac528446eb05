// Where a point's uncertainty comes from, and what would lower it most.
import { sum } from "../math/statistics.ts";
import type { Load } from "../standards/load.ts";

/** `shared` errors are the bench's own, which a standard can show. */
export const SOURCES = {
  noise: {
    label: "Noise of the readings",
    shared: false,
    remedy: "Average more readings, or raise the source's power",
  },
  drift: {
    label: "Drift of cables and shifter",
    shared: true,
    remedy: "Let the bench warm up, tie its cables down, and characterize it again",
  },
  vna: { label: "Characterizing VNA", shared: true, remedy: "Characterize again, with a better-calibrated VNA" },
  system: {
    label: "The system, from its loads",
    shared: false,
    remedy: "Characterize again, with more positions of the slide, more averages and the flanges pinned",
  },
  isolators: { label: "Reflections past the isolators", shared: true, remedy: "Pad the source and the detector" },
  detector: {
    label: "Detector's law and lag",
    shared: true,
    remedy: "Repeat the detector's attenuator run, and allow a longer settling time",
  },
  source: {
    label: "Source's level and harmonic",
    shared: false,
    remedy: "Put a low-pass filter behind the source, and let it warm up",
  },
  connection: {
    label: "Connections",
    shared: false,
    remedy: "Align the flanges with pins, and tighten them evenly",
  },
  definitions: { label: "Standards' definitions", shared: false, remedy: "Use standards that are better known" },
  standards: {
    label: "Noise of the standards",
    shared: false,
    remedy: "Measure the standards again, with more averages",
  },
  misfit: {
    label: "Misfit of the readings",
    shared: false,
    remedy: "Measure the flat plate now, and see what Diagnose makes of it",
  },
} as const;

export type Source = keyof typeof SOURCES;

/** Each source's mean square error in Γ. They add up to the whole. */
export type Variances = Partial<Record<Source, number>>;

export interface Breakdown {
  /** The rms error in Γ: of the whole, and from each source that counts, the largest first. */
  total: number;
  rows: { label: string; size: number; share: number }[];
  /** The one action that would help most. */
  advice: string;
}

/** The standards in use, and whether they refine the bench. */
export interface Kit {
  loads: readonly Load["kind"][];
  refines: boolean;
}

const LEAST_SHARE = 0.005;
const WANTED: [Load["kind"], string][] = [
  ["short", "Measure a flat plate as a standard"],
  ["match", "Add a matched load as a standard"],
  ["shim", "Add an offset short (a shim and the plate) as a standard"],
];

/** What would show more of the bench's own errors. Undefined once that is done. */
export function nextStandard({ loads, refines }: Kit): string | undefined {
  if (loads.length > 0 && !refines) return "Choose the fit correction";
  // A load from a file may be any of these, so three of any kind will do.
  if (loads.length >= WANTED.length && loads.includes("file")) return undefined;
  return WANTED.find(([kind]) => !loads.includes(kind))?.[1];
}

export function breakDown(variances: Variances, kit: Kit): Breakdown {
  const ranked = (Object.entries(variances) as [Source, number][])
    .map(([source, variance]) => ({ ...SOURCES[source], variance }))
    .sort((a, b) => b.variance - a.variance);
  const total = sum(ranked.map(({ variance }) => variance));
  const bench = sum(ranked.map(({ shared, variance }) => (shared ? variance : 0)));
  return {
    total: Math.sqrt(total),
    rows: ranked
      .filter(({ variance }) => variance >= LEAST_SHARE * total)
      .map(({ label, variance }) => ({ label, size: Math.sqrt(variance), share: variance / total })),
    advice: (bench >= ranked[0].variance ? nextStandard(kit) : undefined) ?? ranked[0].remedy,
  };
}
