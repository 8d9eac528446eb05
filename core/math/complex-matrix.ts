import { absSquared, add, type Complex, conj, mul, ONE, scale, sub, ZERO } from "./complex.ts";

/** Indexed `[row][column]`. */
export type ComplexMatrix = Complex[][];

export function matrix(rows: number, columns: number, entry: (row: number, column: number) => Complex): ComplexMatrix {
  const made: ComplexMatrix = [];
  for (let row = 0; row < rows; row++) {
    made.push([]);
    for (let column = 0; column < columns; column++) made[row].push(entry(row, column));
  }
  return made;
}

export function identity(size: number): ComplexMatrix {
  return matrix(size, size, (row, column) => (row === column ? ONE : ZERO));
}

export function dot(a: readonly Complex[], b: readonly Complex[]): Complex {
  return a.reduce((sum, value, i) => add(sum, mul(value, b[i])), ZERO);
}

/**
 * The X that minimises |A·X − B|, by modified Gram-Schmidt on [A | B]; for a square A, the solution.
 * Undefined where A's columns are dependent.
 */
export function solveLeastSquares(a: ComplexMatrix, b: ComplexMatrix): ComplexMatrix | undefined {
  const unknowns = a[0].length;
  const columns = [a, b].flatMap((m) => m[0].map((_, column) => m.map((row) => row[column])));
  const norm = (column: Complex[]): number => Math.sqrt(column.reduce((sum, value) => sum + absSquared(value), 0));
  const norms = columns.map(norm);
  const r = matrix(unknowns, columns.length, () => ZERO);

  for (let i = 0; i < unknowns; i++) {
    const size = norm(columns[i]);
    if (!(size > 1e-13 * norms[i])) return undefined;
    const unit = columns[i].map((value) => scale(value, 1 / size));
    const adjoint = unit.map(conj);
    for (let j = i; j < columns.length; j++) {
      r[i][j] = dot(adjoint, columns[j]);
      columns[j] = columns[j].map((value, row) => sub(value, mul(unit[row], r[i][j])));
    }
  }

  const x = matrix(unknowns, b[0].length, () => ZERO);
  for (let i = unknowns - 1; i >= 0; i--) {
    x[i] = x[i].map((_, column) => {
      let rest = r[i][unknowns + column];
      for (let j = i + 1; j < unknowns; j++) rest = sub(rest, mul(r[i][j], x[j][column]));
      return scale(rest, 1 / r[i][i].re);
    });
  }
  return x;
}
