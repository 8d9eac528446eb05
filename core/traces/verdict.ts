// The possible verdicts of a limit test, and their words. `device-verdict.ts` decides the verdict.

/** `unsure` covers whatever is neither a certain pass nor a certain failure. */
export const VERDICTS = ["pass", "fail", "unsure"] as const;
export type Verdict = (typeof VERDICTS)[number];

export interface Judgement {
  verdict: Verdict;
  /** What people read, wherever it is shown: PASS, FAIL, TOO CLOSE or CANNOT SAY. */
  label: string;
  /** One line that says why. */
  reason: string;
}

/** What programs read: the Verdict column of a summary, and SCPI's reply. */
export const VERDICT_WORDS: Record<Verdict, string> = { pass: "PASS", fail: "FAIL", unsure: "UNSURE" };

export const cannotSay = (reason: string): Judgement => ({ verdict: "unsure", label: "CANNOT SAY", reason });

/** The label of a stored verdict. Records from the first release have none. */
export function labelOf({ verdict, label }: { verdict: Verdict; label?: string }): string {
  return label ?? (verdict === "unsure" ? "CANNOT SAY" : VERDICT_WORDS[verdict]);
}

/** The worst of several results: a failure, else an unsure one, else a pass. */
export function worstResult<Result extends Judgement>(results: readonly (Result | undefined)[]): Result | undefined {
  return (["fail", "unsure", "pass"] as const)
    .flatMap((verdict) => results.filter((each) => each?.verdict === verdict))
    .at(0);
}
