// Limits on a layer's thickness, permittivity or loss. A pass needs every answer's 95 % interval inside every limit.
import { K_INTERVAL } from "../traces/uncertainty.ts";
import { cannotSay, worstResult, type Judgement } from "../traces/verdict.ts";
import { rounded } from "../units.ts";
import type { FittedLayer } from "./layers.ts";
import type { MaterialFit } from "./material.ts";
import { type LayerQuantity, QUANTITY_WORDS } from "./stack.ts";
import { partRead } from "./spectrum.ts";
import { describeValue, SHOWN_AS } from "./wording.ts";

/** The layer counts from 0, a thickness is in metres, and null is no bound. */
export interface MaterialLimit {
  layer: number;
  quantity: LayerQuantity;
  min: number | null;
  max: number | null;
}

/** A sample's fit and its verdict, or the `problem` that prevented a fit. */
export interface JudgedMaterial {
  /** All that decides the fit, as names and values. */
  conditions: [string, string][];
  limits: string[];
  fit?: MaterialFit;
  problem?: string;
  judged?: Judgement;
}

const nameOf = ({ layer, quantity }: MaterialLimit): string => `layer ${layer + 1}'s ${QUANTITY_WORDS[quantity]}`;
const unitOf = ({ quantity }: MaterialLimit): string => (quantity === "thickness" ? " mm" : "");

export function describeLimit(limit: MaterialLimit): string {
  const [min, max] = [limit.min, limit.max].map((bound) =>
    bound === null ? "" : rounded(bound / SHOWN_AS[limit.quantity].unit, 9),
  );
  const range = limit.min === null ? `at most ${max}` : limit.max === null ? `at least ${min}` : `${min} to ${max}`;
  return `${nameOf(limit)} ${range}${unitOf(limit)}`;
}

function intervalOf(layer: FittedLayer, quantity: LayerQuantity): number[] {
  const bounds = layer.bounds?.[quantity];
  if (bounds || layer.undetermined.includes(quantity)) return bounds ?? [-Infinity, Infinity];
  return [-1, 1].map((side) => layer[quantity] + side * K_INTERVAL * layer.uncertainty[quantity]);
}

/** Whether the whole 95 % interval is outside the limit. For a dispersive quantity, one such frequency is enough. */
function isOutside(layer: FittedLayer, quantity: LayerQuantity, least: number, most: number): boolean {
  const [lowest, highest] = layer.ranges?.[quantity] ?? [];
  const [low, high] =
    lowest && highest
      ? [highest.value - K_INTERVAL * highest.uncertainty, lowest.value + K_INTERVAL * lowest.uncertainty]
      : intervalOf(layer, quantity);
  return high < least || low > most;
}

/** Such as "below 0.5": the end of the interval that is nearest to the limit, whose minimum is `least`. */
function describeSide([low, high]: number[], least: number, quantity: LayerQuantity): string {
  const shown = (value: number): number => rounded(value / SHOWN_AS[quantity].unit, 2);
  return high < least ? `below ${shown(high)}` : `above ${shown(low)}`;
}

export function judgeMaterial(
  { layers, alternatives, fits, dispersion, spectra }: MaterialFit,
  limits: readonly MaterialLimit[],
): Judgement {
  if (!fits) return cannotSay("the material's model does not fit");
  const judged = limits.map((limit): Judgement => {
    const { layer, quantity, min, max } = limit;
    if (!layers[layer]?.fitted.includes(quantity)) return cannotSay(`${nameOf(limit)} has a limit, and is not fitted`);
    const answers = [layers, ...alternatives].map((answer) => answer[layer]);
    const intervals = answers.map((each) => intervalOf(each, quantity));
    const [least, most] = [min ?? -Infinity, max ?? Infinity];
    const value = answers[0].undetermined.includes(quantity)
      ? describeSide(intervals[0], least, quantity)
      : describeValue(answers[0], quantity);
    const reason = `${nameOf(limit)} is ${value}${unitOf(limit)}`;
    if (answers.every((each) => isOutside(each, quantity, least, most)))
      return { verdict: "fail", label: "FAIL", reason };
    if (answers.some(({ undetermined }) => undetermined.includes(quantity)))
      return cannotSay(`${nameOf(limit)} is not determined`);
    if (dispersion?.layer === layer && quantity !== "thickness" && partRead(spectra))
      return cannotSay(`${nameOf(limit)} is determined in only part of the band`);
    if (intervals.every(([low, high]) => low >= least && high <= most))
      return { verdict: "pass", label: "PASS", reason };
    return answers.length > 1
      ? cannotSay(`${nameOf(limit)} is ambiguous`)
      : { verdict: "unsure", label: "TOO CLOSE", reason };
  });
  return worstResult(judged)!;
}
