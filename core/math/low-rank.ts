/**
 * Vectors vₖ with Σ vₖ·vₖᵀ close to a covariance matrix, by Cholesky's method with pivoting. Only the columns that it
 * asks for are ever worked out. It stops when no variance above `tolerance` is left.
 */
export function lowRank(
  variances: Float64Array,
  columnAt: (index: number) => Float64Array,
  tolerance: number,
  most = Infinity,
): Float64Array[] {
  const left = variances.slice();
  const vectors: Float64Array[] = [];
  while (vectors.length < most) {
    let pivot = 0;
    for (let i = 1; i < left.length; i++) if (left[i] > left[pivot]) pivot = i;
    if (!(left[pivot] > tolerance)) break;
    const vector = columnAt(pivot);
    for (const earlier of vectors) {
      const share = earlier[pivot];
      for (let i = 0; i < vector.length; i++) vector[i] -= share * earlier[i];
    }
    const scale = 1 / Math.sqrt(left[pivot]);
    for (let i = 0; i < vector.length; i++) {
      vector[i] *= scale;
      left[i] -= vector[i] * vector[i];
    }
    vectors.push(vector);
  }
  return vectors;
}
