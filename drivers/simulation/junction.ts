// Joins networks port to port by solving for the waves at the joint, so that the simulator shares no algebra with the estimator.
import { add, type Complex, div, mul, ONE, sub } from "../../core/math/complex.ts";
import { type ComplexMatrix, matrix } from "../../core/math/complex-matrix.ts";

/** For a unit wave into each port of `network`: the wave that leaves it at `port` (from 0), which reflects by `gamma`. */
function leaving(network: ComplexMatrix, port: number, gamma: Complex): Complex[] {
  const echoes = sub(ONE, mul(network[port][port], gamma));
  return network[port].map((wave) => div(wave, echoes));
}

/** Ends `port` (from 0) in a load. The other ports keep their order. */
export function terminate(network: ComplexMatrix, port: number, gamma: Complex): ComplexMatrix {
  const waves = leaving(network, port, gamma);
  const kept = (i: number): number => (i < port ? i : i + 1);
  return matrix(network.length - 1, network.length - 1, (i, j) =>
    add(network[kept(i)][kept(j)], mul(network[kept(i)][port], mul(gamma, waves[kept(j)]))),
  );
}

/** Puts a two-port in line at `port` (from 0), its second port facing in. The ports keep their order. */
export function extend(network: ComplexMatrix, port: number, twoPort: ComplexMatrix): ComplexMatrix {
  const [[outer, outward], [inward, inner]] = twoPort;
  const out = leaving(network, port, inner).map((wave, j) => (j === port ? mul(wave, inward) : wave));
  const back = out.map((wave, j) => (j === port ? add(inward, mul(inner, wave)) : mul(inner, wave)));
  return matrix(network.length, network.length, (i, j) => {
    if (i === port) return j === port ? add(outer, mul(outward, out[j])) : mul(outward, out[j]);
    return j === port ? mul(network[i][port], back[j]) : add(network[i][j], mul(network[i][port], back[j]));
  });
}
