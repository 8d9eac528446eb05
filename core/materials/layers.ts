// A branch as the layers' values, and how well each is known.
import { unitVector } from "../math/normal-equations.ts";
import { K_INTERVAL } from "../traces/uncertainty.ts";
import type { Branch, Fitter } from "./branches.ts";
import { type Curves, curvesOf, type Estimate } from "./dispersion.ts";
import type { Solution } from "./hypotheses.ts";
import { bandRead, type PermittivitySpectrum, spectraOf } from "./spectrum.ts";
import { type LayerValues, QUANTITIES, type Quantity } from "./stack.ts";
import { toValue, type Unknowns } from "./unknowns.ts";

export interface FittedLayer extends LayerValues {
  /** Standard uncertainties. */
  uncertainty: LayerValues;
  /** What was sought, and of that, what the data cannot determine. */
  fitted: Quantity[];
  undetermined: Quantity[];
  /**
   * Of what changes across the band, its least and its most where it is read. Its value is then that of the middle of
   * the band, and its uncertainty is so wide that the 95 % interval holds the whole band's.
   */
  ranges?: Partial<Record<Quantity, [Estimate, Estimate]>>;
  /** Of what is not determined or changes, the values between which it lies all the same. */
  bounds?: Partial<Record<Quantity, [number, number]>>;
}

/** Standard uncertainties beyond which a quantity is not determined: as shares, and of the loss tangent. */
const UNDETERMINED = { thickness: 0.2, permittivity: 0.2, lossTangent: 0.1 };
const BAND_POINTS = 41;

const mostUncertainty = (quantity: Quantity, value: number): number =>
  quantity === "lossTangent" ? UNDETERMINED.lossTangent + 0.2 * Math.abs(value) : UNDETERMINED[quantity] * value;

/** `spectra` are of the layer that follows a law, if one does. */
export function layersOf(fitter: Fitter, branch: Branch, spectra: readonly PermittivitySpectrum[]): FittedLayer[] {
  const [{ unknowns }, { at, spreads }] = [fitter, branch];
  return unknowns.valuesAt(at).map(({ thickness, permittivity, lossTangent, slabAt }, layer) => {
    const uncertainty = { thickness: 0, permittivity: 0, lossTangent: 0 };
    const undetermined: Quantity[] = [];
    let bounds: FittedLayer["bounds"];
    unknowns.list.forEach(({ layer: own, quantity, how, spread }, k) => {
      if (own !== layer) return;
      uncertainty[quantity] = (toValue(quantity, at[k] + spreads[k]) - toValue(quantity, at[k] - spreads[k])) / 2;
      // What was given roughly is not determined where the data add nothing to that.
      const most = how === "fit" ? mostUncertainty(quantity, quantity === "lossTangent" ? at[k] : 1) : 0.8 * spread;
      if (how === "known" || spreads[k] < most) return;
      undetermined.push(quantity);
      // The bounds of what was given roughly would only repeat what was given, and a law's would be of one frequency.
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
    // The points count too, since the sample need not follow the law.
    const ends = [
      ...curve.flatMap(({ value, uncertainty }) => [-1, 1].map((side) => value + side * K_INTERVAL * uncertainty)),
      ...spectra.flatMap((spectrum) => spectrum[quantity].filter(Number.isFinite)),
    ];
    const [least, most, own] = [curve[0], curve.at(-1)!, layer.uncertainty[quantity]];
    layer.uncertainty[quantity] = Math.max(own, ...ends.map((end) => Math.abs(end - layer[quantity]) / K_INTERVAL));
    if (most.value - least.value < own) continue;
    layer.ranges = { ...layer.ranges, [quantity]: [least, most] };
    layer.bounds = { ...layer.bounds, [quantity]: [Math.min(...ends), Math.max(...ends)] };
  }
  return layer;
}

/** A constant's layers, with intervals that also hold a relaxation that fits alike. */
export function holdingRival(layers: readonly FittedLayer[], { fitter, branches: [branch] }: Solution): FittedLayer[] {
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

/** With a further mode for each thickness that is reported as less certain than the slopes at the best fit say. */
export function asReported({ list }: Unknowns, branch: Branch, layers: readonly FittedLayer[]): Branch {
  const further = list.flatMap(({ layer, quantity, how }, k) => {
    if (quantity !== "thickness" || how === "known") return [];
    const reported = layers[layer].uncertainty.thickness / layers[layer].thickness;
    const missing = reported ** 2 - Math.hypot(...branch.modes.map((mode) => mode[k])) ** 2;
    return missing > 0 ? [unitVector(list.length, k).map((each) => each * Math.sqrt(missing))] : [];
  });
  return { ...branch, modes: [...branch.modes, ...further] };
}

/** The fit at a spectrum's frequencies. A law's is NaN beyond the points that give a value. */
export function modelAt(
  spectrum: PermittivitySpectrum,
  { unknowns }: Fitter,
  branch: Branch,
  layers: readonly FittedLayer[],
): Curves {
  const { layer, frequencies } = spectrum;
  const [low, top] = bandRead([spectrum]) ?? [NaN, NaN];
  if (unknowns.hypothesis)
    return curvesOf(
      unknowns,
      branch,
      frequencies.map((hertz) => (hertz >= low && hertz <= top ? hertz : NaN)),
    );
  const flat = (quantity: Quantity): Estimate[] =>
    frequencies.map(() => ({ value: layers[layer][quantity], uncertainty: layers[layer].uncertainty[quantity] }));
  return { permittivity: flat("permittivity"), lossTangent: flat("lossTangent") };
}
