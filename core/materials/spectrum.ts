// One layer's permittivity from each frequency alone, with all else as it was fitted.
import { abs, add, complex, type Complex, div, scale, sub } from "../math/complex.ts";
import { type Trace, valueAt } from "../network/trace.ts";
import type { ModelledSweep } from "./problem.ts";
import type { LayerValues } from "./stack.ts";

/** NaN where a point says too little. */
export interface PermittivitySpectrum {
  layer: number;
  frequencies: number[];
  permittivity: number[];
  lossTangent: number[];
  /** The standard uncertainty that each point's Γ brings to ε′ and to ε″. */
  uncertainty: number[];
}

const MOST_POINTS = 201;
const STEP = 1e-5;
/** As a share of ε. */
const TOO_UNSURE = 0.25;

/** Newton's method starts from the fit over the band, so it stays on that branch. */
export function spectrumOf(
  sweep: ModelledSweep,
  values: readonly LayerValues[],
  offsets: Complex[],
  layer: number,
): PermittivitySpectrum {
  const slabs = sweep.slabsOf(values);
  const fitted = slabs[layer].permittivity;
  const measured: Trace = sweep.errors.points;
  const points = [...measured.re.keys()].filter((point) => point % Math.ceil(sweep.count / MOST_POINTS) === 0);
  const solved = points.map((point) => {
    const missAt = (permittivity: Complex): Complex =>
      sub(
        valueAt(measured, point),
        add(sweep.rough(slabs.with(layer, { ...slabs[layer], permittivity }), point), offsets[point]),
      );
    let permittivity = fitted;
    for (let pass = 0; pass < 8 && abs(sub(permittivity, fitted)) < abs(fitted); pass++) {
      const miss = missAt(permittivity);
      const slope = scale(sub(miss, missAt(add(permittivity, complex(STEP)))), 1 / STEP);
      const [step, uncertainty] = [div(miss, slope), sweep.sizes[point] / abs(slope)];
      if (!(uncertainty < TOO_UNSURE * abs(fitted))) break;
      permittivity = add(permittivity, step);
      if (abs(step) < 0.1 * uncertainty) return { ...permittivity, uncertainty };
    }
    return { re: NaN, im: NaN, uncertainty: NaN };
  });
  return {
    layer,
    frequencies: points.map((point) => measured.frequencies[point]),
    permittivity: solved.map(({ re }) => re),
    lossTangent: solved.map(({ re, im }) => -im / re),
    uncertainty: solved.map(({ uncertainty }) => uncertainty),
  };
}
