// The unknowns of a fit. Thickness and ε′ are fitted as logarithms. Each given value is an unknown too, with its
// tolerance as a normal prior.
import { InputError } from "../errors.ts";
import { SPEED_OF_LIGHT } from "../units.ts";
import {
  dispersiveSlab,
  FIXED_SHAPE,
  type MaterialLaw,
  magneticSlab,
  relaxationOf,
  type LawShape,
  SHAPES,
} from "./laws.ts";
import {
  type MaterialFixture,
  type GivenValue,
  isAir,
  type Layer,
  type LayerState,
  MOST_LAYERS,
  MOST_PERMITTIVITY,
  QUANTITIES,
  type LayerQuantity,
  slabOf,
} from "./stack.ts";

interface LayerUnknown extends Prior {
  layer: number;
  quantity: LayerQuantity;
  how: GivenValue["how"];
}

interface Prior {
  /** The mean and the standard deviation of a normal prior. For a value to `fit`, it is only wide regularization. */
  centre: number;
  sigma: number;
  /** Maps a number between 0 and 1 to a starting value for the search. */
  draw(share: number): number;
  /** For a law's shape parameter, the range in which the material is passive. */
  least?: number;
  most?: number;
}

/** That one layer follows a law, in place of a constant permittivity. */
export interface MaterialHypothesis {
  law: MaterialLaw;
  layer: number;
}

/** A search reaches this far: in ε′, and in wavelengths at the top of the sweep. */
const SEARCHED = {
  permittivity: 100,
  wavelengths: { filled: 4, probe: 1.5 },
  airWavelengths: { filled: 12, probe: 1.5 },
};
const THINNEST_WAVELENGTHS = 3e-4;
const MOST_SEARCHED = 4;
/**
 * Noise can put a fit slightly beyond what is passive. Past these values a penalty applies, of one standard uncertainty
 * for each `stiffness`.
 */
const PASSIVE = { lossTangent: -0.01, permittivity: Math.log(0.95), stiffness: 0.005 };

const SHAPE_PRIORS: Record<keyof LawShape, Prior> = {
  logTime: { centre: 0, sigma: 3, draw: (share) => 7 * share - 3.5 },
  conduction: { centre: 0.3, sigma: 2, least: 0, most: 1, draw: (share) => Math.max(0, 1.6 * share - 0.6) },
  broadening: { centre: 0, sigma: 0.3, least: 0, most: 0.85, draw: () => 0.02 },
  logPermeability: { centre: 0.3, sigma: 1.2, least: Math.log(0.4), draw: (share) => 2.4 * share ** 1.5 - 0.2 },
  magneticLoss: { centre: 0, sigma: 5, least: 0, draw: (share) => 5 * share ** 2.5 },
  relaxing: { centre: 0.5, sigma: 0.7, least: 0, most: 1, draw: (share) => 0.5 * share },
};
/** The prior's standard deviation of α in a Debye fit. Liquids that are called Debye liquids are within this. */
export const NEAR_DEBYE = 0.03;
/** The priors of tan δ under a law. Brine's is above 10, and a magnetic sheet's loss is mostly in μ. */
const LOSS_PRIORS: Record<"dispersive" | "magnetic", Prior> = {
  dispersive: { centre: 0, sigma: 30, draw: (share) => 0.02 + 1.2 * share + 5 * share ** 12 },
  magnetic: { centre: 0.02, sigma: 0.06, draw: () => 0.02 },
};

export const toValue = (quantity: LayerQuantity, at: number): number =>
  quantity === "lossTangent" ? at : Math.exp(at);

export class Unknowns {
  readonly list: LayerUnknown[];
  /** The law's shape parameters, which follow `list` in the vector of unknowns. */
  readonly shapes: readonly (keyof LawShape)[];
  /** The priors of `list`, then those of `shapes`. */
  readonly priors: Prior[];
  readonly centreHz: number;

  constructor(
    readonly layers: readonly Layer[],
    readonly fixture: MaterialFixture,
    readonly band: readonly [lowHz: number, topHz: number],
    readonly hypothesis?: MaterialHypothesis,
  ) {
    if (layers.length === 0 || layers.length > MOST_LAYERS)
      throw new InputError(`a sample has from 1 to ${MOST_LAYERS} layers`);
    const wavelength = SPEED_OF_LIGHT / band[1];
    this.list = layers.flatMap((given, layer) =>
      QUANTITIES.flatMap((quantity): LayerUnknown | [] => {
        const own = given[quantity];
        if (own.how !== "fit")
          return own.uncertainty > 0 ? { layer, quantity, how: own.how, ...nearGiven(quantity, own) } : [];
        if (quantity === "lossTangent" && layer === hypothesis?.layer)
          return hypothesis.law === "magnetic"
            ? { layer, quantity, how: "rough", ...LOSS_PRIORS.magnetic }
            : { layer, quantity, how: "fit", ...LOSS_PRIORS.dispersive };
        const reach = SEARCHED[isAir(given) ? "airWavelengths" : "wavelengths"][fixture] * wavelength;
        return { layer, quantity, how: "fit", ...anywhere(quantity, THINNEST_WAVELENGTHS * wavelength, reach) };
      }),
    );
    this.shapes = hypothesis ? SHAPES[hypothesis.law] : [];
    const priorOf = (name: keyof LawShape): Prior =>
      name === "broadening" && hypothesis?.law === "debye"
        ? { ...SHAPE_PRIORS[name], sigma: NEAR_DEBYE }
        : SHAPE_PRIORS[name];
    this.priors = [...this.list, ...this.shapes.map(priorOf)];
    this.centreHz = (band[0] + band[1]) / 2;
    if (this.sought.length === 0)
      throw new InputError("nothing is to be fitted; write fit for a thickness or a permittivity");
    if (this.searched > MOST_SEARCHED) {
      throw new InputError(
        `${this.searched} thicknesses and permittivities are to be fitted, and one port can determine ${MOST_SEARCHED} at most; give some of them, if only roughly`,
      );
    }
  }

  /** The unknowns that the user wants to know. */
  get sought(): LayerUnknown[] {
    return this.list.filter(({ how }) => how !== "known");
  }

  /** How many thicknesses and permittivities are wholly unknown. Each adds branches to the fit. */
  get searched(): number {
    return this.list.filter(({ how, quantity }) => how === "fit" && quantity !== "lossTangent").length;
  }

  /** The same layers under another hypothesis. Their `list` keeps its order. */
  under(hypothesis: MaterialHypothesis): Unknowns {
    return new Unknowns(this.layers, this.fixture, this.band, hypothesis);
  }

  indexOf(name: keyof LawShape): number {
    return this.list.length + this.shapes.indexOf(name);
  }

  shapeAt(at: ArrayLike<number>): LawShape {
    const shape = { ...FIXED_SHAPE };
    this.shapes.forEach((name, i) => (shape[name] = at[this.list.length + i]));
    return shape;
  }

  valuesAt(at: ArrayLike<number>): LayerState[] {
    const valueOf = (given: GivenValue): number => (given.how === "fit" ? NaN : given.value);
    const values = this.layers.map(({ thickness, permittivity, lossTangent }): LayerState => ({
      thickness: valueOf(thickness),
      permittivity: valueOf(permittivity),
      lossTangent: valueOf(lossTangent),
    }));
    this.list.forEach(({ layer, quantity }, k) => (values[layer][quantity] = toValue(quantity, at[k])));
    for (const each of values) {
      each.permittivity = Math.min(each.permittivity, MOST_PERMITTIVITY);
      each.lossTangent = Math.max(-0.1, Math.min(each.lossTangent, MOST_PERMITTIVITY / each.permittivity));
    }
    if (this.hypothesis) {
      const [own, shape] = [values[this.hypothesis.layer], this.shapeAt(at)];
      own.slabAt =
        this.hypothesis.law === "magnetic"
          ? magneticSlab(slabOf(own), shape, this.centreHz)
          : dispersiveSlab(own, shape, this.centreHz);
    }
    return values;
  }

  /**
   * Two residuals for each unknown, in standard uncertainties: its prior's, then its passivity penalty, which is 0
   * unless `passive`.
   */
  priorsAt(at: ArrayLike<number>, passive = true): number[] {
    const priors: number[] = [];
    for (let k = 0; k < this.list.length; k++) {
      const { quantity, centre, sigma } = this.list[k];
      const beyond = quantity === "thickness" || !passive ? 0 : Math.max(0, PASSIVE[quantity] - at[k]);
      priors.push((at[k] - centre) / sigma, beyond / PASSIVE.stiffness);
    }
    for (const name of this.shapes) {
      const k = this.indexOf(name);
      const [{ centre, sigma, least = -Infinity, most = Infinity }, value] = [this.priors[k], at[k]];
      const beyond = name === "logTime" ? this.belowVacuum(at) : Math.max(0, least - value, value - most);
      priors.push((value - centre) / sigma, passive ? beyond / PASSIVE.stiffness : 0);
    }
    return priors;
  }

  /** How far a relaxation's ε∞ is below 1, as a share of ε′. */
  private belowVacuum(at: ArrayLike<number>): number {
    if (!this.hypothesis || this.hypothesis.law === "magnetic") return 0;
    const own = this.valuesAt(at)[this.hypothesis.layer];
    return (
      Math.max(0, 1 - relaxationOf(own, this.shapeAt(at), this.centreHz).highFrequencyPermittivity) / own.permittivity
    );
  }
}

function nearGiven(quantity: LayerQuantity, { how, value, uncertainty }: Exclude<GivenValue, { how: "fit" }>): Prior {
  const [centre, width] = quantity === "lossTangent" ? [value, uncertainty] : [Math.log(value), uncertainty / value];
  return { centre, sigma: width, draw: (share) => centre + (how === "rough" ? 5 : 2) * width * (share - 0.5) };
}

/**
 * The prior of a wholly unknown value. Thin layers are searched evenly in the logarithm of thickness, and thick ones
 * evenly in thickness, as their branches are.
 */
function anywhere(quantity: LayerQuantity, thinnest: number, thickest: number): Prior {
  if (quantity === "lossTangent") return { centre: 0, sigma: 1, draw: (share) => 0.003 + share ** 6 };
  if (quantity === "permittivity")
    return { centre: 1.2, sigma: 2, draw: (share) => Math.log(SEARCHED.permittivity) * share ** 1.3 };
  const knee = thickest / 12;
  return {
    centre: Math.log(knee),
    sigma: 3,
    draw: (share) => Math.log(thinnest + knee * Math.sinh(Math.asinh(thickest / knee) * share ** 1.5)),
  };
}
