// What few degrees of freedom do to a standard deviation (the GUM, JCGM 100, annex G).
import { sum } from "./statistics.ts";

const STEPS = 2000;
/** Beyond this, t is the normal's to a part in a thousand. */
const MOST_DEGREES = 2000;

/**
 * The value that |t| passes with this probability, for one degree of freedom or more, whole or not.
 * With t = √ν·tan θ, the density of θ goes as cos θ to the power ν − 1.
 */
export function studentT(degrees: number, probability = 0.05): number {
  const [nu, step] = [Math.min(degrees, MOST_DEGREES), Math.PI / 2 / STEPS];
  const density = Float64Array.from({ length: STEPS }, (_, i) => Math.sin((i + 0.5) * step) ** (nu - 1));
  let [left, i] = [probability * sum(density), 0];
  while (left > density[i]) left -= density[i++];
  return Math.sqrt(nu) / Math.tan((i + left / density[i]) * step);
}

/**
 * Student's t at 95 % over the normal distribution's 1.96, for use at every point of a sweep. It is the series in 1/ν of
 * Cornish and Fisher, with its last term set so that it holds to 1 % down to one degree of freedom.
 */
export function wideningOf(degrees: number): number {
  const x = 1 / Math.max(1, degrees);
  return 1 + x * (1.2104 + x * (1.4401 + x * (1.3041 + x * (0.8108 + x * 0.7176))));
}

/** An estimated variance. One that is taken away from a sum is negative. */
export interface Component {
  variance: number;
  /** Absent, they are infinite. */
  degrees?: number;
}

/** The sum, with its effective degrees of freedom by the Welch-Satterthwaite formula. */
export function welchSatterthwaite(parts: readonly Component[]): Required<Component> {
  const variance = sum(parts.map((part) => part.variance));
  const denominator = sum(parts.map(({ variance, degrees = Infinity }) => variance ** 2 / degrees));
  return { variance, degrees: denominator > 0 ? variance ** 2 / denominator : Infinity };
}
