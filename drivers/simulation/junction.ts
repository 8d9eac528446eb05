// Joins networks port to port by solving for every wave, so that the simulator shares no algebra with the estimator.
import { add, ONE, sub, ZERO } from "../../core/math/complex.ts";
import { type ComplexMatrix, dot, matrix, solveLeastSquares } from "../../core/math/complex-matrix.ts";

/** Port `aPort` of `a` meets port `bPort` of `b` (both from 0). The result has a's other ports, then b's, in order. */
export function join(a: ComplexMatrix, aPort: number, b: ComplexMatrix, bPort: number): ComplexMatrix {
  const size = a.length + b.length;
  const both = matrix(size, size, (row, column) => {
    if (row < a.length) return column < a.length ? a[row][column] : ZERO;
    return column < a.length ? ZERO : b[row - a.length][column - a.length];
  });
  const inner = [aPort, a.length + bPort];
  const outer = both.map((_, port) => port).filter((port) => !inner.includes(port));

  // What enters one joined port is what leaves the other: (X − Sii)·ai = Sio·ao, with X the exchange matrix.
  const entering = solveLeastSquares(
    matrix(2, 2, (i, j) => sub(i === j ? ZERO : ONE, both[inner[i]][inner[j]])),
    matrix(2, outer.length, (i, j) => both[inner[i]][outer[j]]),
  );
  if (!entering) throw new RangeError("the joined networks oscillate");
  return matrix(outer.length, outer.length, (i, j) =>
    add(
      both[outer[i]][outer[j]],
      dot(
        inner.map((port) => both[outer[i]][port]),
        [entering[0][j], entering[1][j]],
      ),
    ),
  );
}

/** Puts a two-port in line at `port` (from 0), its second port facing in. The ports keep their order. */
export function extend(network: ComplexMatrix, port: number, twoPort: ComplexMatrix): ComplexMatrix {
  const joined = join(network, port, twoPort, 1);
  const from = (i: number): number => (i === port ? network.length - 1 : i < port ? i : i - 1);
  return matrix(network.length, network.length, (i, j) => joined[from(i)][from(j)]);
}
