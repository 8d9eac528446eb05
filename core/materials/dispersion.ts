// What a fitted relaxation says: ε against frequency, and those of its parameters that the band determines.
import type { Complex } from "../math/complex.ts";
import { K_INTERVAL } from "../traces/uncertainty.ts";
import type { Branch, Fitter } from "./branches.ts";
import type { Solution } from "./hypotheses.ts";
import { relaxationOf, type RelaxationValues, VACUUM_PERMITTIVITY } from "./laws.ts";
import type { Unknowns } from "./unknowns.ts";

export type Parameter = keyof RelaxationValues;

/** A parameter that is not determined, or that the model does not have, is null. */
export interface Dispersion extends Record<Parameter, number | null> {
  layer: number;
  /** A relaxation is Debye's unless it is surely broader. Each has a conductivity beside it. */
  model: "debye" | "cole-cole" | "conductivity";
  /** Standard uncertainties. */
  uncertainty: Record<Parameter, number | null>;
  undetermined: Parameter[];
  /** In S/m: the top of the conductivity's 95 % interval, determined or not. */
  mostConductivity: number;
}

/** A value with its standard uncertainty. */
export interface Estimate {
  value: number;
  uncertainty: number;
}

export type Curves = Record<"permittivity" | "lossTangent", Estimate[]>;

export const PARAMETERS: readonly Parameter[] = [
  "staticPermittivity",
  "highFrequencyPermittivity",
  "relaxationTime",
  "broadening",
  "conductivity",
];

/** As a share of a mode. */
const STEP = 1e-4;
/** In ln τ: the profile's longest step, and how many it takes each way. */
const WALK = { step: 0.6, steps: 8 };
/** A parameter is not determined where its standard uncertainty is past this share of it. */
const UNDETERMINED = 0.2;
/** A band of less than this ratio shows a slope, which any form fits. It tells a relaxation from a conductivity only with the peak near. */
const NARROW = 2;

/** Each of a function's values, with the uncertainty that the unknowns bring to it (the GUM's law of propagation). */
export function propagate(
  { at, modes }: Pick<Branch, "at" | "modes">,
  valuesAt: (at: Float64Array) => number[],
): Estimate[] {
  const moved = modes.map((mode) => valuesAt(at.map((value, k) => value + STEP * mode[k])));
  return valuesAt(at).map((value, i) => ({
    value,
    uncertainty: Math.hypot(...moved.map((each) => each[i] - value)) / STEP,
  }));
}

function permittivityAt(unknowns: Unknowns, at: Float64Array, frequencies: readonly number[]): Complex[] {
  const { slabAt } = unknowns.valuesAt(at)[unknowns.hypothesis!.layer];
  return frequencies.map((hertz) => slabAt!(hertz).permittivity);
}

/** Of the layer that relaxes. */
export function curvesOf(unknowns: Unknowns, branch: Branch, frequencies: readonly number[]): Curves {
  const all = propagate(branch, (at) =>
    permittivityAt(unknowns, at, frequencies).flatMap(({ re, im }) => [re, -im / re]),
  );
  return { permittivity: all.filter((_, i) => i % 2 === 0), lossTangent: all.filter((_, i) => i % 2 === 1) };
}

/**
 * The 95 % intervals, by the profile likelihood over ln τ. A band that misses the relaxation lets τ slide far, and the
 * slopes at the best fit do not show how far ε∞ and εs go with it.
 */
function intervalsOf(fitter: Fitter, branch: Branch, valuesAt: (at: Float64Array) => number[]): [number, number][] {
  const k = fitter.unknowns.indexOf("logTime");
  const intervals = propagate(branch, valuesAt).map(({ value, uncertainty }): [number, number] => [
    value - K_INTERVAL * uncertainty,
    value + K_INTERVAL * uncertainty,
  ]);
  const step = Math.min(WALK.step, branch.spreads[k]);
  for (const side of [-1, 1]) {
    for (let [i, from] = [1, branch.at]; i <= WALK.steps; i++) {
      const held = fitter.heldAt(branch, k, branch.at[k] + side * i * step, from);
      const left = K_INTERVAL ** 2 - Math.max(0, held.cost - branch.cost);
      if (!(left > 0)) break;
      propagate(held, valuesAt).forEach(({ value, uncertainty }, n) => {
        const reach = Math.sqrt(left) * uncertainty;
        intervals[n] = [Math.min(intervals[n][0], value - reach), Math.max(intervals[n][1], value + reach)];
      });
      from = held.at;
    }
  }
  return intervals;
}

/** Where a conductivity alone fits as well, it is given as ωε₀ε″ at the bottom of the band, and nothing else is. */
export function dispersionOf(relaxation: Solution, simplest: Solution): Dispersion {
  const conducts = simplest.fitter.unknowns.hypothesis!.law === "conductivity";
  const {
    fitter,
    branches: [branch],
  } = conducts ? relaxation : simplest;
  const { unknowns } = fitter;
  const [{ layer }, [lowHz, topHz]] = [unknowns.hypothesis!, unknowns.band];
  const names: readonly Parameter[] = conducts ? ["conductivity"] : PARAMETERS;
  const valuesAt = (at: Float64Array): number[] => {
    if (conducts) return [-2 * Math.PI * lowHz * VACUUM_PERMITTIVITY * permittivityAt(unknowns, at, [lowHz])[0].im];
    const values = relaxationOf(unknowns.valuesAt(at)[layer], unknowns.shapeAt(at), unknowns.centreHz);
    return names.map((name) => values[name]);
  };
  const [values, intervals] = [valuesAt(branch.at), intervalsOf(fitter, branch, valuesAt)];
  const broad = !conducts && intervals[names.indexOf("broadening")][0] > 0;
  const [earliest, latest] = intervals[names.indexOf("relaxationTime")] ?? [];
  const peakNear = 2 * Math.PI * lowHz * latest < NARROW && 2 * Math.PI * topHz * earliest > 1 / NARROW;
  const spanned = topHz >= NARROW * lowHz || peakNear;
  const stated = new Map<Parameter, Estimate>();
  const undetermined: Parameter[] = [];
  names.forEach((name, i) => {
    if (name === "broadening" && !broad) return;
    const [value, [low, high]] = [values[i], intervals[i]];
    const uncertainty = Math.max(value - low, high - value) / K_INTERVAL;
    const tight = name === "broadening" || uncertainty < UNDETERMINED * value;
    if (tight && (spanned || conducts)) stated.set(name, { value, uncertainty });
    else undetermined.push(name);
  });
  const part = (key: keyof Estimate) =>
    Object.fromEntries(PARAMETERS.map((name) => [name, stated.get(name)?.[key] ?? null])) as Dispersion["uncertainty"];
  return {
    layer,
    model: conducts ? "conductivity" : broad ? "cole-cole" : "debye",
    ...part("value"),
    uncertainty: part("uncertainty"),
    undetermined,
    mostConductivity: intervals[names.indexOf("conductivity")][1],
  };
}
