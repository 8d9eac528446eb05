// The disposition of each unit of a batch, and the counts that the screen, the summary, the report and the pack share.
import { labelOf, type Verdict } from "../../traces/verdict.ts";

/** Only a unit with `pass` may be shipped. */
export const DISPOSITIONS = ["pass", "fail", "unsure", "suspect", "otherTest", "noLimits"] as const;
export type Disposition = (typeof DISPOSITIONS)[number];

export const DISPOSITION_WORDS: Record<Disposition, string> = {
  pass: "PASS",
  fail: "FAIL",
  unsure: "UNDECIDED",
  suspect: "SUSPECT",
  otherTest: "OTHER TEST",
  noLimits: "NO LIMITS",
};

export const SIMULATED_PASS = "SIMULATED PASS";

/** One measurement of one serial number. */
export interface UnitAttempt {
  /** 1 for a serial number's first measurement, 2 for its first retest. */
  attempt: number;
  /** The serial number has been retested since. */
  superseded: boolean;
  disposition: Disposition;
  simulated: boolean;
}

export interface Counts {
  /** The number of serial numbers. */
  all: number;
  /**
   * The serial numbers, counted by the disposition of their first attempts and of their last. Each adds up to `all`.
   */
  first: Record<Disposition, number>;
  final: Record<Disposition, number>;
  retested: number;
  /** The number of serial numbers whose last attempt was simulated. */
  simulated: number;
}

/** A failed check casts doubt on any verdict. A pass holds only for the test that gave it. */
export function dispositionOf(verdict: Verdict | undefined, suspect: boolean, otherTest: boolean): Disposition {
  if (suspect) return "suspect";
  return verdict === "pass" && otherTest ? "otherTest" : (verdict ?? "noLimits");
}

export function describeDisposition({
  disposition,
  simulated,
}: Pick<UnitAttempt, "disposition" | "simulated">): string {
  return disposition === "pass" && simulated ? SIMULATED_PASS : DISPOSITION_WORDS[disposition];
}

/** A unit's verdict in the window's words, whatever its disposition. */
export function describeVerdict({ verdict, label }: { verdict?: Verdict; label?: string }): string {
  return verdict ? labelOf({ verdict, label }) : DISPOSITION_WORDS.noLimits;
}

export function countUnits(attempts: readonly UnitAttempt[]): Counts {
  const none = () => Object.fromEntries(DISPOSITIONS.map((each) => [each, 0])) as Record<Disposition, number>;
  const counts = { all: 0, first: none(), final: none(), retested: 0, simulated: 0 };
  for (const { attempt, superseded, disposition, simulated } of attempts) {
    if (attempt === 1) counts.first[disposition]++;
    if (attempt === 2) counts.retested++;
    if (superseded) continue;
    counts.all++;
    counts.final[disposition]++;
    if (simulated) counts.simulated++;
  }
  return counts;
}

/** Rounded down, so that 100 % means every unit. */
export function describeYield(counts: Counts, by: "first" | "final"): string {
  return `${Math.floor((1000 * counts[by].pass) / counts.all) / 10} %`;
}
