// Least squares by a polynomial in x and y, over a grid with gaps. The basis is orthonormal over the whole grid, so the normal
// matrix is the identity less the gaps' terms. Conjugate gradients solve that in one step with no gaps, and cheaply with few.
import { inner } from "../math/normal-equations.ts";

const MOST_ITERATIONS = 40;

function addScaled(into: Float64Array, scale: number, values: Float64Array, offset = 0): void {
  for (let i = 0; i < values.length; i++) into[offset + i] += scale * values[i];
}

/** The discrete orthonormal polynomials over `count` evenly spaced positions, from degree 0 upwards. */
function polynomials(count: number, terms: number): Float64Array[] {
  const basis: Float64Array[] = [];
  while (basis.length < terms) {
    const next = basis.at(-1)?.map((value, i) => value * (i - (count - 1) / 2)) ?? new Float64Array(count).fill(1);
    for (const earlier of basis) addScaled(next, -inner(earlier, next), earlier);
    const length = Math.sqrt(inner(next, next));
    basis.push(next.map((value) => value / length));
  }
  return basis;
}

interface PolynomialAxis {
  count: number;
  /** The degree, plus 1. */
  terms: number;
}

/**
 * The returned function subtracts the fit from `values` in place; they must be finite. `gaps` lists the pixels that the
 * fit ignores.
 */
export function surfaceRemover(
  x: PolynomialAxis,
  y: PolynomialAxis,
): (values: Float64Array, gaps: Uint32Array) => void {
  const [alongX, alongY] = [x, y].map(({ count, terms }) => polynomials(count, terms));
  const [columns, rows] = [x.count, y.count];

  /**
   * Projects onto the basis. `lineOf` gives each row's inner product with one polynomial in x, and this does the same
   * in y.
   */
  function coefficientsOf(lineOf: (polynomial: Float64Array, i: number) => Float64Array): Float64Array {
    const coefficients = new Float64Array(x.terms * y.terms);
    alongX.forEach((polynomial, i) => {
      const line = lineOf(polynomial, i);
      alongY.forEach((other, j) => (coefficients[i * y.terms + j] = inner(other, line)));
    });
    return coefficients;
  }

  function lineFrom(coefficients: Float64Array, i: number): Float64Array {
    const line = new Float64Array(rows);
    alongY.forEach((polynomial, j) => addScaled(line, coefficients[i * y.terms + j], polynomial));
    return line;
  }

  return (values, gaps) => {
    const [gapRows, gapColumns] = [gaps.map((pixel) => pixel / columns), gaps.map((pixel) => pixel % columns)];
    const projectGaps = (atGaps: Float64Array): Float64Array =>
      coefficientsOf((polynomial) => {
        const line = new Float64Array(rows);
        for (let gap = 0; gap < gaps.length; gap++) line[gapRows[gap]] += polynomial[gapColumns[gap]] * atGaps[gap];
        return line;
      });
    const timesNormalMatrix = (coefficients: Float64Array): Float64Array => {
      const atGaps = new Float64Array(gaps.length);
      alongX.forEach((polynomial, i) => {
        const line = lineFrom(coefficients, i);
        for (let gap = 0; gap < gaps.length; gap++) atGaps[gap] += polynomial[gapColumns[gap]] * line[gapRows[gap]];
      });
      return projectGaps(atGaps).map((share, i) => coefficients[i] - share);
    };

    const gradient = coefficientsOf((polynomial) =>
      new Float64Array(rows).map((_, row) => inner(polynomial, values.subarray(row * columns))),
    );
    addScaled(gradient, -1, projectGaps(new Float64Array(gaps).map((pixel) => values[pixel])));
    const fit = new Float64Array(gradient.length);
    let [direction, normSquared] = [gradient.slice(), inner(gradient, gradient)];
    const enough = 1e-13 * normSquared;
    for (let iteration = 0; iteration < MOST_ITERATIONS && normSquared > enough; iteration++) {
      const product = timesNormalMatrix(direction);
      const length = normSquared / inner(direction, product);
      addScaled(fit, length, direction);
      addScaled(gradient, -length, product);
      const nextNormSquared = inner(gradient, gradient);
      [direction, normSquared] = [
        direction.map((each, i) => gradient[i] + (nextNormSquared / normSquared) * each),
        nextNormSquared,
      ];
    }
    alongX.forEach((polynomial, i) =>
      lineFrom(fit, i).forEach((factor, row) => addScaled(values, -factor, polynomial, row * columns)),
    );
  };
}
