import { complex } from "../../core/math/complex.ts";
import { type Network, networkOf } from "../../core/network/network.ts";

export const PARAMETERS = ["S11", "S12", "S21", "S22"];

/**
 * `traces` are in the order of PARAMETERS, with real and imaginary parts interleaved. Every `stride`th point is used.
 */
export function twoPortOf(frequencies: Float64Array, traces: readonly number[][], stride = 1): Network {
  return networkOf(2, frequencies, (point, to, from) => {
    const trace = traces[2 * (to - 1) + from - 1];
    return complex(trace[2 * stride * point], trace[2 * stride * point + 1]);
  });
}
