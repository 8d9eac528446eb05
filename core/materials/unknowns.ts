// What a fit may move. Thickness and ε′ go by their logarithms, and whatever was given has its tolerance as a prior.
import { InputError } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../units.ts";
import {
  type Fixture,
  type Given,
  isAir,
  type Layer,
  type LayerValues,
  MOST_LAYERS,
  MOST_PERMITTIVITY,
  QUANTITIES,
  type Quantity,
} from "./stack.ts";

export interface Unknown {
  layer: number;
  quantity: Quantity;
  how: Given["how"];
  /** Of its prior, which for what is to be fitted only keeps the equations solvable. */
  centre: number;
  spread: number;
  /** Where a search looks, from a number between 0 and 1. */
  draw(share: number): number;
}

/** A search reaches this far: in ε′, and in wavelengths at the top of the sweep. */
const SEARCHED = {
  permittivity: 100,
  wavelengths: { filled: 4, probe: 1.5 },
  airWavelengths: { filled: 12, probe: 1.5 },
};
const THINNEST_WAVELENGTHS = 3e-4;
const MOST_SEARCHED = 4;
/** Noise can put a fit a little beyond what is passive, and this holds it from going far. */
const PASSIVE = { lossTangent: -0.01, permittivity: Math.log(0.95), stiffness: 0.005 };

export const toValue = (quantity: Quantity, at: number): number => (quantity === "lossTangent" ? at : Math.exp(at));

export class Unknowns {
  readonly list: Unknown[];

  constructor(
    readonly layers: readonly Layer[],
    fixture: Fixture,
    topHz: number,
  ) {
    if (layers.length === 0 || layers.length > MOST_LAYERS)
      throw new InputError(`a sample has from 1 to ${MOST_LAYERS} layers`);
    const wavelength = SPEED_OF_LIGHT / topHz;
    this.list = layers.flatMap((given, layer) =>
      QUANTITIES.flatMap((quantity): Unknown | [] => {
        const own = given[quantity];
        if (own.how !== "fit")
          return own.spread > 0 ? { layer, quantity, how: own.how, ...nearGiven(quantity, own) } : [];
        const reach = SEARCHED[isAir(given) ? "airWavelengths" : "wavelengths"][fixture] * wavelength;
        return { layer, quantity, how: "fit", ...anywhere(quantity, THINNEST_WAVELENGTHS * wavelength, reach) };
      }),
    );
    if (this.sought.length === 0)
      throw new InputError("nothing is to be fitted; write fit for a thickness or a permittivity");
    if (this.searched > MOST_SEARCHED) {
      throw new InputError(
        `${this.searched} thicknesses and permittivities are to be fitted, and one port bears ${MOST_SEARCHED} at most; give some of them, if only roughly`,
      );
    }
  }

  /** Those that the user wants to know. */
  get sought(): Unknown[] {
    return this.list.filter(({ how }) => how !== "known");
  }

  /** How many of them can each give the fit another branch. */
  get searched(): number {
    return this.list.filter(({ how, quantity }) => how === "fit" && quantity !== "lossTangent").length;
  }

  valuesAt(at: ArrayLike<number>): LayerValues[] {
    const valueOf = (given: Given): number => (given.how === "fit" ? NaN : given.value);
    const values = this.layers.map(({ thickness, permittivity, lossTangent }) => ({
      thickness: valueOf(thickness),
      permittivity: valueOf(permittivity),
      lossTangent: valueOf(lossTangent),
    }));
    this.list.forEach(({ layer, quantity }, k) => (values[layer][quantity] = toValue(quantity, at[k])));
    for (const each of values) {
      each.permittivity = Math.min(each.permittivity, MOST_PERMITTIVITY);
      each.lossTangent = Math.max(-0.1, Math.min(each.lossTangent, MOST_PERMITTIVITY / each.permittivity));
    }
    return values;
  }

  /** In standard uncertainties: for each unknown, its prior and how far it is beyond `passive`. */
  priorsAt(at: ArrayLike<number>, passive = true): number[] {
    const priors: number[] = [];
    for (let k = 0; k < this.list.length; k++) {
      const { quantity, centre, spread } = this.list[k];
      const beyond = quantity === "thickness" || !passive ? 0 : Math.max(0, PASSIVE[quantity] - at[k]);
      priors.push((at[k] - centre) / spread, beyond / PASSIVE.stiffness);
    }
    return priors;
  }
}

type Prior = Pick<Unknown, "centre" | "spread" | "draw">;

function nearGiven(quantity: Quantity, { how, value, spread }: Exclude<Given, { how: "fit" }>): Prior {
  const [centre, width] = quantity === "lossTangent" ? [value, spread] : [Math.log(value), spread / value];
  return { centre, spread: width, draw: (share) => centre + (how === "rough" ? 5 : 2) * width * (share - 0.5) };
}

/** Thin layers are searched evenly in the logarithm, and thick ones, whose branches lie evenly, in the length. */
function anywhere(quantity: Quantity, thinnest: number, thickest: number): Prior {
  if (quantity === "lossTangent") return { centre: 0, spread: 1, draw: (share) => 0.003 + share ** 6 };
  if (quantity === "permittivity")
    return { centre: 1.2, spread: 2, draw: (share) => Math.log(SEARCHED.permittivity) * share ** 1.3 };
  const knee = thickest / 12;
  return {
    centre: Math.log(knee),
    spread: 3,
    draw: (share) => Math.log(thinnest + knee * Math.sinh(Math.asinh(thickest / knee) * share ** 1.5)),
  };
}
