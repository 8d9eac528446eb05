// Turns a fitted branch into each layer's values and uncertainties.
import { unitVector } from "../math/normal-equations.ts";
import { K_INTERVAL } from "../traces/uncertainty.ts";
import type { Branch, Fitter, UncertainValue } from "./branches.ts";
import { type PermittivityCurves, curvesOf } from "./dispersion.ts";
import type { FittedHypothesis } from "./hypotheses.ts";
import { bandRead, type PermittivitySpectrum, spectraOf } from "./spectrum.ts";
import { type LayerValues, QUANTITIES, type LayerQuantity } from "./stack.ts";
import { toValue, type Unknowns } from "./unknowns.ts";

export interface FittedLayer extends LayerValues {
  /** Standard uncertainties. */
  uncertainty: LayerValues;
  /** The quantities that were sought, and those of them that the data cannot determine. */
  fitted: LayerQuantity[];
  undetermined: LayerQuantity[];
  /**
   * For a quantity that changes across the band, its minimum and maximum where the points give a value. The layer's
   * single value is then that at the middle of the band, with an uncertainty whose 95 % interval covers the whole
   * range.
   */
  ranges?: Partial<Record<LayerQuantity, [UncertainValue, UncertainValue]>>;
  /** For a quantity that is not determined or that changes, its lower and upper bounds. */
  bounds?: Partial<Record<LayerQuantity, [number, number]>>;
}

/** The standard uncertainty above which a quantity is not determined: relative, but absolute for the loss tangent. */
const UNDETERMINED = { thickness: 0.2, permittivity: 0.2, lossTangent: 0.1 };
const BAND_POINTS = 41;

const mostUncertainty = (quantity: LayerQuantity, value: number): number =>
  quantity === "lossTangent" ? UNDETERMINED.lossTangent + 0.2 * Math.abs(value) : UNDETERMINED[quantity] * value;

/** `spectra` belong to the dispersive layer, if there is one. */
export function layersOf(fitter: Fitter, branch: Branch, spectra: readonly PermittivitySpectrum[]): FittedLayer[] {
  const [{ unknowns }, { at, uncertainties }] = [fitter, branch];
  return unknowns.valuesAt(at).map(({ thickness, permittivity, lossTangent, slabAt }, layer) => {
    const uncertainty = { thickness: 0, permittivity: 0, lossTangent: 0 };
    const undetermined: LayerQuantity[] = [];
    let bounds: FittedLayer["bounds"];
    unknowns.list.forEach(({ layer: owner, quantity, how, sigma }, k) => {
      if (owner !== layer) return;
      uncertainty[quantity] =
        (toValue(quantity, at[k] + uncertainties[k]) - toValue(quantity, at[k] - uncertainties[k])) / 2;
      // A rough value counts as not determined if the data hardly narrow its prior.
      const most = how === "fit" ? mostUncertainty(quantity, quantity === "lossTangent" ? at[k] : 1) : 0.8 * sigma;
      if (how === "known" || uncertainties[k] < most) return;
      undetermined.push(quantity);
      // No bounds for a rough value, as they would repeat its prior, nor for a dispersive one, as they would hold at
      // one frequency only.
      if (how === "fit" && (!slabAt || quantity === "thickness"))
        bounds = { ...bounds, [quantity]: fitter.boundsOf(branch, k).map((end) => toValue(quantity, end)) };
    });
    const fitted = QUANTITIES.filter((quantity) => unknowns.layers[layer][quantity].how !== "known");
    const found = {
      thickness,
      permittivity,
      lossTangent,
      uncertainty,
      fitted,
      undetermined,
      ...(bounds && { bounds }),
    };
    return slabAt ? acrossBand(found, fitter, branch, spectra) : found;
  });
}

/** Adds a dispersive layer's ranges and bounds, and widens its uncertainties to cover them. */
function acrossBand(
  layer: FittedLayer,
  { unknowns }: Fitter,
  branch: Branch,
  spectra: readonly PermittivitySpectrum[],
): FittedLayer {
  const read = bandRead(spectra);
  if (!read)
    return {
      ...layer,
      undetermined: layer.fitted.filter((each) => each !== "thickness" || layer.undetermined.includes(each)),
    };
  const [low, top] = read;
  const frequencies = Array.from({ length: BAND_POINTS }, (_, i) => low * (top / low) ** (i / (BAND_POINTS - 1)));
  const curves = curvesOf(unknowns, branch, frequencies);
  for (const quantity of ["permittivity", "lossTangent"] as const) {
    if (layer.undetermined.includes(quantity)) continue;
    const curve = curves[quantity].toSorted((a, b) => a.value - b.value);
    // The per-frequency values count too, since the sample need not follow the law.
    const ends = [
      ...curve.flatMap(({ value, uncertainty }) => [-1, 1].map((side) => value + side * K_INTERVAL * uncertainty)),
      ...spectra.flatMap((spectrum) => spectrum[quantity].filter(Number.isFinite)),
    ];
    const [least, most, atCentre] = [curve[0], curve.at(-1)!, layer.uncertainty[quantity]];
    layer.uncertainty[quantity] = Math.max(
      atCentre,
      ...ends.map((end) => Math.abs(end - layer[quantity]) / K_INTERVAL),
    );
    if (most.value - least.value < atCentre) continue;
    layer.ranges = { ...layer.ranges, [quantity]: [least, most] };
    layer.bounds = { ...layer.bounds, [quantity]: [Math.min(...ends), Math.max(...ends)] };
  }
  return layer;
}

/** The constant model's layers, with intervals widened to cover a relaxation that fits equally well. */
export function coveringRival(
  layers: readonly FittedLayer[],
  { fitter, branches: [branch] }: FittedHypothesis,
): FittedLayer[] {
  const rival = layersOf(fitter, branch, spectraOf(fitter, branch, fitter.unknowns.hypothesis!.layer));
  return layers.map((layer, i) => {
    const widened = { ...layer, uncertainty: { ...layer.uncertainty }, undetermined: [...layer.undetermined] };
    for (const quantity of layer.fitted) {
      const shift = Math.abs(rival[i][quantity] - layer[quantity]) / K_INTERVAL;
      widened.uncertainty[quantity] = Math.max(
        layer.uncertainty[quantity],
        Math.hypot(shift, rival[i].uncertainty[quantity]),
      );
      const lost =
        rival[i].undetermined.includes(quantity) ||
        widened.uncertainty[quantity] > mostUncertainty(quantity, layer[quantity]);
      if (lost && !layer.undetermined.includes(quantity)) widened.undetermined.push(quantity);
    }
    return widened;
  });
}

/** The branch with an extra error mode for each thickness whose reported uncertainty exceeds the linear one. */
export function asReported({ list }: Unknowns, branch: Branch, layers: readonly FittedLayer[]): Branch {
  const further = list.flatMap(({ layer, quantity, how }, k) => {
    if (quantity !== "thickness" || how === "known") return [];
    const reported = layers[layer].uncertainty.thickness / layers[layer].thickness;
    const missing = reported ** 2 - Math.hypot(...branch.modes.map((mode) => mode[k])) ** 2;
    return missing > 0 ? [unitVector(list.length, k).map((each) => each * Math.sqrt(missing))] : [];
  });
  return { ...branch, modes: [...branch.modes, ...further] };
}

/**
 * The fitted ε′ and tan δ at a spectrum's frequencies. A dispersion law gives NaN outside the points that have a value.
 */
export function modelAt(
  spectrum: PermittivitySpectrum,
  { unknowns }: Fitter,
  branch: Branch,
  layers: readonly FittedLayer[],
): PermittivityCurves {
  const { layer, frequencies } = spectrum;
  const [low, top] = bandRead([spectrum]) ?? [NaN, NaN];
  if (unknowns.hypothesis)
    return curvesOf(
      unknowns,
      branch,
      frequencies.map((hertz) => (hertz >= low && hertz <= top ? hertz : NaN)),
    );
  const flat = (quantity: LayerQuantity): UncertainValue[] =>
    frequencies.map(() => ({ value: layers[layer][quantity], uncertainty: layers[layer].uncertainty[quantity] }));
  return { permittivity: flat("permittivity"), lossTangent: flat("lossTangent") };
}
