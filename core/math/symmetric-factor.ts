// A = L·D·Lᵀ for a complex symmetric matrix, with no pivoting. A matrix is a packed triangle of real and imaginary parts.
import { rowStart } from "./packed.ts";

/** The function that it gives turns A into L·D in place, and returns L below its diagonal, with 1/D on it. */
// prettier-ignore
export function symmetricFactor(size: number): (matrix: Float64Array) => Float64Array {
  const lower = new Float64Array(2 * rowStart(size));
  return (matrix) => {
    for (let row = 0; row < size; ) {
      const together = row + 3 <= size;
      if (together) reduceThree(matrix, lower, row);
      for (const first = row, end = row + (together ? 3 : 1); row < end; row++) {
        const own = 2 * rowStart(row), last = own + 2 * row;
        for (let j = 0; j <= row; j++) {
          const other = 2 * rowStart(j), at = own + 2 * j;
          if (!together || j >= first) reduce(matrix, lower, own, other, 2 * j);
          if (j === row) break;
          lower[at] = matrix[at] * lower[other + 2 * j] - matrix[at + 1] * lower[other + 2 * j + 1];
          lower[at + 1] = matrix[at] * lower[other + 2 * j + 1] + matrix[at + 1] * lower[other + 2 * j];
        }
        const over = 1 / (matrix[last] ** 2 + matrix[last + 1] ** 2);
        lower[last] = matrix[last] * over;
        lower[last + 1] = -matrix[last + 1] * over;
      }
    }
    return lower;
  };
}

// prettier-ignore
function reduce(u: Float64Array, l: Float64Array, own: number, other: number, length: number): void {
  let re = 0, im = 0;
  for (let k = 0; k < length; k += 2) {
    const x = l[other + k], y = l[other + k + 1], p = u[own + k], q = u[own + k + 1];
    re += p * x - q * y; im += p * y + q * x;
  }
  u[own + length] -= re;
  u[own + length + 1] -= im;
}

/** `reduce` for three rows, by all the rows above them: each entry of L is then loaded once for the three. */
// prettier-ignore
function reduceThree(u: Float64Array, l: Float64Array, row: number): void {
  const a = 2 * rowStart(row), b = 2 * rowStart(row + 1), c = 2 * rowStart(row + 2);
  for (let length = 0, other = 0; length < 2 * row; length += 2, other += length) {
    let ar = 0, ai = 0, br = 0, bi = 0, cr = 0, ci = 0;
    for (let k = 0; k < length; k += 2) {
      const x = l[other + k], y = l[other + k + 1];
      let p = u[a + k], q = u[a + k + 1];
      ar += p * x - q * y; ai += p * y + q * x;
      p = u[b + k]; q = u[b + k + 1];
      br += p * x - q * y; bi += p * y + q * x;
      p = u[c + k]; q = u[c + k + 1];
      cr += p * x - q * y; ci += p * y + q * x;
    }
    u[a + length] -= ar; u[a + length + 1] -= ai;
    u[b + length] -= br; u[b + length + 1] -= bi;
    u[c + length] -= cr; u[c + length + 1] -= ci;
  }
}
