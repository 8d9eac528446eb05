// Where an error comes from, and what would lower it.

const CONNECTION = { shared: false, remedy: "Align the flanges with pins, and tighten them evenly" } as const;
const WARMING = { shared: false, remedy: "Let the bench warm up, and measure the standards more often" } as const;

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
  shifter: {
    label: "Shifter's repeatability",
    shared: false,
    remedy: "Approach each setting from the same side, and sweep more points",
  },
  connection: { label: "Connections", ...CONNECTION },
  // A term of the budget that was measured is a source of its own.
  flangeStep: { label: "Connections' reflection", ...CONNECTION },
  flangePhase: { label: "Connections' phase", ...CONNECTION },
  phaseDrift: { label: "Drift of the phase", ...WARMING },
  lossDrift: { label: "Drift of the loss", ...WARMING },
  repeats: {
    label: "Few repeats (Student's t)",
    shared: false,
    remedy: "Qualify the bench again, with more connections and waits",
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

export type ErrorSource = keyof typeof SOURCES;

/** Each source's mean square error in Γ. They add up to the whole. */
export type Variances = Partial<Record<ErrorSource, number>>;

export function addVariance(variances: Variances, source: ErrorSource, variance: number): void {
  variances[source] = (variances[source] ?? 0) + variance;
}

export function addVariances(variances: Variances, more: Variances, weight = 1): void {
  for (const [source, variance] of Object.entries(more))
    addVariance(variances, source as ErrorSource, weight * variance || 0);
}
