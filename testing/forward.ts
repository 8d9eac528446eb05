// Benches and readings with known answers. The wave at the detector is found by letting waves bounce until they settle,
// so nothing here shares the estimator's algebra.
import { absSquared, complex, distance, polar, sub, ZERO } from "../core/math/complex.ts";
import { covarianceAt, mahalanobisSquared } from "../core/math/covariance.ts";
import { seededRandom } from "../core/math/random.ts";
import { linearGrid } from "../core/network/grid.ts";
import { networkOf } from "../core/network/network.ts";
import { traceOf, valueAt } from "../core/network/trace.ts";

export const X_BAND = (points = 21) => linearGrid(8.2e9, 12.4e9, points);

/** A system with a −20 dB coupler. Loss and shift are one way; `mismatch` sizes every reflection and leak. */
export function makeSystem({ frequencies = X_BAND(), states = 11, lossDb = 6, shiftDeg = 105, mismatch = 0.08 } = {}) {
  const network = (state) =>
    networkOf(3, frequencies, (point, to, from) => {
      const wave = (size, nanoseconds, radians = 0) =>
        polar(size, radians - 2 * Math.PI * frequencies[point] * nanoseconds * 1e-9);
      const share = state / (states - 1);
      const shift = (-shiftDeg * share * Math.PI) / 180;
      const through = 10 ** ((-lossDb * (0.9 + 0.2 * share)) / 20);
      return {
        11: wave(mismatch / 2, 0.2, 1 + shift),
        12: wave(through / 2, 0.4, shift),
        13: wave(mismatch / 2, 0.3),
        21: wave(through, 0.4, shift),
        22: wave(mismatch, 0.15, 2 + 1.5 * shift),
        23: wave(through / 20, 0.35, shift),
        31: wave(0.1 * (1 + (mismatch / 4) * Math.sin(2 * shift)), 0.3, 0.5),
        32: wave(0.1 * through, 0.35, 0.5 + shift),
        33: wave(mismatch / 2, 0.1),
      }[`${to}${from}`];
    });
  return { states: Array.from({ length: states }, (_, state) => network(state)), reduced: false };
}

/** The wave that leaves port 3 for a unit wave from the source, with these reflections on ports 1, 2 and 3. */
export function detectorWave(network, point, reflections) {
  const s = network.s.subarray(18 * point, 18 * point + 18);
  const [entering, leaving] = [new Float64Array(6), new Float64Array(6)];
  for (let bounce = 0, moved = 1; bounce < 200 && moved > 1e-15; bounce++) {
    reflections.forEach(({ re, im }, port) => {
      entering[2 * port] = leaving[2 * port] * re - leaving[2 * port + 1] * im + (port === 0 ? 1 : 0);
      entering[2 * port + 1] = leaving[2 * port] * im + leaving[2 * port + 1] * re;
    });
    moved = 0;
    for (let to = 0; to < 6; to += 2) {
      let [re, im] = [0, 0];
      for (let from = 0; from < 6; from += 2) {
        re += s[3 * to + from] * entering[from] - s[3 * to + from + 1] * entering[from + 1];
        im += s[3 * to + from] * entering[from + 1] + s[3 * to + from + 1] * entering[from];
      }
      moved += Math.abs(re - leaving[to]) + Math.abs(im - leaving[to + 1]);
      [leaving[to], leaving[to + 1]] = [re, im];
    }
  }
  return complex(leaving[4], leaving[5]);
}

/**
 * Readings of the trace `gamma`. `level(hertz)` is the source's power, and `detect(power, hertz)` gives a reading in `unit`.
 * `noise` is a share of the mean reading for volts, and dB otherwise.
 */
export function makeReadings(system, gamma, options = {}) {
  const { unit = "V", noise = 0, seed = 1, level = () => 0.3, source, detector } = options;
  const detect = options.detect ?? (unit === "V" ? (power) => -power : (power) => 10 * Math.log10(power));
  const { frequencies } = gamma;
  const states = system.states.length;
  const values = Float64Array.from({ length: frequencies.length * states }, (_, i) => {
    const point = Math.floor(i / states);
    const reflections = [source, gamma, detector].map((trace) => (trace ? valueAt(trace, point) : ZERO));
    const hertz = frequencies[point];
    return detect(level(hertz) * absSquared(detectorWave(system.states[i % states], point, reflections)), hertz);
  });
  const random = seededRandom(seed);
  const deviation =
    unit === "V" ? (noise * values.reduce((sum, value) => sum + Math.abs(value), 0)) / values.length : noise;
  return { frequencies, states, unit, values: values.map((value) => value + deviation * random.normal()) };
}

export const constant = (frequencies, re, im = 0) => traceOf(frequencies, () => complex(re, im));

/** A reflection of this size behind a delay. */
export const spiral = (frequencies, size, nanoseconds = 0.3) =>
  traceOf(frequencies, (hertz) => polar(size, -2 * Math.PI * hertz * nanoseconds * 1e-9));

/** A short behind `length` metres of a guide of this width. */
export const shim = (frequencies, length, width = 0.02286) =>
  traceOf(frequencies, (hertz) =>
    polar(-1, -2 * length * Math.sqrt(((2 * Math.PI * hertz) / 299792458) ** 2 - (Math.PI / width) ** 2)),
  );

/** Even over a disc. */
export function scattered(frequencies, seed, radius = 1) {
  const random = seededRandom(seed);
  return traceOf(frequencies, () => polar(radius * Math.sqrt(random.uniform()), 2 * Math.PI * random.uniform()));
}

export const fileLoad = (gamma, name = "known.s1p") => ({ kind: "file", name, gamma, referenceOhms: 50 });

export const errors = (got, truth) =>
  Array.from(truth.frequencies, (_, point) => distance(valueAt(got, point), valueAt(truth, point)));
export const worstError = (got, truth) => Math.max(...errors(got, truth));
export const rmsError = (got, truth) =>
  Math.sqrt(errors(got, truth).reduce((sum, error) => sum + error * error, 0) / truth.frequencies.length);

/** Each point's squared error, in its stated standard uncertainties. */
export const chiSquares = (got, truth) =>
  Array.from(truth.re, (_, at) =>
    mahalanobisSquared(covarianceAt(got.covariance, at), sub(valueAt(got, at), valueAt(truth, at))),
  );

/** The share of points whose 95 % region holds the truth. */
export const coverage = (got, truth) => chiSquares(got, truth).filter((each) => each <= 5.991).length / truth.re.length;

/** A `warn` that keeps what it is told. */
export function collector() {
  const warnings = [];
  return Object.assign((message) => void warnings.push(message), { warnings });
}
