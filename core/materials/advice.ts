// What would determine a quantity that these sweeps cannot.
import { type Finding, warning } from "../finding.ts";
import { distance } from "../math/complex.ts";
import { sum } from "../math/statistics.ts";
import { type Guide, guideWavelength } from "../network/waveguide.ts";
import { formatFrequency, rounded } from "../units.ts";
import type { Dispersion } from "./dispersion.ts";
import type { FittedLayer } from "./layers.ts";
import type { ModelledSweep } from "./problem.ts";
import { type Fixture, isAir, type LayerValues, type Quantity, QUANTITY_WORDS } from "./stack.ts";
import type { Unknowns } from "./unknowns.ts";

interface Sought {
  layer: number;
  quantity: Quantity;
}

const SHIMS_TRIED = 40;
/** A shim is worth naming where it makes Γ this many times as sensitive. */
const WORTH = 2;

/** The shim behind the sample with which Γ follows this unknown most, if it is much better than what was used. */
function bestShim(
  sweeps: readonly ModelledSweep[],
  values: LayerValues[],
  { layer, quantity }: Sought,
  guide: Guide,
): number | undefined {
  const shorted = sweeps.find(({ backing }) => backing.kind === "short");
  if (!shorted) return undefined;
  const own = values[layer][quantity];
  const moved = values.with(layer, {
    ...values[layer],
    [quantity]: quantity === "lossTangent" ? own + 0.01 : own * 1.01,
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
  return best.gain > WORTH * Math.max(...used) ? best.shim : undefined;
}

export function remedyFor(
  unknown: Sought,
  sweeps: readonly ModelledSweep[],
  unknowns: Unknowns,
  values: LayerValues[],
  { fixture, guide }: { fixture: Fixture; guide: Guide },
): string {
  const shim = fixture === "filled" ? bestShim(sweeps, values, unknown, guide) : undefined;
  if (shim !== undefined)
    return `the sample stands where the short leaves little field, so put a shim of about ${rounded(shim * 1e3, 2)} mm behind it`;
  const own = unknowns.layers[unknown.layer];
  if (own.thickness.how === "fit" && own.permittivity.how === "fit")
    return "a thin layer shows only one mix of its thickness and its permittivity, so give one of them";
  if (unknown.quantity === "thickness" && !isAir(own) && values[unknown.layer].lossTangent > 0.1)
    return "little comes back from behind so lossy a layer, so use a lower band or a thinner sample";
  return unknowns.searched > 1
    ? "give more of the other layers' values, or add a sweep with another backing"
    : "add a sweep with another backing, use a thicker sample, or calibrate with more standards";
}

/** `read` is the part of the band in which points give a value, where that is not all of it. */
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
      `layer ${layer + 1} is dispersive, and no single value stands for it: its ${QUANTITY_WORDS[quantity]} ranges from ${least} to ${most}`,
    read &&
      `the readings give its permittivity only from ${from} to ${to}; a thicker sample or another backing would reach further`,
    model === "conductivity" &&
      "the loss is that of a conductivity, but a relaxation below the band would look the same; lower frequencies would tell",
    undetermined.some((each) => each !== "conductivity") &&
      "the band does not determine the whole relaxation; sweep further to both sides of the peak of ε″",
  ].flatMap((message) => (message ? warning(message) : []));
}
