// Advice on what to measure next, where the sweeps do not determine a quantity.
import { type Finding, warning } from "../finding.ts";
import { distance } from "../math/complex.ts";
import { sum } from "../math/statistics.ts";
import { type Guide, guideWavelength } from "../network/waveguide.ts";
import { formatFrequency, rounded } from "../units.ts";
import type { Dispersion } from "./dispersion.ts";
import type { FittedLayer } from "./layers.ts";
import type { ModelledSweep } from "./modelled-sweep.ts";
import { type MaterialFixture, isAir, type LayerValues, type LayerQuantity, QUANTITY_WORDS } from "./stack.ts";
import type { Unknowns } from "./unknowns.ts";

interface Sought {
  layer: number;
  quantity: LayerQuantity;
}

const SHIMS_TRIED = 40;
/** A shim is suggested only if it makes Γ this many times as sensitive as the backings that were used. */
const LEAST_GAIN = 2;

/** The shim length, in metres, that makes Γ most sensitive to this unknown. Undefined if it gains too little. */
function bestShim(
  sweeps: readonly ModelledSweep[],
  values: LayerValues[],
  { layer, quantity }: Sought,
  guide: Guide,
): number | undefined {
  const shorted = sweeps.find(({ backing }) => backing.kind === "short");
  if (!shorted) return undefined;
  const value = values[layer][quantity];
  const moved = values.with(layer, {
    ...values[layer],
    [quantity]: quantity === "lossTangent" ? value + 0.01 : value * 1.01,
  });
  const points = [...Array(shorted.count).keys()].filter((point) => point % Math.ceil(shorted.count / 20) === 0);
  const sensitivity = (shim: number): number => {
    const [before, after] = [values, moved].map((each) => shorted.slabsOf(each, shim));
    return sum(
      points.map((point) => distance(shorted.rough(before(point), point), shorted.rough(after(point), point))),
    );
  };
  const halfWave = guideWavelength(guide, shorted.errors.points.frequencies[shorted.count >> 1]) / 2;
  const [best] = Array.from({ length: SHIMS_TRIED }, (_, i) => (halfWave * i) / SHIMS_TRIED)
    .map((shim) => ({ shim, gain: sensitivity(shim) }))
    .sort((a, b) => b.gain - a.gain);
  const used = sweeps.filter(({ backing }) => backing.kind === "short").map(({ backing }) => sensitivity(backing.shim));
  return best.gain > LEAST_GAIN * Math.max(...used) ? best.shim : undefined;
}

export function remedyFor(
  unknown: Sought,
  sweeps: readonly ModelledSweep[],
  unknowns: Unknowns,
  values: LayerValues[],
  { fixture, guide }: { fixture: MaterialFixture; guide: Guide },
): string {
  const shim = fixture === "filled" ? bestShim(sweeps, values, unknown, guide) : undefined;
  if (shim !== undefined)
    return `the sample lies near the short, where the electric field is weak, so put a shim of about ${rounded(shim * 1e3, 2)} mm behind it`;
  const given = unknowns.layers[unknown.layer];
  if (given.thickness.how === "fit" && given.permittivity.how === "fit")
    return "a thin layer's Γ depends on only one combination of its thickness and permittivity, so give one of the two";
  if (unknown.quantity === "thickness" && !isAir(given) && values[unknown.layer].lossTangent > 0.1)
    return "the layer absorbs most of the echo from its back face, so use a lower band or a thinner sample";
  return unknowns.searched > 1
    ? "give more of the other layers' values, or add a sweep with another backing"
    : "add a sweep with another backing, use a thicker sample, or calibrate with more standards";
}

/** `read` is the frequency range over which the points give a permittivity, if that is only part of the band. */
export function dispersionFindings(
  { layer, model, undetermined }: Dispersion,
  { ranges }: FittedLayer,
  read?: [number, number],
): Finding[] {
  const quantity = ranges?.permittivity ? "permittivity" : "lossTangent";
  const [least, most] = ranges?.[quantity]?.map(({ value }) => rounded(value, 3)) ?? [];
  const [from, to] = read?.map((hertz) => formatFrequency(hertz, 3)) ?? [];
  return [
    ranges &&
      `layer ${layer + 1} is dispersive, so no single value describes it: its ${QUANTITY_WORDS[quantity]} ranges from ${least} to ${most}`,
    read &&
      `the readings give its permittivity only from ${from} to ${to}; a thicker sample or another backing would widen that range`,
    model === "conductivity" &&
      "the loss is that of a conductivity, but a relaxation below the band would look the same; sweep lower frequencies to distinguish the two",
    undetermined.some((each) => each !== "conductivity") &&
      "the band does not determine the whole relaxation; sweep further to both sides of the peak of ε″",
  ].flatMap((message) => (message ? warning(message) : []));
}
