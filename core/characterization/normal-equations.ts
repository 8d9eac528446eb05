/** A small real least-squares problem, gathered row by row and solved by Cholesky's method. */
export class NormalEquations {
  /** The weighted sum of the squared right-hand sides. */
  cost = 0;
  private readonly matrix: number[];
  private readonly right: number[];
  private readonly factor: number[];

  constructor(private readonly size: number) {
    this.matrix = new Array<number>(size * size).fill(0);
    this.factor = this.matrix.slice();
    this.right = new Array<number>(size).fill(0);
  }

  clear(): void {
    this.cost = 0;
    this.matrix.fill(0);
    this.right.fill(0);
  }

  add(row: readonly number[], value: number, weight: number): void {
    const { size, matrix, right } = this;
    const square = weight * weight;
    for (let i = 0; i < size; i++) {
      right[i] += square * row[i] * value;
      for (let j = 0; j <= i; j++) matrix[i * size + j] += square * row[i] * row[j];
    }
    this.cost += square * value * value;
  }

  /** A row that holds one unknown alone. */
  addPrior(unknown: number, value: number, weight: number): void {
    this.matrix[unknown * (this.size + 1)] += weight * weight;
    this.right[unknown] += weight * weight * value;
    this.cost += (weight * value) ** 2;
  }

  /** `damping` is the share by which the diagonal is raised. NaN where the equations are singular. */
  solve(damping: number, right: readonly number[] = this.right): number[] {
    const { size, matrix, factor } = this;
    const x = right.slice();
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        let rest = matrix[i * size + j] * (i === j ? 1 + damping : 1);
        for (let k = 0; k < j; k++) rest -= factor[i * size + k] * factor[j * size + k];
        factor[i * size + j] = i === j ? Math.sqrt(rest) : rest / factor[j * size + j];
      }
      for (let k = 0; k < i; k++) x[i] -= factor[i * size + k] * x[k];
      x[i] /= factor[i * size + i];
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) x[i] -= factor[k * size + i] * x[k];
      x[i] /= factor[i * size + i];
    }
    return x;
  }
}
