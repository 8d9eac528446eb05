// Small real least squares: A·x = b with A = JᵀJ symmetric and positive definite.

/** Indexed `[row][column]`. Only the lower triangle is read. */
export type Matrix = Float64Array[];

export interface NormalEquations {
  matrix: Matrix;
  right: Float64Array;
}

export function emptyEquations(size: number): NormalEquations {
  return { matrix: Array.from({ length: size }, () => new Float64Array(size)), right: new Float64Array(size) };
}

/** Adds the observation `row`·x = `value`. */
export function observe({ matrix, right }: NormalEquations, row: ArrayLike<number>, value: number, weight = 1): void {
  for (let i = 0; i < right.length; i++) {
    const scaled = weight * row[i];
    const line = matrix[i];
    right[i] += scaled * value;
    for (let j = 0; j <= i; j++) line[j] += scaled * row[j];
  }
}

export function inner(a: ArrayLike<number>, b: ArrayLike<number>, length = a.length): number {
  let total = 0;
  for (let i = 0; i < length; i++) total += a[i] * b[i];
  return total;
}

/** The lower triangle L with L·Lᵀ = A + diag(`ridge`). It holds NaN where that is not positive definite. */
export function cholesky(matrix: Matrix, ridge: ArrayLike<number> = []): Matrix {
  const lower = matrix.map(() => new Float64Array(matrix.length));
  for (let i = 0; i < lower.length; i++) {
    for (let j = 0; j <= i; j++) {
      const rest = matrix[i][j] - inner(lower[i], lower[j], j);
      lower[i][j] = i === j ? Math.sqrt(rest + (ridge[i] ?? 0)) : rest / lower[j][j];
    }
  }
  return lower;
}

/** The factor with the diagonal raised by this share, as a damped step needs. */
export function dampedFactor({ matrix }: NormalEquations, damping: number): Matrix {
  return cholesky(
    matrix,
    matrix.map((row, i) => damping * row[i]),
  );
}

/** L⁻¹·b. Its squared length is bᵀ·A⁻¹·b. */
export function solveLower(lower: Matrix, right: ArrayLike<number>): Float64Array {
  const x = new Float64Array(lower.length);
  for (let i = 0; i < x.length; i++) x[i] = (right[i] - inner(lower[i], x, i)) / lower[i][i];
  return x;
}

/** L⁻ᵀ·b. For each unit vector b in turn, these are independent one-σ errors of the solution. */
export function solveUpper(lower: Matrix, right: ArrayLike<number>): Float64Array {
  const x = Float64Array.from(right);
  for (let i = x.length - 1; i >= 0; i--) {
    x[i] /= lower[i][i];
    for (let j = 0; j < i; j++) x[j] -= lower[i][j] * x[i];
  }
  return x;
}

export function solveFactored(lower: Matrix, right: ArrayLike<number>): Float64Array {
  return solveUpper(lower, solveLower(lower, right));
}

/** The variance of `row`·x, given the factor of the normal equations. */
export function varianceOf(lower: Matrix, row: ArrayLike<number>): number {
  const whitened = solveLower(lower, row);
  return inner(whitened, whitened);
}

export function unitVector(size: number, index: number): Float64Array {
  const vector = new Float64Array(size);
  vector[index] = 1;
  return vector;
}
