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
/** As shares of ε, and of a mode. */
const STEP = 1e-5;
/** As a share of ε. */
const TOO_UNSURE = 0.25;
/** The share by which Γ may depart from a straight line in ε. Beyond it an interval is wrong, and another root is near. */
const MOST_BEND = 0.5;
const MOST_PASSES = 8;

/** Newton's method from the band's own value at that frequency. `errors` are in Γ, and come back in ε. */
function solvePoint(
  missAt: (permittivity: Complex) => Complex,
  start: Complex,
  errors: readonly Complex[],
): { value: Complex; errors: Complex[] } | undefined {
  const [size, step] = [Math.hypot(...errors.map(abs)) / Math.SQRT2, STEP * abs(start)];
  const first = missAt(start);
  for (let [pass, value, miss] = [0, start, first]; pass < MOST_PASSES; pass++, miss = missAt(value)) {
    const slope = scale(sub(miss, missAt(add(value, complex(step)))), 1 / step);
    const [change, uncertainty] = [div(miss, slope), size / abs(slope)];
    if (!(uncertainty < TOO_UNSURE * abs(start) && abs(change) < abs(start))) return undefined;
    value = add(value, change);
    if (abs(change) > 0.05 * uncertainty) continue;
    const isStraight = (off: Complex, missThere: Complex): boolean =>
      abs(add(missThere, mul(slope, off))) < MOST_BEND * (abs(mul(slope, off)) + 0.2 * size);
    const edge = complex(2 * uncertainty);
    const sound =
      isStraight(edge, missAt(add(value, edge))) &&
      (distance(start, value) < edge.re || isStraight(sub(start, value), first));
    return sound ? { value, errors: errors.map((error) => div(error, slope)) } : undefined;
  }
  return undefined;
}

/** One for each sweep. */
export function spectraOf(fitter: Fitter, branch: Branch, layer: number): PermittivitySpectrum[] {
  const [{ unknowns, widening }, { at, modes, offsets }] = [fitter, branch];
  const values = unknowns.valuesAt(at);
  // The errors of all but this layer's own permittivity.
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
        ...errorsAt(sweep.errors, point).map((error) => scale(error, widening)),
        ...movedAt.map((each) => scale(sub(sweep.rough(each(point), point), model), 1 / STEP)),
      ];
      const sought = sub(valueAt(measured, point), offsets[s][point]);
      const missAt = (permittivity: Complex): Complex =>
        sub(sought, sweep.rough(slabs.with(layer, { ...slabs[layer], permittivity }), point));
      return solvePoint(missAt, slabs[layer].permittivity, errors);
    });
    const column = (of: (value: Complex) => number): number[] => solved.map((each) => (each ? of(each.value) : NaN));
    const spread = (of: (error: Complex, value: Complex) => number): number[] =>
      solved.map((each) => (each ? Math.hypot(...each.errors.map((error) => of(error, each.value))) : NaN));
    return {
      layer,
      frequencies: points.map((point) => measured.frequencies[point]),
      permittivity: column(({ re }) => re),
      loss: column(({ im }) => -im),
      lossTangent: column(({ re, im }) => -im / re),
      uncertainty: spread(({ re }) => re),
      lossUncertainty: spread(({ im }) => im),
      lossTangentUncertainty: spread((error, { re, im }) => (error.re * im - error.im * re) / re ** 2),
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

/** The same, where that leaves out an end of the band. A law is no evidence of what happens there. */
export function partRead(spectra: readonly PermittivitySpectrum[]): [number, number] | undefined {
  const [read, all] = [bandRead(spectra), spectra.flatMap(({ frequencies }) => frequencies)];
  return read && (read[0] > Math.min(...all) || read[1] < Math.max(...all)) ? read : undefined;
}
