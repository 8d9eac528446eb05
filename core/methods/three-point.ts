// Γ from three readings of a fixed probe while the load moves away in equal steps (Caldecott's method; thesis 3.2).
//
//   P(x) = C·|1 + Γ·exp(−2jβx)|² = A + B·cos(θ − 2βx),   A = C·(1 + |Γ|²),   B = 2·C·|Γ|
import { InputError } from "../errors.ts";
import { abs, arg, type Complex, distance, polar } from "../math/complex.ts";
import { DEGREE } from "../units.ts";

interface ThreePointResult {
  /** At the probe, with the load in its first position. Of the two solutions, this is the passive one. */
  gamma: Complex;
  /** How far Γ moves, at most, if one reading is 1 % off. */
  sensitivity: number;
  warning?: string;
}

const READING_ERROR = 0.01;
const ILL_CONDITIONED = 0.05;

function solve([first, second, third]: readonly number[], step: number): Complex {
  // B·cos and B·sin of the phase at the middle position.
  const cosine = (2 * second - first - third) / (2 * (1 - Math.cos(step)));
  const sine = (third - first) / (2 * Math.sin(step));
  const [mean, amplitude] = [second - cosine, Math.hypot(cosine, sine)];
  // Errors can make B exceed A, which no load does. The nearest possible load then has |Γ| = 1.
  const magnitude = amplitude < mean ? amplitude / (mean + Math.sqrt(mean * mean - amplitude * amplitude)) : 1;
  return polar(magnitude, Math.atan2(sine, cosine) + step);
}

/** The headings, then one row of text for each result. */
export function threePointTable(results: readonly ThreePointResult[]): string[][] {
  const rows = results.map(({ gamma }, i) => [
    `${i + 1} to ${i + 3}`,
    abs(gamma).toFixed(4),
    (arg(gamma) / DEGREE).toFixed(1),
  ]);
  return [["Readings", "|Γ|", "Phase (°)"], ...rows];
}

/** `readings` are of a square-law detector, and `step` is 2β times the spacing. Each three in a row give a result. */
export function threePoint(readings: readonly number[], step: number): ThreePointResult[] {
  const powers = readings.map(Math.abs);
  if (readings.length < 3) throw new InputError("the three-point method needs three readings or more");
  if (powers.every((power) => power === 0) || new Set(readings.filter(Boolean).map(Math.sign)).size > 1) {
    throw new InputError("the readings must be of a square-law detector, all of one sign; convert dB to power first");
  }
  if (!(Math.abs(Math.sin(step)) > 1e-3)) {
    throw new InputError(
      "this spacing is a multiple of a quarter of the guide wavelength, which cannot determine Γ; use about an eighth",
    );
  }
  return powers.slice(2).map((_, first) => {
    const three = powers.slice(first, first + 3);
    const at = (values: number[]): Complex => {
      const { re, im } = solve(values, step);
      return polar(Math.hypot(re, im), Math.atan2(im, re) + first * step);
    };
    const gamma = at(three);
    const moved = three.flatMap((power, i) =>
      [1, -1].map((sign) => at(three.with(i, power * (1 + sign * READING_ERROR)))),
    );
    const impossible = [gamma, ...moved].every(({ re, im }) => Math.hypot(re, im) > 1 - 1e-12);
    const sensitivity = Math.max(...moved.map((other) => distance(other, gamma)));
    const warning = impossible
      ? "no passive load gives these readings; check the spacing, the frequency and the detector's law"
      : sensitivity > ILL_CONDITIONED
        ? `ill-conditioned: 1 % in a reading moves Γ by ${sensitivity.toFixed(2)}; read nearer the minimum, an eighth of a guide wavelength apart`
        : undefined;
    return { gamma, sensitivity, warning: warning && `readings ${first + 1} to ${first + 3}: ${warning}` };
  });
}
