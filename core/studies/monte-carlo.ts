// The Monte Carlo of Kothari's thesis, section 4 (see docs/studies.md). Noise is its equation 11, read as a variance:
// NP = mean(P) / SNR, with C = 1.
import { PointFit } from "../estimation/point-fit.ts";
import { closedFormStarts } from "../estimation/starts.ts";
import { absSquared } from "../math/complex.ts";
import { seededRandom } from "../math/random.ts";
import { modelOf, roundTrip, type StateTerms } from "../model/model.ts";
import { DEGREE } from "../units.ts";
import type { StudySettings } from "./settings.ts";

/** Equations 12 to 14. The first two are 20·log10 of the mean ratio. */
export interface Measures {
  evmDb: number;
  magnitudeErrorDb: number;
  phaseSdDeg: number;
}

export const MEASURE_HEADINGS: Record<keyof Measures, string> = {
  evmDb: "EVM (dB)",
  magnitudeErrorDb: "Magnitude error (dB)",
  phaseSdDeg: "Phase SD (°)",
};

export const MEASURES = Object.keys(MEASURE_HEADINGS) as (keyof Measures)[];

export interface StudyOutcome extends Measures {
  /** What an estimator at the Cramér-Rao bound would give, from noise alone. */
  bound: Measures;
  /** The mean of the estimated |Γ| over the true one. */
  magnitudeRatio: number;
}

const PHASES = 72;
const ROOT_2_BY_PI = Math.sqrt(2 / Math.PI);

/** Returns a function that runs `repeats` trials at each of the 72 phases of one |Γ|. The seed fixes the trials. */
export function simulator(
  terms: readonly StateTerms[],
  settings: StudySettings,
): (gammaDb: number, repeats: number) => StudyOutcome {
  const states = terms.length;
  const { slope, repeatability } = settings;
  const offset = settings.offset / 100;
  const power = new Float64Array(states);
  const clean = new Float64Array(states);
  const powers = {
    states,
    power,
    weight: power.map(() => 1),
    noiseUnit: "V" as const,
    outsideTable: new Uint8Array(1),
  };
  const fit = new PointFit(
    modelOf(Float64Array.of(1), states, (_, state) => terms[state]),
    powers,
  );
  const trips = terms.map(roundTrip);
  const matched = terms.reduce((total, { a }) => total + absSquared(a), 0) / states;
  // C comes from a match read by the same detector, as in the thesis.
  const level = (1 + offset) * (1 + settings.levelError / 100);
  const random = seededRandom(settings.seed);
  const roots = new Float64Array(4);

  /** |S31 + S21·S32·Γ / (1 − S22·Γ)|² in each state, with `jitter` radians rms on the round trip's phase. Returns the mean. */
  function standingWave(x: number, y: number, jitter: number, into: Float64Array): number {
    let total = 0;
    for (let state = 0; state < states; state++) {
      const { a, s } = terms[state];
      const t = trips[state];
      const dr = 1 - s.re * x + s.im * y;
      const di = -s.re * y - s.im * x;
      const inverse = 1 / (dr * dr + di * di);
      const gr = (x * dr + y * di) * inverse;
      const gi = (y * dr - x * di) * inverse;
      let re = t.re * gr - t.im * gi;
      let im = t.re * gi + t.im * gr;
      if (jitter > 0) {
        const phaseError = jitter * random.normal();
        [re, im] = [
          re * Math.cos(phaseError) - im * Math.sin(phaseError),
          re * Math.sin(phaseError) + im * Math.cos(phaseError),
        ];
      }
      total += into[state] = (a.re + re) ** 2 + (a.im + im) ** 2;
    }
    return total / states;
  }

  return (gammaDb, repeats) => {
    const trueMagnitude = 10 ** (gammaDb / 20);
    const noiseShare = 10 ** (-settings.snr / 10);
    // prettier-ignore
    let vector = 0, magnitude = 0, ratio = 0, phase = 0, phaseSquares = 0, boundVector = 0, boundMagnitude = 0, boundPhase = 0;
    for (let step = 0; step < PHASES; step++) {
      const cos = Math.cos((2 * Math.PI * step) / PHASES);
      const sin = Math.sin((2 * Math.PI * step) / PHASES);
      const x = trueMagnitude * cos;
      const y = trueMagnitude * sin;
      const variance = noiseShare * standingWave(x, y, 0, clean);
      const deviation = Math.sqrt(variance);

      power.set(clean);
      fit.select(0, 1, Infinity);
      fit.descend(x, y);
      const whole = variance * (fit.varianceX + fit.varianceY);
      const radial =
        variance * (fit.varianceX * cos * cos + 2 * fit.covarianceXY * cos * sin + fit.varianceY * sin * sin);
      boundVector += meanDistance(whole, variance ** 2 * (fit.varianceX * fit.varianceY - fit.covarianceXY ** 2));
      boundMagnitude += ROOT_2_BY_PI * Math.sqrt(radial);
      boundPhase += whole - radial;

      fit.select(0, level, Infinity);
      for (let repeat = 0; repeat < repeats; repeat++) {
        if (repeatability > 0) standingWave(x, y, 2 * repeatability * DEGREE, clean);
        for (let state = 0; state < states; state++) {
          const detected = slope === 1 ? clean[state] : matched * (clean[state] / matched) ** slope;
          power[state] = detected + offset * matched + deviation * random.normal();
        }
        closedFormStarts(fit, roots);
        const usable = roots[0] * roots[0] + roots[1] * roots[1] < 100;
        fit.descend(usable ? roots[0] : 0, usable ? roots[1] : 0);
        const found = Math.sqrt(fit.x * fit.x + fit.y * fit.y);
        const phaseError = Math.atan2(fit.y * cos - fit.x * sin, fit.x * cos + fit.y * sin);
        vector += Math.sqrt((fit.x - x) ** 2 + (fit.y - y) ** 2);
        magnitude += Math.abs(found - trueMagnitude);
        ratio += found;
        phase += phaseError;
        phaseSquares += phaseError * phaseError;
      }
    }
    const trials = PHASES * repeats;
    const db = (total: number, count: number): number => 20 * Math.log10(total / count / trueMagnitude);
    return {
      evmDb: db(vector, trials),
      magnitudeErrorDb: db(magnitude, trials),
      phaseSdDeg: Math.sqrt(Math.max(0, phaseSquares - (phase * phase) / trials) / (trials - 1)) / DEGREE,
      magnitudeRatio: ratio / trials / trueMagnitude,
      bound: {
        evmDb: db(boundVector, PHASES),
        magnitudeErrorDb: db(boundMagnitude, PHASES),
        phaseSdDeg: Math.sqrt(boundPhase / PHASES) / trueMagnitude / DEGREE,
      },
    };
  };
}

/** The mean length of a normal error, from its covariance's trace and determinant, by Ramanujan's perimeter of an ellipse. */
function meanDistance(trace: number, determinant: number): number {
  const product = Math.sqrt(Math.max(0, determinant));
  const axes = Math.sqrt(trace + 2 * product);
  return (Math.sqrt(Math.PI / 2) * (3 * axes - Math.sqrt(3 * trace + 10 * product))) / 2;
}
