// An adapter that is neither matched nor symmetric, and a load behind it. The wave bounces until it has settled.
import { add, mul, polar } from "../core/math/complex.ts";
import { networkOf, parameterAt } from "../core/network/network.ts";
import { traceOf, valueAt } from "../core/network/trace.ts";

export function adapter(frequencies, { through = 0.7, back = through } = {}) {
  // Each is a magnitude, and a delay in seconds.
  const terms = { 11: [0.15, 1e-10], 21: [through, 4e-10], 12: [back, 4e-10], 22: [0.25, 2.3e-10] };
  return networkOf(2, frequencies, (point, to, from) => {
    const [magnitude, delay] = terms[`${to}${from}`];
    return polar(magnitude, -2 * Math.PI * frequencies[point] * delay);
  });
}

export function behind(network, load) {
  return traceOf(network.frequencies, (_, point) => {
    const s = (to, from) => parameterAt(network, point, to, from);
    let [returned, wave] = [s(1, 1), mul(s(2, 1), valueAt(load, point))];
    for (let bounce = 0; bounce < 40; bounce++)
      [returned, wave] = [add(returned, mul(s(1, 2), wave)), mul(mul(wave, s(2, 2)), valueAt(load, point))];
    return returned;
  });
}
