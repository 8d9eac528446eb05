// h[m] = Σ c·exp(jθm) for unevenly spaced θ, in N log N: a non-uniform FFT by Gaussian gridding (Dutt and Rokhlin).

export interface ComplexArray {
  re: Float64Array;
  im: Float64Array;
}

/** Each term is spread over ±SPREAD cells as exp(−u²/4τ). The error is then about 1e-10 of Σ|c|. */
const SPREAD = 11;
const TAU = 1.2;

/** For m from 0 to `count` − 1. `term` gives a term's c and θ. */
export function exponentialSum(
  terms: number,
  term: (index: number) => { re: number; im: number; angle: number },
  count: number,
): ComplexArray {
  const size = 2 ** Math.ceil(Math.log2(2 * count));
  const middle = count >> 1;
  const grid = { re: new Float64Array(size), im: new Float64Array(size) };
  for (let index = 0; index < terms; index++) {
    const { re, im, angle } = term(index);
    const [cos, sin] = [Math.cos(angle * middle), Math.sin(angle * middle)];
    const [x, y] = [re * cos - im * sin, re * sin + im * cos];
    const centre = ((angle / (2 * Math.PI)) % 1) * size;
    for (let cell = Math.ceil(centre - SPREAD); cell <= centre + SPREAD; cell++) {
      const weight = Math.exp(-((cell - centre) ** 2) / (4 * TAU));
      grid.re[cell & (size - 1)] += weight * x;
      grid.im[cell & (size - 1)] += weight * y;
    }
  }
  inverseFft(grid);
  const unspread = (values: Float64Array): Float64Array =>
    new Float64Array(count).map((_, m) => {
      const gain = Math.sqrt(4 * Math.PI * TAU) * Math.exp(-TAU * ((2 * Math.PI * (m - middle)) / size) ** 2);
      return values[(m - middle) & (size - 1)] / gain;
    });
  return { re: unspread(grid.re), im: unspread(grid.im) };
}

/** In place and unscaled, for a length that is a power of two. */
function inverseFft({ re, im }: ComplexArray): void {
  const size = re.length;
  for (let i = 1, j = 0; i < size; i++) {
    let bit = size >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [re[i], im[i], re[j], im[j]] = [re[j], im[j], re[i], im[i]];
  }
  const [cos, sin] = [new Float64Array(size / 2), new Float64Array(size / 2)];
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      cos[k] = Math.cos((Math.PI * k) / half);
      sin[k] = Math.sin((Math.PI * k) / half);
    }
    for (let start = 0; start < size; start += 2 * half)
      for (let k = 0, a = start, b = start + half; k < half; k++, a++, b++) {
        const x = re[b] * cos[k] - im[b] * sin[k];
        const y = re[b] * sin[k] + im[b] * cos[k];
        re[b] = re[a] - x;
        im[b] = im[a] - y;
        re[a] += x;
        im[a] += y;
      }
  }
}
