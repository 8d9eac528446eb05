// A comparison in words and tables.
import { abs, arg, conj, mul } from "../math/complex.ts";
import { covarianceAt } from "../math/covariance.ts";
import { valueAt } from "../network/trace.ts";
import { type AnyTrace, isFlagged } from "../traces/uncertainty.ts";
import { DEGREE, formatMillimetres, rounded, withUncertainty } from "../units.ts";
import type { Agreement, ComparedDevice, DeviceSummary } from "./devices.ts";

export const AGREEMENT_LABELS: Record<Agreement, string> = {
  agrees: "AGREES",
  disagrees: "DISAGREES",
  "cannot say": "CANNOT SAY",
};

/** What a legend adds to a device's name if a plane was fitted. */
export const namePlaneShift = ({ planeShift }: DeviceSummary): string =>
  planeShift ? `, plane fitted (${formatMillimetres(planeShift.length, 4)})` : "";

export function describePlaneShift({ planeShift }: DeviceSummary): string | undefined {
  if (!planeShift) return undefined;
  const { length, uncertainty, guide } = planeShift;
  const extension =
    uncertainty === undefined ? formatMillimetres(length, 4) : `${withUncertainty(length * 1e3, uncertainty * 1e3)} mm`;
  return (
    `A difference of reference planes was fitted and taken off: a port extension of ${extension} ` +
    `of ${guide === "tem" ? "air line" : guide}. Any error of the bench that looks like a length is removed with it.`
  );
}

/** The headings, then one row of text for each device. */
export function agreementTable(summaries: readonly DeviceSummary[]): string[][] {
  const shifted = summaries.some(({ planeShift }) => planeShift);
  return [
    [
      ...["Device", "Verdict", "Points", "Median |ΔΓ|", "Largest |ΔΓ|"],
      ...["rms En", "rms limit", "Degrees of freedom", "Largest En", "Largest limit"],
      ...(shifted ? ["Fitted plane (mm)"] : []),
    ],
    ...summaries.map(({ normalizedError: en, ...each }) => [
      each.name,
      AGREEMENT_LABELS[each.verdict],
      String(each.points),
      each.medianDifference.toFixed(4),
      each.largestDifference.toFixed(4),
      ...[en?.rms, en?.rmsLimit, en?.degreesOfFreedom, en?.largest, en?.largestLimit].map(
        (value, i) => value?.toFixed(i === 2 ? 1 : 2) ?? "–",
      ),
      ...(each.planeShift ? [(each.planeShift.length * 1e3).toFixed(3)] : []),
    ]),
  ];
}

/** A device's verdict, with its reference and its grid, in two sentences. */
export function describeDevice(summary: DeviceSummary): string {
  const { name, reference, referenceUncertainty = "none stated", verdict, reason, points, interpolated } = summary;
  const grid = interpolated ? ", with the reference interpolated" : " that both traces have";
  return (
    `${name}: ${AGREEMENT_LABELS[verdict]}, ${reason}. Against ${reference} (uncertainty: ${referenceUncertainty}), ` +
    `at ${points} ${points === 1 ? "frequency" : "frequencies"}${grid}.`
  );
}

/** Every matched point of every device, for a spreadsheet. A number that is not known is NaN. */
export function pointTable(devices: readonly ComparedDevice[]): (string | number)[][] {
  const partsOf = (trace: AnyTrace, point: number): number[] => {
    const { xx, xy, yy } = trace.covariance ? covarianceAt(trace.covariance, point) : { xx: NaN, xy: NaN, yy: NaN };
    const [x, y] = [Math.sqrt(xx), Math.sqrt(yy)];
    return [trace.re[point], trace.im[point], x, y, xy && xy / (x * y)];
  };
  const parts = ["Re", "Im", "u(Re)", "u(Im)", "Correlation"];
  return [
    [
      ...["Device", "Frequency (Hz)", ...parts, ...parts.map((part) => `Reference ${part}`)],
      ...["Magnitude difference", "Phase difference (°)", "En", "Flagged", "Fitted plane (mm)"],
    ],
    ...devices.flatMap(({ summary, matched: { measured, reference }, normalizedErrors }) =>
      Array.from(measured.frequencies, (hertz, point) => {
        const [own, theirs] = [valueAt(measured, point), valueAt(reference, point)];
        const numbers = [
          ...partsOf(measured, point),
          ...partsOf(reference, point),
          abs(own) - abs(theirs),
          arg(mul(own, conj(theirs))) / DEGREE,
          normalizedErrors[point],
        ];
        const flagged = isFlagged(measured, point) || isFlagged(reference, point) ? "yes" : "no";
        const shift = summary.planeShift ? rounded(summary.planeShift.length * 1e3, 9) : "";
        return [summary.name, hertz, ...numbers.map((value) => rounded(value, 9)), flagged, shift];
      }),
    ),
  ];
}
