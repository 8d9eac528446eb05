export const CORRECTION_MODES = ["free", "scale", "three-term", "fit"] as const;

export type CorrectionMode = (typeof CORRECTION_MODES)[number];

export function defaultMode(standards: number): CorrectionMode {
  return standards === 0 ? "free" : "fit";
}

export const STANDARDS_NEEDED: Record<CorrectionMode, number> = { free: 0, scale: 1, "three-term": 3, fit: 1 };

/** As the screen names it. */
export const correctionLabel = (mode: CorrectionMode): string => (mode === "free" ? "no standard" : mode);
