// A = L·D·Lᵀ for a complex symmetric matrix, with no pivoting. A matrix is a packed triangle of real and imaginary parts.
import { rowStart } from "./packed.ts";

const TOGETHER = 2;

/** Turns A into L·D in place. `lower` gets L below its diagonal, and 1/D on it. */
export function factorSymmetric(matrix: Float64Array, lower: Float64Array, size: number): void {
  for (let row = 0; row < size;) {
    const [first, end] = row + TOGETHER <= size ? [row, row + TOGETHER] : [0, row + 1];
    reduceTogether(matrix, lower, first);
    for (; row < end; row++) finishRow(matrix, lower, row, first);
  }
}

/** Its entries before `first` have been reduced. */
// prettier-ignore
function finishRow(u: Float64Array, l: Float64Array, row: number, first: number): void {
  const own = 2 * rowStart(row), last = own + 2 * row;
  for (let j = 0, at = own, other = 0; j < row; j++, at += 2, other += 2 * j) {
    if (j >= first) reduce(u, l, own, other, 2 * j);
    const x = l[other + 2 * j], y = l[other + 2 * j + 1];
    l[at] = u[at] * x - u[at + 1] * y;
    l[at + 1] = u[at] * y + u[at + 1] * x;
  }
  reduce(u, l, own, own, 2 * row);
  const over = 1 / (u[last] * u[last] + u[last + 1] * u[last + 1]);
  l[last] = u[last] * over;
  l[last + 1] = -u[last + 1] * over;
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

/** `reduce` for two rows, by all the rows above them two at a time, so that each entry that is loaded serves twice. */
// prettier-ignore
function reduceTogether(u: Float64Array, l: Float64Array, row: number): void {
  const a = 2 * rowStart(row), b = 2 * rowStart(row + 1);
  for (let j = 0; j < row; j += 2) {
    const c = 2 * rowStart(j), d = 2 * rowStart(j + 1), length = 2 * j;
    let acr = 0, aci = 0, bcr = 0, bci = 0, adr = 0, adi = 0, bdr = 0, bdi = 0;
    for (let k = 0; k < length; k = (k + 2) | 0) {
      const p = u[(a + k) | 0], q = u[(a + k + 1) | 0], r = u[(b + k) | 0], s = u[(b + k + 1) | 0];
      let x = l[(c + k) | 0], y = l[(c + k + 1) | 0];
      acr += p * x - q * y; aci += p * y + q * x; bcr += r * x - s * y; bci += r * y + s * x;
      x = l[(d + k) | 0]; y = l[(d + k + 1) | 0];
      adr += p * x - q * y; adi += p * y + q * x; bdr += r * x - s * y; bdi += r * y + s * x;
    }
    const x = l[d + length], y = l[d + length + 1];
    const p = (u[a + length] -= acr), q = (u[a + length + 1] -= aci), r = (u[b + length] -= bcr), s = (u[b + length + 1] -= bci);
    u[a + length + 2] -= adr + p * x - q * y; u[a + length + 3] -= adi + p * y + q * x;
    u[b + length + 2] -= bdr + r * x - s * y; u[b + length + 3] -= bdi + r * y + s * x;
  }
}
