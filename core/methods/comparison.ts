// A measurement against a reference, in the terms of the thesis's Table 5.1.
import type { CalibrationInput } from "../calibration/calibration.ts";
import { devicePort } from "../calibration/characterization.ts";
import { measureInSubBands } from "../calibration/sub-bands.ts";
import type { Readings } from "../detector/readings.ts";
import { ignoreWarnings, type Warn } from "../errors.ts";
import { abs, arg, conj, distance, mul } from "../math/complex.ts";
import { mean, rms, sum } from "../math/statistics.ts";
import { overlap } from "../network/grid.ts";
import { sliceTrace, type Trace, valueAt } from "../network/trace.ts";
import { type FileLoad, loadCoverage, loadReflection, type Port } from "../standards/load.ts";
import { DEGREE } from "../units.ts";

export interface Comparison {
  name: string;
  /** The mean and the standard deviation of |Γ| minus the reference's, and then the same for the phase. */
  magnitudeMean: number;
  magnitudeSd: number;
  phaseMeanDeg: number;
  phaseSdDeg: number;
  rmsError: number;
}

function meanAndSd(values: number[]): [number, number] {
  const middle = mean(values);
  return [middle, Math.sqrt(sum(values.map((value) => (value - middle) ** 2)) / Math.max(1, values.length - 1))];
}

/** Over the frequencies that both have. Flagged points count like any other. */
export function compareWithReference(
  name: string,
  trace: Trace,
  reference: FileLoad,
  port: Port,
  warn: Warn,
): Comparison {
  const shared = sliceTrace(trace, ...overlap({ name, frequencies: trace.frequencies }, loadCoverage(reference), warn));
  const known = loadReflection(reference, shared.frequencies, port, warn);
  const pairs = Array.from(shared.frequencies, (_, point) => [valueAt(shared, point), valueAt(known, point)]);
  const [magnitudeMean, magnitudeSd] = meanAndSd(pairs.map(([a, b]) => abs(a) - abs(b)));
  const [phaseMeanDeg, phaseSdDeg] = meanAndSd(pairs.map(([a, b]) => arg(mul(a, conj(b))) / DEGREE));
  return {
    name,
    magnitudeMean,
    magnitudeSd,
    phaseMeanDeg,
    phaseSdDeg,
    rmsError: rms(pairs.map(([a, b]) => distance(a, b))),
  };
}

/**
 * "Before" is the thesis's estimate, which takes only C from a standard. If nothing is corrected, there is just one
 * row.
 */
export function compareCorrections(
  input: CalibrationInput,
  name: string,
  readings: Readings,
  reference: FileLoad,
  warn: Warn,
): Comparison[] {
  const row = (when: string, mode: CalibrationInput["mode"]): Comparison => {
    const { measurement, calibration } = measureInSubBands({ ...input, mode }, name, readings, ignoreWarnings);
    return compareWithReference(
      `${when} (${calibration.mode})`,
      measurement,
      reference,
      devicePort(input.characterization),
      warn,
    );
  };
  const corrects = input.standards.length > 0 && input.mode !== "free" && input.mode !== "scale";
  return corrects ? [row("Before", "scale"), row("After", input.mode)] : [row("Estimate", input.mode)];
}

/** The headings, then one row of text for each comparison. */
export function comparisonTable(rows: readonly Comparison[]): string[][] {
  return [
    ["", "Magnitude mean", "Magnitude SD", "Phase mean (°)", "Phase SD (°)", "rms error"],
    ...rows.map(({ name, magnitudeMean, magnitudeSd, phaseMeanDeg, phaseSdDeg, rmsError }) => [
      name,
      magnitudeMean.toFixed(4),
      magnitudeSd.toFixed(4),
      phaseMeanDeg.toFixed(2),
      phaseSdDeg.toFixed(2),
      rmsError.toFixed(4),
    ]),
  ];
}
