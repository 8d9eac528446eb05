// A material's fit as text. A value after ± is the half-width of its 95 % interval.
import { K_INTERVAL } from "../traces/uncertainty.ts";
import { formatFixed, rounded } from "../units.ts";
import { type Dispersion, type RelaxationParameter, RELAXATION_PARAMETERS } from "./dispersion.ts";
import type { FittedLayer } from "./layers.ts";
import type { MaterialFit } from "./material.ts";
import { type MaterialFixture, QUANTITIES, type LayerQuantity } from "./stack.ts";

/** Each quantity's heading, and its unit there in SI. */
export const SHOWN_AS: Record<LayerQuantity, { heading: string; unit: number }> = {
  thickness: { heading: "Thickness (mm)", unit: 1e-3 },
  permittivity: { heading: "Permittivity ε′", unit: 1 },
  lossTangent: { heading: "Loss tangent", unit: 1 },
};

const NOT_DETERMINED = "not determined";

const PARAMETERS_SHOWN_AS: Record<RelaxationParameter, { heading: string; unit: number }> = {
  staticPermittivity: { heading: "Static εs", unit: 1 },
  highFrequencyPermittivity: { heading: "ε∞, above this relaxation", unit: 1 },
  relaxationTime: { heading: "Relaxation time (ps)", unit: 1e-12 },
  broadening: { heading: "Broadening α", unit: 1 },
  conductivity: { heading: "Conductivity (S/m)", unit: 1 },
};

export const MODEL_WORDS = { debye: "Debye fit", "cole-cole": "Cole-Cole fit", conductivity: "Conductivity fit" };

/** Rounded to two significant digits of the half-width. */
function withInterval(value: number, uncertainty: number, unit: number): string {
  const halfWidth = (K_INTERVAL * uncertainty) / unit;
  const decimals = Math.min(8, Math.max(0, 1 - Math.floor(Math.log10(halfWidth))));
  return `${formatFixed(value / unit, decimals)} ± ${halfWidth.toFixed(decimals)}`;
}

export function describeValue(layer: FittedLayer, quantity: LayerQuantity): string {
  const [value, uncertainty, { unit }] = [layer[quantity], layer.uncertainty[quantity], SHOWN_AS[quantity]];
  if (layer.undetermined.includes(quantity)) return NOT_DETERMINED;
  if (!layer.fitted.includes(quantity)) return uncertainty > 0 ? "as given" : String(rounded(value / unit, 6));
  const ends = layer.ranges?.[quantity] ?? [{ value, uncertainty }];
  return ends.map((end) => withInterval(end.value, end.uncertainty, unit)).join(" to ");
}

/** The headings, then a row for each layer of each answer. */
function materialRows({ layers, alternatives }: MaterialFit): string[][] {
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

/** The headings, and one row. */
function dispersionRows(dispersion: Dispersion): string[][] {
  const { layer, model, uncertainty, undetermined, mostConductivity } = dispersion;
  const cells = RELAXATION_PARAMETERS.flatMap((name) => {
    const [value, { heading, unit }] = [dispersion[name], PARAMETERS_SHOWN_AS[name]];
    const said = model === "conductivity" ? "Effective conductivity (S/m)" : heading;
    if (value !== null) return [[said, withInterval(value, uncertainty[name]!, unit)]];
    if (!undetermined.includes(name)) return [];
    return [[said, name === "conductivity" ? `below ${rounded(mostConductivity, 2)}` : NOT_DETERMINED]];
  });
  return [
    ["", ...cells.map(([heading]) => heading)],
    [`${MODEL_WORDS[model]} of layer ${layer + 1}`, ...cells.map(([, text]) => text)],
  ];
}

export function materialNotes({ misfit, allowed, assumptions }: MaterialFit): string[] {
  return [
    `Each ± holds 95 %. The model lies ${rounded(misfit, 2)} rms from Γ, and ${rounded(allowed, 2)} is allowed.`,
    ...assumptions,
  ];
}

/** A table for each thing that was fitted, with its name. None where the model does not fit, since no value can be trusted. */
export function materialTables(fit: MaterialFit): [name: string, rows: string[][]][] {
  const { fits, dispersion } = fit;
  if (!fits) return [];
  const layers: [string, string[][]] = ["Layers", materialRows(fit)];
  return dispersion ? [layers, [MODEL_WORDS[dispersion.model], dispersionRows(dispersion)]] : [layers];
}

/** Each text is as the user wrote it. `plane` says what has moved the reference plane. */
export function describeConditions(
  { fixture, guide, layers }: { fixture: MaterialFixture; guide: string; layers: readonly string[] },
  sweeps: readonly { name: string; backing: string }[],
  plane: readonly string[] = [],
): [string, string][] {
  return [
    ["Layers", layers.join(", ")],
    ["Fixture", `${fixture}, in ${guide}`],
    ["Reference plane", plane.join("; ") || "As measured, with no port extension"],
    ...sweeps.map(({ name, backing }, i): [string, string] => [
      sweeps.length > 1 ? `Sweep ${i + 1}` : "Sweep",
      `${name}, backed by ${backing}`,
    ]),
  ];
}
