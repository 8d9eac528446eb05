// How the model changes with frequency, which is what shows a frequency error.
import { ignoreWarnings } from "../../errors.ts";
import { abs, absSquared, arg, div } from "../../math/complex.ts";
import { intervalOf } from "../../math/monotone-cubic.ts";
import { evenIndices } from "../../math/statistics.ts";
import { type Model, RATES, roundTrip, termsAt } from "../../model/model.ts";
import { covers, sameGrid } from "../../network/grid.ts";
import type { Trace } from "../../network/trace.ts";
import { type Characterization, characterizationCoverage, modelOn } from "../characterization.ts";

/** Finite differences span at least this share of the frequency, or a dense grid's noise would swamp them. */
const REACH = 0.003;
/** A denser system is thinned to so many points, which follow the phase of any bench. */
const MOST_POINTS = 4096;

/** The derivative by ln f of each of `width` interleaved values, from the parabola through three points. */
function derivatives(grid: Float64Array, values: Float64Array, width: number): Float64Array {
  const rates = new Float64Array(values.length);
  const last = grid.length - 1;
  if (last < 2) return rates;
  const reach = Math.min(last >> 1, Math.ceil((REACH * grid[0] * last) / (grid[last] - grid[0])));
  grid.forEach((hertz, point) => {
    const middle = Math.min(last - reach, Math.max(reach, point));
    const nodes = [middle - reach, middle, middle + reach];
    nodes.forEach((node, i) => {
      const [p, q] = [grid[nodes[(i + 1) % 3]], grid[nodes[(i + 2) % 3]]];
      const weight = (hertz * (2 * hertz - p - q)) / ((grid[node] - p) * (grid[node] - q));
      if (!Number.isFinite(weight)) return;
      for (let k = 0; k < width; k++) {
        rates[point * width + k] += weight * (values[node * width + k] - values[middle * width + k]);
      }
    });
  });
  return rates;
}

export function traceRate({ frequencies, re, im }: Trace): Trace {
  return { frequencies, re: derivatives(frequencies, re, 1), im: derivatives(frequencies, im, 1) };
}

function ratesOf(model: Model): Float64Array {
  const { frequencies, states } = model;
  const values = new Float64Array(RATES * states * frequencies.length);
  for (let point = 0; point < frequencies.length; point++) {
    let common = 0;
    for (let state = 0, at = RATES * states * point; state < states; state++, at += RATES) {
      const terms = termsAt(model, point, state);
      const ratio = div(roundTrip(terms), terms.a);
      const before = point > 0 ? values[at + 2 - RATES * states] : 0;
      const turns = Math.round((before - arg(ratio)) / (2 * Math.PI));
      values[at] = Math.log(absSquared(terms.a));
      values[at + 1] = Math.log(abs(ratio));
      values[at + 2] = arg(ratio) + 2 * Math.PI * turns;
      values[at + 3] = terms.s.re;
      values[at + 4] = terms.s.im;
      common += values[at] / states;
    }
    // What all states share belongs to C, and in a reduced system it need not be smooth.
    for (let state = 0; state < states; state++) values[RATES * (states * point + state)] -= common;
  }
  const rates = derivatives(frequencies, values, RATES * states);
  for (let i = 0; i < rates.length; i++) if (!Number.isFinite(rates[i])) rates[i] = 0;
  return rates;
}

/** The rates are taken once, on the system's own grid: a sweep's may be too coarse to follow the phase. */
export function modelRates(characterization: Characterization): (model: Model) => Float64Array {
  const coverage = characterizationCoverage(characterization, "W");
  const covered = characterization.system.states[0].frequencies.filter((hertz) =>
    coverage.every(({ frequencies }) => covers(frequencies, hertz)),
  );
  const grid = Float64Array.from(evenIndices(covered, MOST_POINTS), (point) => covered[point]);
  let own: Float64Array | undefined;
  return (model) => {
    if (grid.length < 3) return ratesOf(model);
    if (sameGrid(grid, model.frequencies)) return (own ??= ratesOf(model));
    const from = (own ??= ratesOf(modelOn(characterization, grid, ignoreWarnings)));
    const width = RATES * model.states;
    const rates = new Float64Array(width * model.frequencies.length);
    model.frequencies.forEach((hertz, point) => {
      const i = intervalOf(grid, hertz);
      const share = (hertz - grid[i]) / (grid[i + 1] - grid[i]) || 0;
      for (let k = 0; k < width; k++) {
        rates[point * width + k] = (1 - share) * from[i * width + k] + share * from[(i + 1) * width + k];
      }
    });
    return rates;
  };
}
