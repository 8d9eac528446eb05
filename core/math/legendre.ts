/** The first `terms` Legendre polynomials across a grid, one row per point, each with a mean square of 1. */
export function legendreRows(grid: Float64Array, terms: number): Float64Array[] {
  const [first, span] = [grid[0], grid[grid.length - 1] - grid[0]];
  const sizes = Float64Array.from({ length: terms }, (_, k) => Math.sqrt(2 * k + 1));
  const all = new Float64Array(grid.length * terms);
  return Array.from(grid, (at, point) => {
    const x = span > 0 ? (2 * (at - first)) / span - 1 : 0;
    const row = all.subarray(point * terms, (point + 1) * terms);
    for (let k = 0, before = 0, value = 1; k < terms; k++) {
      row[k] = value * sizes[k];
      const next = ((2 * k + 1) * x * value - k * before) / (k + 1);
      before = value;
      value = next;
    }
    return row;
  });
}

/** A prior for a smooth curve of this rms size: each term's inverse variance. A small `decay` makes it flatter. */
export function smoothPrior(terms: number, size: number, decay: number): Float64Array {
  const total = (1 - decay ** terms) / (1 - decay);
  return Float64Array.from({ length: terms }, (_, k) => total / (size * size * decay ** k));
}
