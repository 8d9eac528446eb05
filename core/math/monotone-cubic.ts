/** The index i of the interval [x[i], x[i+1]] that holds `value`, or of the nearest one. `x` rises. */
export function intervalOf(x: ArrayLike<number>, value: number): number {
  let low = 0;
  let high = x.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (x[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

export type Interpolant = (x: number) => { value: number; slope: number };

/**
 * A cubic through strictly monotonic points that never overshoots them (Fritsch and Butland's harmonic-mean slopes).
 * Beyond the ends it goes on straight.
 */
export function monotoneCubic(x: readonly number[], y: readonly number[]): Interpolant {
  const last = x.length - 1;
  const width = (i: number): number => x[i + 1] - x[i];
  const chord = (i: number): number => (y[i + 1] - y[i]) / width(i);
  const endSlope = (end: number, next: number): number => {
    if (last === 1) return chord(0);
    const parabola = chord(end) + ((chord(end) - chord(next)) * width(end)) / (width(end) + width(next));
    return chord(end) * Math.min(2, Math.max(0.5, parabola / chord(end)));
  };
  const slopes = x.map((_, i) => {
    if (i === 0) return endSlope(0, 1);
    if (i === last) return endSlope(last - 1, last - 2);
    const before = 2 * width(i) + width(i - 1);
    const after = width(i) + 2 * width(i - 1);
    return (before + after) / (before / chord(i - 1) + after / chord(i));
  });

  const squares = slopes.slice(1).map((next, i) => (3 * chord(i) - 2 * slopes[i] - next) / width(i));
  const cubes = slopes.slice(1).map((next, i) => (slopes[i] + next - 2 * chord(i)) / width(i) ** 2);
  // Successive calls mostly fall in one interval.
  let i = 0;
  return (at) => {
    if (at <= x[0] || at >= x[last]) {
      const end = at <= x[0] ? 0 : last;
      return { value: y[end] + slopes[end] * (at - x[end]), slope: slopes[end] };
    }
    if (!(x[i] <= at && at < x[i + 1])) i = intervalOf(x, at);
    const t = at - x[i];
    return {
      value: y[i] + t * (slopes[i] + t * (squares[i] + t * cubes[i])),
      slope: slopes[i] + t * (2 * squares[i] + 3 * t * cubes[i]),
    };
  };
}
