export const FINDING_LEVELS = ["pass", "warning", "fail"] as const;

/** The outcome of one check of some readings. A message that is no pass names the cause and the remedy. */
export interface Finding {
  level: (typeof FINDING_LEVELS)[number];
  message: string;
  /** The names of the sweeps that may be at fault, where it need not be the last. */
  suspects?: string[];
}

export const pass = (message: string): Finding => ({ level: "pass", message });
export const warning = (message: string): Finding => ({ level: "warning", message });
export const fail = (message: string): Finding => ({ level: "fail", message });
export const blaming = (suspects: string[], finding: Finding): Finding => ({ ...finding, suspects });

export function gravest(findings: readonly Finding[]): Finding["level"] {
  return FINDING_LEVELS.findLast((level) => findings.some((finding) => finding.level === level)) ?? "pass";
}
