// Dispersion laws for one layer. With f₀ the middle of the band:
//
//   ε = ε∞ + Δε / (1 + (jωτ)^(1 − α)) − jσ / ωε₀        (Cole and Cole; α = 0 is Debye's relaxation)
//
// The unknowns are ε′ and tan δ at f₀, which any band determines, and the law's shape. ε∞, Δε and σ follow from them.
import { abs, complex, type Complex, scale } from "../math/complex.ts";
import type { Slab } from "../network/layers.ts";
import { type LayerValues, MOST_PERMITTIVITY } from "./stack.ts";

export const VACUUM_PERMITTIVITY = 8.8541878128e-12;

export interface LawShape {
  /** ln ω₀τ. */
  logTime: number;
  /** The conductivity's fraction of the loss at f₀. */
  conduction: number;
  /** α. */
  broadening: number;
  /** ln μ′ and μ″ at f₀. */
  logPermeability: number;
  magneticLoss: number;
  /** 0 for a constant μ, and 1 for one that relaxes. */
  relaxing: number;
}

export const SHAPES = {
  conductivity: [],
  relaxation: ["logTime", "conduction", "broadening"],
  /** A relaxation with α held near 0. */
  debye: ["logTime", "conduction", "broadening"],
  magnetic: ["logPermeability", "magneticLoss", "logTime", "relaxing"],
} as const satisfies Record<string, (keyof LawShape)[]>;

export type MaterialLaw = keyof typeof SHAPES;

/** The values of the shape parameters that a law does not fit. */
export const FIXED_SHAPE: LawShape = {
  logTime: 0,
  conduction: 1,
  broadening: 0,
  logPermeability: 0,
  magneticLoss: 0,
  relaxing: 0,
};

const MOST = { logTime: 12, broadening: 0.95, logPermeability: 5 };
const clamped = (value: number, most: number): number => Math.max(-most, Math.min(most, value));

/** 1 / (1 + (jωτ)^(1 − α)) at the ratio f / f₀. */
function relaxationAt({ logTime, broadening }: LawShape): (ratio: number) => Complex {
  const [power, time] = [1 - clamped(broadening, MOST.broadening), Math.exp(clamped(logTime, MOST.logTime))];
  const [cos, sin] = [Math.cos((power * Math.PI) / 2), Math.sin((power * Math.PI) / 2)];
  return (ratio) => {
    const magnitude = (ratio * time) ** power;
    const [re, im] = [1 + magnitude * cos, magnitude * sin];
    return complex(re / (re * re + im * im), -im / (re * re + im * im));
  };
}

export interface RelaxationValues {
  staticPermittivity: number;
  highFrequencyPermittivity: number;
  /** In seconds. */
  relaxationTime: number;
  broadening: number;
  /** In S/m. */
  conductivity: number;
}

export function relaxationOf(
  { permittivity, lossTangent }: LayerValues,
  shape: LawShape,
  centreHz: number,
): RelaxationValues {
  const [centre, loss, omega] = [relaxationAt(shape)(1), permittivity * lossTangent, 2 * Math.PI * centreHz];
  const strength = (loss * (1 - shape.conduction)) / -centre.im;
  return {
    staticPermittivity: permittivity + strength * (1 - centre.re),
    highFrequencyPermittivity: permittivity - strength * centre.re,
    relaxationTime: Math.exp(clamped(shape.logTime, MOST.logTime)) / omega,
    broadening: shape.broadening,
    conductivity: loss * shape.conduction * omega * VACUUM_PERMITTIVITY,
  };
}

export function dispersiveSlab(values: LayerValues, shape: LawShape, centreHz: number): (hertz: number) => Slab {
  const { staticPermittivity, highFrequencyPermittivity: high, conductivity } = relaxationOf(values, shape, centreHz);
  const [relaxed, strength] = [relaxationAt(shape), staticPermittivity - high];
  return (hertz) => {
    const { re, im } = relaxed(hertz / centreHz);
    const conducted = conductivity / (2 * Math.PI * hertz * VACUUM_PERMITTIVITY);
    return { thickness: values.thickness, permittivity: complex(high + strength * re, strength * im - conducted) };
  };
}

export const permeabilityOf = ({ logPermeability, magneticLoss }: LawShape): Complex =>
  complex(Math.exp(clamped(logPermeability, MOST.logPermeability)), -magneticLoss);

/** A constant ε, and a μ that is constant or relaxes. */
export function magneticSlab(slab: Slab, shape: LawShape, centreHz: number): (hertz: number) => Slab {
  const [relaxed, atCentre] = [relaxationAt(shape), permeabilityOf(shape)];
  const centre = relaxed(1);
  const [strength, most] = [(shape.relaxing * atCentre.im) / centre.im, MOST_PERMITTIVITY / abs(slab.permittivity)];
  return (hertz) => {
    const { re, im } = relaxed(hertz / centreHz);
    const mu = complex(atCentre.re + strength * (re - centre.re), atCentre.im + strength * (im - centre.im));
    return {
      thickness: slab.thickness,
      permittivity: slab.permittivity,
      permeability: scale(mu, Math.min(1, most / abs(mu))),
    };
  };
}
