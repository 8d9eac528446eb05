// The one verdict on a device, for the window, SCPI, the command line, a batch and a report.
import { Quality } from "../estimation/quality.ts";
import type { ResonanceSettings } from "./display.ts";
import { judgeLimits, type LimitResult } from "./limit-check.ts";
import type { LimitLine } from "./limit-line.ts";
import { judgeResonance } from "./resonance-limits.ts";
import type { AnyTrace } from "./uncertainty.ts";
import { cannotSay, worstResult, type Judgement } from "./verdict.ts";

interface DeviceTest {
  /** After the fixture, the port extension and the gate. */
  trace: AnyTrace;
  limits: readonly LimitLine[];
  resonance?: ResonanceSettings;
  /** The verdict of the material's limits, if there are any. */
  material?: Judgement;
  /** A short description of the bench's fault, if the diagnosis has one. */
  fault?: string;
}

export interface DeviceVerdict extends Judgement {
  /** Where Γ comes nearest to a limit. */
  worst?: LimitResult["worst"];
}

/** Undefined if the bench is healthy and there is no limit to test. */
export function judgeDevice({ trace, limits, resonance, material, fault }: DeviceTest): DeviceVerdict | undefined {
  const faulty = fault !== undefined || trace.quality?.includes(Quality["bench-fault"]);
  const bench = faulty ? cannotSay(`the bench is faulty${fault === undefined ? "" : `: ${fault}`}`) : undefined;
  const reflection = limits.length > 0 ? judgeLimits(trace, limits) : undefined;
  const ofResonance = resonance && judgeResonance(trace, resonance);
  const overall = worstResult([bench, material, ofResonance, reflection]);
  return (
    overall && { verdict: overall.verdict, label: overall.label, reason: overall.reason, worst: reflection?.worst }
  );
}
