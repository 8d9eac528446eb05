// Limit lines on the size of Γ. A pass is given only where every limit is covered by points that are sure to meet it.
import { counted, InputError } from "../errors.ts";
import { Quality } from "../estimation/quality.ts";
import { covers, describePoints, describeSpan, sameFrequency } from "../network/grid.ts";
import { decibels, valueAt } from "../network/trace.ts";
import { formatFrequency } from "../units.ts";
import type { LimitLine } from "./display.ts";
import { type AnyTrace, isFlagged, sizeInterval } from "./uncertainty.ts";

/** `unsure` is everything short of a sure pass or a sure failure. */
export type Verdict = "pass" | "fail" | "unsure";

export interface LimitResult {
  verdict: Verdict;
  /** In capitals, for large type. */
  label: string;
  /** One line that says why. */
  reason: string;
  /** The least margin of the measured values, negative outside a limit. Absent where no point was judged. */
  worst?: { marginDb: number; hertz: number };
  /** Points that are surely outside a limit, and points whose 95 % interval straddles one. */
  failing: number[];
  straddling: number[];
}

/** A value written on the limit comes back from its real and imaginary parts this far off, in dB. */
const ROUNDING = 1e-9;

export function checkLimitLine({ startHz, stopHz, minDb, maxDb }: LimitLine): void {
  if (minDb === null && maxDb === null) throw new InputError("a limit needs a minimum or a maximum");
  if ((startHz ?? 0) < 0 || (stopHz ?? 0) < 0) throw new InputError("a frequency is negative; correct it");
  if ((startHz ?? 0) > (stopHz ?? Infinity)) throw new InputError("the start is above the stop; swap them");
  if ((minDb ?? -Infinity) > (maxDb ?? Infinity)) throw new InputError("the minimum is above the maximum; swap them");
}

/** The points of a grid from one frequency to another, both included. Null is the grid's end. */
export function pointsWithin(grid: Float64Array, from: number | null, to: number | null): number[] {
  const [low, high] = [from ?? 0, to ?? grid[grid.length - 1]];
  const points: number[] = [];
  grid.forEach((hertz, point) => {
    if ((hertz >= low || sameFrequency(hertz, low)) && (hertz <= high || sameFrequency(hertz, high)))
      points.push(point);
  });
  return points;
}

export function judgeLimits(trace: AnyTrace, limits: readonly LimitLine[]): LimitResult {
  const { frequencies } = trace;
  const found = { failing: new Set<number>(), straddling: new Set<number>(), unsound: new Set<number>() };
  let worst: LimitResult["worst"];
  let gap = limits.length === 0 ? "there is no limit to test against" : undefined;

  for (const { startHz, stopHz, minDb, maxDb } of limits) {
    const points = pointsWithin(frequencies, startHz, stopHz);
    const ends = [startHz, stopHz].filter((hertz) => hertz !== null);
    if (points.length === 0 || !ends.every((hertz) => covers(frequencies, hertz))) {
      const name = ends.map((hertz) => formatFrequency(hertz)).join(" to ");
      gap ??= ends.every((hertz) => covers(frequencies, hertz))
        ? `no point lies within the limit at ${name}; use more points`
        : `the sweep (${describeSpan(frequencies)}) does not cover the limit at ${name}`;
    }
    const [floor, ceiling] = [(minDb ?? -Infinity) - ROUNDING, (maxDb ?? Infinity) + ROUNDING];
    for (const point of points) {
      const [low, high] = sizeInterval(trace, point).map((size) => 20 * Math.log10(size));
      if (isFlagged(trace, point) || Number.isNaN(low) || Number.isNaN(high)) {
        found.unsound.add(point);
        continue;
      }
      if (low > ceiling || high < floor) found.failing.add(point);
      else if (high > ceiling || low < floor) found.straddling.add(point);
      const db = decibels(valueAt(trace, point));
      const marginDb = Math.min(maxDb === null ? Infinity : maxDb - db, minDb === null ? Infinity : db - minDb);
      if (!worst || marginDb < worst.marginDb) worst = { marginDb, hertz: frequencies[point] };
    }
  }

  const [failing, straddling, unsound] = Object.values(found).map((points) => [...points].sort((a, b) => a - b));
  const result = (verdict: Verdict, label: string, reason: string): LimitResult => ({
    verdict,
    label,
    reason,
    worst,
    failing,
    straddling: straddling.filter((point) => !found.failing.has(point)),
  });
  const margin = worst && `${Math.abs(worst.marginDb).toFixed(2)} dB at ${formatFrequency(worst.hertz, 6)}`;
  if (failing.length > 0)
    return result("fail", "FAIL", `${counted(failing.length, "point")} outside, by up to ${margin}`);
  if (trace.quality?.includes(Quality["bench-fault"])) return result("unsure", "CANNOT SAY", "the bench is faulty");
  if (gap) return result("unsure", "CANNOT SAY", gap);
  if (unsound.length > 0) {
    return result("unsure", "CANNOT SAY", `flagged or not measured at ${describePoints(frequencies, unsound)}`);
  }
  if (straddling.length > 0) {
    const reason = `the uncertainty straddles a limit at ${counted(straddling.length, "point")}`;
    return result("unsure", "TOO CLOSE", reason);
  }
  return result("pass", "PASS", `least margin ${margin}`);
}

export const VERDICT_WORDS: Record<Verdict, string> = { pass: "PASS", fail: "FAIL", unsure: "UNSURE" };

/** Of several devices: a failure outweighs a doubt, and a doubt a pass. */
export function gravestResult(results: readonly LimitResult[]): LimitResult | undefined {
  return (["fail", "unsure", "pass"] as const)
    .flatMap((verdict) => results.filter((each) => each.verdict === verdict))
    .at(0);
}
