// The evidence for a diagnosis, as plain curves.
import type { Diagnosis } from "../calibration/refinement/diagnosis.ts";
import type { MeasuredAndCorrected, ErrorNetwork } from "../diagnosis/error-network.ts";
import type { DetectorComparison } from "../diagnosis/two-detectors.ts";
import { describeRoughLength } from "../diagnosis/wording.ts";
import { arg } from "../math/complex.ts";
import { decibels, type Trace, valueAt } from "../network/trace.ts";
import { DEGREE } from "../units.ts";
import { gigahertz } from "./figure.ts";
import { againstFrequency, type Plot, type CurveValues } from "./plot.ts";

export function residualPlots({ standards, noiseUnit, findings, drift }: Diagnosis): Plot[] {
  const [factor, unit] = noiseUnit === "V" ? [1e6, "µV"] : [1, "dB"];
  const repaired = drift !== undefined || findings.some(({ supported }) => supported);
  return standards.map(({ load, frequencies, before, after }) => {
    const curve = (name: string, values: Float64Array) => ({
      name,
      x: gigahertz(frequencies),
      y: values.map((rms) => rms * factor),
    });
    return {
      title: `Residual of ${load}`,
      xTitle: "Frequency (GHz)",
      yTitle: `rms (${unit})`,
      logarithmic: true,
      curves: [curve("As characterized", before), ...(repaired ? [curve("Repaired", after)] : [])],
    };
  });
}

export function errorNetworkPlots({ s31, s22, s21s32, phaseError, line }: ErrorNetwork): Plot[] {
  const { frequencies } = s31.measured;
  const compare = (
    name: string,
    { measured, corrected }: MeasuredAndCorrected,
    value: (trace: Trace, point: number) => number,
  ): CurveValues[] => [
    { name, y: frequencies.map((_, point) => value(corrected, point)) },
    { name: `${name} measured`, y: frequencies.map((_, point) => value(measured, point)), role: "reference" },
  ];
  const all = (value: (trace: Trace, point: number) => number): CurveValues[] =>
    Object.entries({ S31: s31, S22: s22, "S21·S32": s21s32 }).flatMap(([name, pair]) => compare(name, pair, value));
  const degrees = (radians: Float64Array): Float64Array => radians.map((angle) => angle / DEGREE);
  return [
    againstFrequency(
      "Corrected and measured (dashed): magnitude",
      "Magnitude (dB)",
      frequencies,
      all((trace, at) => decibels(valueAt(trace, at))),
    ),
    againstFrequency(
      "Corrected and measured (dashed): phase",
      "Phase (°)",
      frequencies,
      all((trace, at) => arg(valueAt(trace, at)) / DEGREE),
    ),
    againstFrequency("Phase error of S21·S32", "Measured − corrected (°)", frequencies, [
      { name: "Error", y: degrees(phaseError), role: "points" },
      ...(line ? [{ name: `Fit: ${describeRoughLength(line.length)}`, y: degrees(line.phase) }] : []),
    ]),
  ];
}

export function detectorPlot({ levelDb, differenceDb, exponent }: DetectorComparison): Plot {
  const ends = [Math.min, Math.max].map((pick) => levelDb.reduce((a, b) => pick(a, b), 0));
  return {
    title: "Second detector against the first",
    xTitle: "First detector, relative to its mean (dB)",
    yTitle: "Second − first (dB)",
    curves: [
      { name: "Readings", x: levelDb, y: differenceDb, role: "points" },
      { name: "Fit", x: ends, y: ends.map((db) => db * (exponent - 1)) },
    ],
  };
}
