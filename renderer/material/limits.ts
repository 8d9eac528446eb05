import type { MaterialLimit } from "../../core/materials/limits.ts";
import { QUANTITIES } from "../../core/materials/stack.ts";
import { call } from "../link/connection.ts";

type Limited = Pick<MaterialLimit, "layer" | "quantity">;

/** The limit on one quantity of one layer. It has no bounds if none was set. */
export const limitOn = (limits: readonly MaterialLimit[], { layer, quantity }: Limited): MaterialLimit =>
  limits.find((each) => each.layer === layer && each.quantity === quantity) ?? {
    layer,
    quantity,
    min: null,
    max: null,
  };

/** Stores `changed` in place of the limit on the same quantity. A limit with no bounds is removed. */
export function setLimit(limits: readonly MaterialLimit[], changed: MaterialLimit): Promise<void> {
  const order = ({ layer, quantity }: Limited): number => layer * QUANTITIES.length + QUANTITIES.indexOf(quantity);
  return call("material.set", {
    limits: [...limits.filter((each) => order(each) !== order(changed)), changed]
      .filter(({ min, max }) => min !== null || max !== null)
      .sort((a, b) => order(a) - order(b)),
  });
}
