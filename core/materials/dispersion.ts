// The results of a fitted relaxation: ε against frequency, and the parameters that the band determines.
import type { Complex } from "../math/complex.ts";
import { K_INTERVAL } from "../traces/uncertainty.ts";
import { type Branch, type Fitter, propagate, type UncertainValue } from "./branches.ts";
import type { FittedHypothesis } from "./hypotheses.ts";
import { relaxationOf, type RelaxationValues, VACUUM_PERMITTIVITY } from "./laws.ts";
import type { Unknowns } from "./unknowns.ts";

export type RelaxationParameter = keyof RelaxationValues;

/** A parameter that is not determined, or that the model does not have, is null. */
export interface Dispersion extends Record<RelaxationParameter, number | null> {
  layer: number;
  /** `cole-cole` only where α is significantly above 0. Both relaxations include a conductivity term. */
  model: "debye" | "cole-cole" | "conductivity";
  /** Standard uncertainties. */
  uncertainty: Record<RelaxationParameter, number | null>;
  undetermined: RelaxationParameter[];
  /** In S/m: the top of the conductivity's 95 % interval, determined or not. */
  mostConductivity: number;
}

export type PermittivityCurves = Record<"permittivity" | "lossTangent", UncertainValue[]>;

export const RELAXATION_PARAMETERS: readonly RelaxationParameter[] = [
  "staticPermittivity",
  "highFrequencyPermittivity",
  "relaxationTime",
  "broadening",
  "conductivity",
];

/** The profile over ln τ: its longest step, and the number of steps in each direction. */
const PROFILE = { step: 0.6, steps: 8 };
/** A parameter is not determined if its relative standard uncertainty is above this. */
const UNDETERMINED = 0.2;
/**
 * A band whose ends are in less than this ratio shows only a slope, which any law fits. It distinguishes a relaxation
 * from a conductivity only if the peak of ε″ is within this ratio of the whole band.
 */
const NARROW = 2;

function permittivityAt(unknowns: Unknowns, at: Float64Array, frequencies: readonly number[]): Complex[] {
  const { slabAt } = unknowns.valuesAt(at)[unknowns.hypothesis!.layer];
  return frequencies.map((hertz) => slabAt!(hertz).permittivity);
}

/** ε′ and tan δ of the dispersive layer at these frequencies. */
export function curvesOf(unknowns: Unknowns, branch: Branch, frequencies: readonly number[]): PermittivityCurves {
  const all = propagate(branch, (at) =>
    permittivityAt(unknowns, at, frequencies).flatMap(({ re, im }) => [re, -im / re]),
  );
  return { permittivity: all.filter((_, i) => i % 2 === 0), lossTangent: all.filter((_, i) => i % 2 === 1) };
}

/**
 * The 95 % intervals, by the profile likelihood over ln τ. If the band misses the relaxation, τ is poorly constrained,
 * and linear propagation at the best fit understates the range of ε∞ and εs.
 */
function intervalsOf(fitter: Fitter, branch: Branch, valuesAt: (at: Float64Array) => number[]): [number, number][] {
  const k = fitter.unknowns.indexOf("logTime");
  const intervals = propagate(branch, valuesAt).map(({ value, uncertainty }): [number, number] => [
    value - K_INTERVAL * uncertainty,
    value + K_INTERVAL * uncertainty,
  ]);
  const step = Math.min(PROFILE.step, branch.uncertainties[k]);
  for (const side of [-1, 1]) {
    for (let [i, from] = [1, branch.at]; i <= PROFILE.steps; i++) {
      const held = fitter.heldAt(branch, k, branch.at[k] + side * i * step, from);
      const left = K_INTERVAL ** 2 - Math.max(0, held.cost - branch.cost);
      if (!(left > 0)) break;
      propagate(held, valuesAt).forEach(({ value, uncertainty }, n) => {
        const halfWidth = Math.sqrt(left) * uncertainty;
        intervals[n] = [Math.min(intervals[n][0], value - halfWidth), Math.max(intervals[n][1], value + halfWidth)];
      });
      from = held.at;
    }
  }
  return intervals;
}

/** If a conductivity alone fits as well, only the effective conductivity is given: ωε₀ε″ at the bottom of the band. */
export function dispersionOf(relaxation: FittedHypothesis, simplest: FittedHypothesis): Dispersion {
  const conducts = simplest.fitter.unknowns.hypothesis!.law === "conductivity";
  const {
    fitter,
    branches: [branch],
  } = conducts ? relaxation : simplest;
  const { unknowns } = fitter;
  const [{ layer }, [lowHz, topHz]] = [unknowns.hypothesis!, unknowns.band];
  const names: readonly RelaxationParameter[] = conducts ? ["conductivity"] : RELAXATION_PARAMETERS;
  const valuesAt = (at: Float64Array): number[] => {
    if (conducts) return [-2 * Math.PI * lowHz * VACUUM_PERMITTIVITY * permittivityAt(unknowns, at, [lowHz])[0].im];
    const values = relaxationOf(unknowns.valuesAt(at)[layer], unknowns.shapeAt(at), unknowns.centreHz);
    return names.map((name) => values[name]);
  };
  const [values, intervals] = [valuesAt(branch.at), intervalsOf(fitter, branch, valuesAt)];
  const broad = !conducts && intervals[names.indexOf("broadening")][0] > 0;
  const [earliest, latest] = intervals[names.indexOf("relaxationTime")] ?? [];
  const peakNear = 2 * Math.PI * lowHz * latest < NARROW && 2 * Math.PI * topHz * earliest > 1 / NARROW;
  const resolvable = topHz >= NARROW * lowHz || peakNear;
  const stated = new Map<RelaxationParameter, UncertainValue>();
  const undetermined: RelaxationParameter[] = [];
  names.forEach((name, i) => {
    if (name === "broadening" && !broad) return;
    const [value, [low, high]] = [values[i], intervals[i]];
    const uncertainty = Math.max(value - low, high - value) / K_INTERVAL;
    const isPrecise = name === "broadening" || uncertainty < UNDETERMINED * value;
    if (isPrecise && (resolvable || conducts)) stated.set(name, { value, uncertainty });
    else undetermined.push(name);
  });
  const part = (key: keyof UncertainValue) =>
    Object.fromEntries(
      RELAXATION_PARAMETERS.map((name) => [name, stated.get(name)?.[key] ?? null]),
    ) as Dispersion["uncertainty"];
  return {
    layer,
    model: conducts ? "conductivity" : broad ? "cole-cole" : "debye",
    ...part("value"),
    uncertainty: part("uncertainty"),
    undetermined,
    mostConductivity: intervals[names.indexOf("conductivity")][1],
  };
}
