// Predicts a bench's uncertainty for a load. The load's readings are simulated and then measured under the bench's
// calibration, so the prediction uses the same budget as a real measurement.
import type { Calibration } from "../calibration/calibration.ts";
import { variancesAt } from "../calibration/measurement.ts";
import type { Readings } from "../detector/readings.ts";
import { InputError } from "../errors.ts";
import { polar } from "../math/complex.ts";
import { evenIndices, mean, rms, sum } from "../math/statistics.ts";
import { addVariances, type Variances } from "../model/sources.ts";
import { type Trace, traceOf } from "../network/trace.ts";
import { type Breakdown, breakDown } from "../uncertainty/breakdown.ts";

/** A calibrated bench on which any load can be simulated. */
export interface VirtualBench {
  calibration: Calibration;
  read(gamma: Trace): Readings;
  /** Of one sweep, where that is known. */
  seconds?: number;
  /** The loads that will characterize it, and the slide's travel. */
  needs?: string;
  warnings: string[];
}

export interface LoadPrediction {
  returnLossDb: number;
  /** The rms error in Γ that is stated, √(u²(Re Γ) + u²(Im Γ)), over the band and the load's phase. */
  uncertainty: number;
  /** The rms uncertainty's components along Γ and across it. */
  radial: number;
  tangential: number;
  /** The share of the points that are flagged. */
  flagged: number;
}

export interface Prediction extends LoadPrediction, Pick<VirtualBench, "seconds" | "needs" | "warnings"> {
  breakdown: Breakdown;
  /** The uncertainty along the band. */
  band: { hertz: number; uncertainty: number }[];
  /** For the usual return losses. */
  others: LoadPrediction[];
}

const USUAL_RETURN_LOSSES = [0, 3, 10, 20, 30, 40];
/** Each load is measured at this many starting phases, and its phase rotates by 360° across the band. */
const PHASES = 4;
const MOST_SHOWN = 101;
const BUDGET_POINTS = 9;

function measureLoad({ calibration, read }: VirtualBench, returnLossDb: number) {
  const { frequencies } = calibration.forward.model;
  const variances: Variances = {};
  const sampled = evenIndices(frequencies, BUDGET_POINTS);
  const points = Array.from({ length: PHASES }, (_, start) => {
    const phaseAt = (point: number): number => 2 * Math.PI * (start / PHASES - point / frequencies.length);
    const gamma = traceOf(frequencies, (_, point) => polar(10 ** (-returnLossDb / 20), phaseAt(point)));
    const measurement = calibration.measure(read(gamma), { before: { responded: true } });
    for (const point of sampled)
      addVariances(variances, variancesAt(measurement, point), 1 / (PHASES * sampled.length));
    return Array.from(frequencies, (_, point) => {
      const [xx, xy, yy] = measurement.covariance.subarray(3 * point);
      const [cos, sin] = [Math.cos(phaseAt(point)), Math.sin(phaseAt(point))];
      const radial = xx * cos * cos + 2 * xy * cos * sin + yy * sin * sin;
      return { whole: xx + yy, radial, isFlagged: measurement.quality[point] > 0 };
    });
  });
  const known = points.flat().filter(({ whole }) => Number.isFinite(whole));
  if (known.length === 0)
    throw new InputError("these states cannot fix Γ; give the bench more phase shift, more states or more signal");
  const [whole, radial] = [mean(known.map((each) => each.whole)), mean(known.map((each) => each.radial))];
  const expected: LoadPrediction = {
    returnLossDb,
    uncertainty: Math.sqrt(whole),
    radial: Math.sqrt(radial),
    tangential: Math.sqrt(whole - radial),
    flagged: mean(points.flat().map(({ isFlagged }) => Number(isFlagged))),
  };
  const band = evenIndices(frequencies, MOST_SHOWN).map((point) => ({
    hertz: frequencies[point],
    uncertainty: rms(points.map((each) => Math.sqrt(each[point].whole))),
  }));
  // The variance by source is computed at a few points only, and scaled to the whole band's total.
  const shares: Variances = {};
  addVariances(shares, variances, whole / sum(Object.values(variances)));
  return { expected, band, variances: shares };
}

export function predict(bench: VirtualBench, returnLossDb: number): Prediction {
  const { expected, band, variances } = measureLoad(bench, returnLossDb);
  const others = USUAL_RETURN_LOSSES.map((db) => (db === returnLossDb ? expected : measureLoad(bench, db).expected));
  const { seconds, needs, warnings, calibration } = bench;
  return { ...expected, seconds, needs, breakdown: breakDown(variances, calibration.kit), band, others, warnings };
}
