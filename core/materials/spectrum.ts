// One layer's permittivity from each frequency alone, with all else as it was fitted.
import { abs, add, complex, type Complex, distance, div, mul, scale, sub } from "../math/complex.ts";
import { valueAt } from "../network/trace.ts";
import type { Branch, Fitter } from "./branches.ts";
import { errorsAt } from "./errors.ts";

/** NaN where a point says too little. Uncertainties are standard, and count the point's Γ and the other values' errors. */
export interface PermittivitySpectrum {
  layer: number;
  frequencies: number[];
  permittivity: number[];
  /** ε″. */
  loss: number[];
  lossTangent: number[];
  /** Of ε′. */
  uncertainty: number[];
  lossUncertainty: number[];
  lossTangentUncertainty: number[];
}

const MOST_POINTS = 201;
/** The finite-difference step, as a fraction of ε or of an error mode. */
const STEP = 1e-5;
/** A point gives no value if its relative standard uncertainty is above this. */
const MOST_UNCERTAINTY = 0.25;
/**
 * The relative nonlinearity of Γ(ε) that is tolerated. Beyond it the linear interval is wrong, and another root is
 * near.
 */
const MOST_NONLINEARITY = 0.5;
const MOST_PASSES = 8;

/** Solves one frequency by Newton's method, from the band's fit there. `errors` are given in Γ, and returned in ε. */
function solvePoint(
  residualAt: (permittivity: Complex) => Complex,
  start: Complex,
  errors: readonly Complex[],
): { value: Complex; errors: Complex[] } | undefined {
  const [gammaUncertainty, step] = [Math.hypot(...errors.map(abs)) / Math.SQRT2, STEP * abs(start)];
  const first = residualAt(start);
  for (let [pass, value, residual] = [0, start, first]; pass < MOST_PASSES; pass++, residual = residualAt(value)) {
    const sensitivity = scale(sub(residual, residualAt(add(value, complex(step)))), 1 / step);
    const [change, uncertainty] = [div(residual, sensitivity), gammaUncertainty / abs(sensitivity)];
    if (!(uncertainty < MOST_UNCERTAINTY * abs(start) && abs(change) < abs(start))) return undefined;
    value = add(value, change);
    if (abs(change) > 0.05 * uncertainty) continue;
    const isLinear = (off: Complex, residualThere: Complex): boolean =>
      abs(add(residualThere, mul(sensitivity, off))) <
      MOST_NONLINEARITY * (abs(mul(sensitivity, off)) + 0.2 * gammaUncertainty);
    const edge = complex(2 * uncertainty);
    const sound =
      isLinear(edge, residualAt(add(value, edge))) &&
      (distance(start, value) < edge.re || isLinear(sub(start, value), first));
    return sound ? { value, errors: errors.map((error) => div(error, sensitivity)) } : undefined;
  }
  return undefined;
}

/** The layer's spectrum from each sweep. */
export function spectraOf(fitter: Fitter, branch: Branch, layer: number): PermittivitySpectrum[] {
  const [{ unknowns, inflation }, { at, modes, offsets }] = [fitter, branch];
  const values = unknowns.valuesAt(at);
  // The layers moved along each error mode, with this layer's permittivity left as it is.
  const others = modes
    .map((mode) => unknowns.valuesAt(at.map((value, k) => value + STEP * mode[k])))
    .map((moved) => {
      const [{ thickness }, { slabAt }] = [moved[layer], values[layer]];
      return moved.with(layer, {
        ...values[layer],
        thickness,
        slabAt: slabAt && ((hertz) => ({ ...slabAt(hertz), thickness })),
      });
    });

  return fitter.sweeps.map((sweep, s) => {
    const measured = sweep.errors.points;
    const points = [...measured.re.keys()].filter((point) => point % Math.ceil(sweep.count / MOST_POINTS) === 0);
    const [slabsAt, ...movedAt] = [values, ...others].map((each) => sweep.slabsOf(each));
    const solved = points.map((point) => {
      const slabs = slabsAt(point);
      const model = sweep.rough(slabs, point);
      const errors = [
        ...errorsAt(sweep.errors, point).map((error) => scale(error, inflation)),
        ...movedAt.map((each) => scale(sub(sweep.rough(each(point), point), model), 1 / STEP)),
      ];
      const sought = sub(valueAt(measured, point), offsets[s][point]);
      const residualAt = (permittivity: Complex): Complex =>
        sub(sought, sweep.rough(slabs.with(layer, { ...slabs[layer], permittivity }), point));
      return solvePoint(residualAt, slabs[layer].permittivity, errors);
    });
    const column = (of: (value: Complex) => number): number[] => solved.map((each) => (each ? of(each.value) : NaN));
    const uncertaintyOf = (of: (error: Complex, value: Complex) => number): number[] =>
      solved.map((each) => (each ? Math.hypot(...each.errors.map((error) => of(error, each.value))) : NaN));
    return {
      layer,
      frequencies: points.map((point) => measured.frequencies[point]),
      permittivity: column(({ re }) => re),
      loss: column(({ im }) => -im),
      lossTangent: column(({ re, im }) => -im / re),
      uncertainty: uncertaintyOf(({ re }) => re),
      lossUncertainty: uncertaintyOf(({ im }) => im),
      lossTangentUncertainty: uncertaintyOf((error, { re, im }) => (error.re * im - error.im * re) / re ** 2),
    };
  });
}

/** From the lowest to the highest frequency at which a point gives a value, if any does. */
export function bandRead(spectra: readonly PermittivitySpectrum[]): [number, number] | undefined {
  const read = spectra.flatMap(({ frequencies, permittivity }) =>
    frequencies.filter((_, i) => !Number.isNaN(permittivity[i])),
  );
  return read.length > 0 ? [Math.min(...read), Math.max(...read)] : undefined;
}

/** `bandRead`, if it stops short of an end of the band. The fitted law says nothing reliable about that end. */
export function partRead(spectra: readonly PermittivitySpectrum[]): [number, number] | undefined {
  const [read, all] = [bandRead(spectra), spectra.flatMap(({ frequencies }) => frequencies)];
  return read && (read[0] > Math.min(...all) || read[1] < Math.max(...all)) ? read : undefined;
}
