// Limits on a resonance, and its values as text. A value after ± is the half-width of its 95 % interval.
import { InputError } from "../errors.ts";
import { formatFrequency, rounded, withUncertainty } from "../units.ts";
import { type Bounds, limitedQuantities, type ResonanceQuantity, type ResonanceSettings } from "./display.ts";
import { type SearchBand, findResonance, type Resonance } from "./resonance.ts";
import { type AnyTrace, K_INTERVAL } from "./uncertainty.ts";
import { cannotSay, worstResult, type Judgement } from "./verdict.ts";

/** The resonance, or why there is none. */
export type ResonanceResult = { fit: Resonance; problem?: undefined } | { fit?: undefined; problem: string };

export const RESONANCE_WORDS: Record<ResonanceQuantity, string> = {
  frequency: "Resonant frequency",
  loadedQ: "Loaded Q",
  unloadedQ: "Unloaded Q",
  coupling: "Coupling",
};

export function tryResonance(trace: AnyTrace, band: SearchBand): ResonanceResult {
  try {
    return { fit: findResonance(trace, band) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { problem: error.message };
  }
}

export function describeQuantity(fit: Resonance, name: ResonanceQuantity): string {
  const [value, halfWidth] = [fit[name], K_INTERVAL * fit.uncertainty[name]];
  if (Number.isNaN(value)) return "not determined";
  return name === "frequency"
    ? `${withUncertainty(value / 1e6, halfWidth / 1e6)} MHz`
    : withUncertainty(value, halfWidth);
}

export function describeCoupling({ coupling, uncertainty }: Resonance): string {
  if (Number.isNaN(coupling)) return "too overcoupled for the unloaded Q to be measured";
  if (Math.abs(coupling - 1) < K_INTERVAL * uncertainty.coupling) return "critically coupled";
  return coupling < 1 ? "undercoupled" : "overcoupled";
}

export function describeBounds({ min, max }: Bounds, name: ResonanceQuantity): string {
  const [least, most] = [min, max].map((bound) =>
    name === "frequency" ? formatFrequency(bound ?? 0) : rounded(bound ?? 0, 9),
  );
  return min === null ? `at most ${most}` : max === null ? `at least ${least}` : `${least} to ${most}`;
}

/**
 * Undefined with no limit. A pass needs every 95 % interval inside its limit; a failure needs one interval wholly
 * outside.
 */
export function judgeResonance(trace: AnyTrace, settings: ResonanceSettings): Judgement | undefined {
  const names = limitedQuantities(settings);
  if (names.length === 0) return undefined;
  const { fit, problem } = tryResonance(trace, settings);
  if (!fit) return cannotSay(problem);
  return worstResult(
    names.map((name): Judgement => {
      const bounds = settings.limits[name]!;
      const [least, most] = [bounds.min ?? -Infinity, bounds.max ?? Infinity];
      const [low, high] = [-1, 1].map((side) => fit[name] + side * K_INTERVAL * fit.uncertainty[name]);
      const said = `the ${RESONANCE_WORDS[name].replace(/^./, (letter) => letter.toLowerCase())} is ${describeQuantity(fit, name)}`;
      const reason = `${said}, for a limit of ${describeBounds(bounds, name)}`;
      if (Number.isNaN(low)) return cannotSay(said);
      if (high < least || low > most) return { verdict: "fail", label: "FAIL", reason };
      return low >= least && high <= most
        ? { verdict: "pass", label: "PASS", reason }
        : { verdict: "unsure", label: "TOO CLOSE", reason };
    }),
  );
}
