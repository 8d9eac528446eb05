// Tuning at one frequency: the target, a reading's verdict against it, and the best reading so far.
import type { GradedTrace } from "../estimation/graded-trace.ts";
import { QUALITIES } from "../estimation/quality.ts";
import { decibels, valueAt } from "../network/trace.ts";
import { judgeDevice } from "./device-verdict.ts";
import type { Display } from "./display.ts";
import { pointsInBand } from "./limit-check.ts";
import { ambiguityOf, boundsAt, type LimitLine } from "./limit-line.ts";
import { type AnyTrace, isFlagged, isValidPoint } from "./uncertainty.ts";
import { cannotSay, type Judgement } from "./verdict.ts";

/** Bounds on |Γ| in dB, infinite on a side that has none. */
export interface Target {
  source: "limit" | "vswr";
  minDb: number;
  maxDb: number;
  /** The same bounds as limit lines, for the verdict. */
  lines: LimitLine[];
}

/** The limits that hold at this frequency, or else the VSWR circle. */
export function targetAt(
  hertz: number,
  { limits, vswrCircle }: Pick<Display, "limits" | "vswrCircle">,
): Target | undefined {
  const level = (minDb: number, maxDb: number, gain?: boolean): LimitLine => ({
    startHz: null,
    stopHz: null,
    minDb: Number.isFinite(minDb) ? minDb : null,
    maxDb: Number.isFinite(maxDb) ? maxDb : null,
    gain,
  });
  const here = limits.filter(({ startHz, stopHz }) => pointsInBand(Float64Array.of(hertz), startHz, stopHz).length > 0);
  if (here.length > 0) {
    // An ambiguous limit is left as it is, for the verdict to refuse.
    const clear = here.filter((line) => !ambiguityOf(line));
    const { min: minDb, max: maxDb } = boundsAt(clear, hertz);
    const lines = [...here.filter(ambiguityOf), ...(clear.length > 0 ? [level(minDb, maxDb, true)] : [])];
    return { source: "limit", minDb, maxDb, lines };
  }
  if (vswrCircle === null) return undefined;
  const maxDb = 20 * Math.log10((vswrCircle - 1) / (vswrCircle + 1));
  return { source: "vswr", minDb: -Infinity, maxDb, lines: [level(-Infinity, maxDb)] };
}

/** The target's bounds on linear |Γ|, the upper first. */
export function boundsOf(target: Target | undefined): { name: string; magnitude: number }[] {
  if (!target) return [];
  return [
    { name: target.source === "vswr" ? "VSWR circle" : "Upper limit", magnitude: 10 ** (target.maxDb / 20) },
    { name: "Lower limit", magnitude: 10 ** (target.minDb / 20) },
  ].filter(({ magnitude }) => magnitude > 0 && magnitude < Infinity);
}

/**
 * The verdict against the target alone. One frequency cannot pass a unit, so PASS and FAIL become ON TARGET and OFF
 * TARGET. Undefined for a valid reading with no target.
 */
export function judgeTuning(trace: AnyTrace, target: Target | undefined, fault?: string): Judgement | undefined {
  const judged = judgeDevice({ trace, limits: target?.lines ?? [], fault });
  if (fault === undefined && isFlagged(trace, 0)) {
    const { name, meaning } = QUALITIES[trace.quality![0]];
    return cannotSay(`flagged ${name}: ${meaning}`);
  }
  if (!judged) return undefined;
  const { verdict, label, reason, worst } = judged;
  const margin = `${Math.abs(worst?.marginDb ?? NaN).toFixed(2)} dB`;
  if (verdict === "pass") return { verdict, label: "ON TARGET", reason: `inside by ${margin}` };
  if (verdict === "fail") return { verdict, label: "OFF TARGET", reason: `outside by ${margin}` };
  return { verdict, label, reason };
}

export interface Best {
  best?: GradedTrace;
  /** The last reading, if it was valid. */
  previous?: GradedTrace;
}

/**
 * Updates the best reading: the least |Γ| or, with a lower limit, the widest margin. If the device moves while the
 * states are being read, they may fit a Γ that it never had. So only the worse of two consecutive valid readings can
 * become the best. The caller must pass readings that have no detector reading in common.
 */
export function bestAfter({ best, previous }: Best, reading: GradedTrace, faulty: boolean, limits: LimitLine[]): Best {
  if (faulty || !isValidPoint(reading, 0)) return { best };
  if (!previous) return { best, previous: reading };
  const { minDb = -Infinity, maxDb = 0 } = targetAt(reading.frequencies[0], { limits, vswrCircle: null }) ?? {};
  const merit = (trace: AnyTrace): number => {
    const db = decibels(valueAt(trace, 0));
    return minDb === -Infinity ? -db : Math.min(db - minDb, maxDb - db);
  };
  const worse = merit(reading) < merit(previous) ? reading : previous;
  return { best: best && merit(best) >= merit(worse) ? best : worse, previous: reading };
}
