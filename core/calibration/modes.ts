export const CORRECTION_MODES = ["free", "scale", "three-term"] as const;

export type CorrectionMode = (typeof CORRECTION_MODES)[number];

export function defaultMode(standards: number): CorrectionMode {
  return standards === 0 ? "free" : "scale";
}

export const STANDARDS_NEEDED: Record<CorrectionMode, number> = { free: 0, scale: 1, "three-term": 3 };
