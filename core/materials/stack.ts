// A sample as the user describes it: layers from the port outward, and the backing behind them.
import { InputError, quoted } from "../errors.ts";
import { complex } from "../math/complex.ts";
import type { Slab } from "../network/layers.ts";
import { parseLength } from "../units.ts";

export const FIXTURES = ["filled", "probe"] as const;
export type MaterialFixture = (typeof FIXTURES)[number];

export const QUANTITIES = ["thickness", "permittivity", "lossTangent"] as const;
export type LayerQuantity = (typeof QUANTITIES)[number];

export const QUANTITY_WORDS = { thickness: "thickness", permittivity: "permittivity", lossTangent: "loss tangent" };

/**
 * How the user gave a value: `known` to a tolerance, `rough` and to be fitted near it, or unknown and to `fit`.
 * `uncertainty` is a standard uncertainty.
 */
export type GivenValue = { how: "known" | "rough"; value: number; uncertainty: number } | { how: "fit" };

export type Layer = Record<LayerQuantity, GivenValue>;
/** The thickness is in metres, and the permittivity is the real part. */
export type LayerValues = Record<LayerQuantity, number>;

/**
 * A layer's values during a fit. For a dispersive layer they are those at the middle of the band, and `slabAt` gives
 * the rest.
 */
export type LayerState = LayerValues & { slabAt?: (hertz: number) => Slab };

/** A short may stand behind `shim` metres of air. */
export interface Backing {
  kind: "short" | "match" | "air";
  shim: number;
}

export const MOST_LAYERS = 8;
export const MOST_SWEEPS = 8;
export const MOST_PERMITTIVITY = 1000;
/**
 * The default 95 % tolerances: a micrometer's for thickness, and a data sheet's as fractions of ε′ − 1 and of the loss.
 */
const TOLERANCES = { metres: 20e-6, permittivity: 0.02, loss: 0.4 };
/** The standard uncertainty of a rough value, as a share of it. */
const ROUGH = 0.15;

const NUMBER = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;
const PERMITTIVITY = new RegExp(
  `^(?:(fit)|(~)?(${NUMBER})(?:±(${NUMBER}))?)(?:([+-])(?:j?(fit)j?|j(${NUMBER})|(${NUMBER})[ij]))?$`,
);

const known = (value: number, tolerance: number): GivenValue => ({
  how: "known",
  value,
  uncertainty: tolerance / 1.96,
});
const plain = (text: string): string =>
  text
    .toLowerCase()
    .replace(/\s/g, "")
    .replace(/\+\/?-/, "±")
    .replaceAll("−", "-")
    .replaceAll(",", ".");

/** Reads `3mm`, `3±0.05mm`, `~82mm` or `fit`. */
export function parseThickness(text: string): GivenValue {
  if (plain(text) === "fit") return { how: "fit" };
  const [, rough, number, ownUnit, tolerance, lastUnit] =
    new RegExp(`^(~)?(${NUMBER})([a-zµμ]*)(?:±(${NUMBER})([a-zµμ]*))?$`).exec(plain(text)) ?? [];
  if (!number || !(ownUnit || lastUnit))
    throw new InputError(`${quoted(text)} is not a thickness; write it like 3mm, 3±0.05mm, ~82mm or fit`);
  const value = parseLength(number + (ownUnit || lastUnit));
  if (!(value >= 1e-7 && value <= 10))
    throw new InputError(`a thickness of ${quoted(text)} must be from 0.1 µm to 10 m`);
  if (rough) return { how: "rough", value, uncertainty: ROUGH * value };
  return known(
    value,
    tolerance ? parseLength(tolerance + (lastUnit || ownUnit)) : Math.min(TOLERANCES.metres, value / 5),
  );
}

/** Reads `air`, `2.6-0.02j`, `2.6±0.1-0.02j`, `~2.6`, `fit`, `fit-0j` or `2.6-fit`. */
export function parsePermittivity(text: string): Omit<Layer, "thickness"> {
  if (plain(text) === "air") return { permittivity: known(1, 0), lossTangent: known(0, 0) };
  const match = PERMITTIVITY.exec(plain(text));
  if (!match) throw new InputError(`${quoted(text)} is not a permittivity; write it like air, 2.6-0.02j, ~2.6 or fit`);
  const [, fit, rough, number, tolerance, sign, fitLoss, before, after] = match;
  const [value, loss] = [Number(number), Number(before ?? after ?? 0)];
  if (sign === "+" && loss > 0)
    throw new InputError(`${quoted(text)} would have gain; write loss with a minus, as in 2.6-0.02j`);
  if (fit && loss > 0)
    throw new InputError("with a fitted permittivity the loss must be fitted too, or be zero; write fit or fit-0j");
  if (fit) return { permittivity: { how: "fit" }, lossTangent: sign && !fitLoss ? known(0, 0) : { how: "fit" } };
  if (!(value >= 1 && Math.hypot(value, loss) <= MOST_PERMITTIVITY))
    throw new InputError(`a permittivity of ${quoted(text)} must be from 1 to ${MOST_PERMITTIVITY}`);
  const tangent = loss / value;
  const permittivity = known(value, tolerance ? Number(tolerance) : TOLERANCES.permittivity * (value - 1));
  return {
    permittivity: rough ? { how: "rough", value, uncertainty: ROUGH * value } : permittivity,
    lossTangent:
      fitLoss || (rough && !sign)
        ? { how: "fit" }
        : rough
          ? { how: "rough", value: tangent, uncertainty: tangent + 0.005 }
          : known(tangent, TOLERANCES.loss * tangent),
  };
}

/** Reads `THICKNESS:PERMITTIVITY`. */
export function parseLayer(text: string): Layer {
  const parts = text.split(":");
  if (parts.length !== 2)
    throw new InputError(`${quoted(text)} is not a layer; write it like 3mm:fit or fit:2.6-0.02j`);
  return { thickness: parseThickness(parts[0]), ...parsePermittivity(parts[1]) };
}

/** Reads `short`, `match`, `air` or `shim:5mm`. */
export function parseBacking(text: string): Backing {
  const word = text.trim().toLowerCase();
  if (word === "short" || word === "match" || word === "air") return { kind: word, shim: 0 };
  if (word.startsWith("shim:")) return { kind: "short", shim: parseLength(word.slice("shim:".length)) };
  throw new InputError(`${quoted(text)} is not a backing; use short, match, air or shim:5mm`);
}

export const isAir = ({ permittivity }: Layer): boolean => permittivity.how === "known" && permittivity.value === 1;

export function slabOf({ thickness, permittivity, lossTangent }: LayerValues): Slab {
  return { thickness, permittivity: complex(permittivity, -permittivity * lossTangent) };
}

export const airSlab = (thickness: number): Slab => ({ thickness, permittivity: complex(1) });
