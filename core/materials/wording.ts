// A material's fit as text. A value after ± is the half-width of its 95 % interval.
import { K_INTERVAL } from "../traces/uncertainty.ts";
import { formatFixed, rounded } from "../units.ts";
import type { FittedLayer, MaterialFit } from "./material.ts";
import { QUANTITIES, type Quantity } from "./stack.ts";

/** Each quantity's heading, and the size of the unit in it. */
export const SHOWN_AS: Record<Quantity, { heading: string; unit: number }> = {
  thickness: { heading: "Thickness (mm)", unit: 1e-3 },
  permittivity: { heading: "Permittivity ε′", unit: 1 },
  lossTangent: { heading: "Loss tangent", unit: 1 },
};

export function describeValue(layer: FittedLayer, quantity: Quantity): string {
  const [value, reach] = [layer[quantity], K_INTERVAL * layer.uncertainty[quantity]].map(
    (each) => each / SHOWN_AS[quantity].unit,
  );
  if (layer.undetermined.includes(quantity)) return "not determined";
  if (!layer.fitted.includes(quantity)) return reach > 0 ? "as given" : String(rounded(value, 6));
  const decimals = Math.min(8, Math.max(0, 1 - Math.floor(Math.log10(reach))));
  return `${formatFixed(value, decimals)} ± ${reach.toFixed(decimals)}`;
}

/** The headings, then a row for each layer of each answer. */
export function materialRows({ layers, alternatives }: MaterialFit): string[][] {
  const rows = [layers, ...alternatives].flatMap((answer, i) =>
    answer.flatMap((layer, at) =>
      i > 0 && layer.fitted.length === 0
        ? []
        : [
            [
              alternatives.length > 0 ? `Answer ${i + 1}, layer ${at + 1}` : `Layer ${at + 1}`,
              ...QUANTITIES.map((each) => describeValue(layer, each)),
            ],
          ],
    ),
  );
  return [["", ...QUANTITIES.map((each) => SHOWN_AS[each].heading)], ...rows];
}

export function materialNotes({ misfit, allowed, assumptions }: MaterialFit): string[] {
  return [
    `Each ± holds 95 %. The model lies ${rounded(misfit, 2)} rms from Γ, and ${rounded(allowed, 2)} is allowed.`,
    ...assumptions,
  ];
}
