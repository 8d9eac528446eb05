// Devices against their references. The window and the command both come here.
import { counted, onceEach, type Warn } from "../errors.ts";
import { distance } from "../math/complex.ts";
import { median } from "../math/statistics.ts";
import { compareWithReference, type Comparison } from "../methods/comparison.ts";
import { describeSpan } from "../network/grid.ts";
import { lacksPhase } from "../network/phase.ts";
import { valueAt } from "../network/trace.ts";
import type { Guide } from "../network/waveguide.ts";
import { extendPort } from "../traces/extension.ts";
import { type AnyTrace, withoutModes } from "../traces/uncertainty.ts";
import { formatFrequency } from "../units.ts";
import { isWithinLimits, type NormalizedError, normalizedErrors, summarize } from "./agreement.ts";
import { atPoints, matchGrids, type Pair, pointsWithin } from "./matching.ts";
import { findPlane, movedBy, type PlaneShift } from "./plane.ts";
import { describeUncertainty, type Reference, referenceTrace } from "./reference.ts";
import { whiten } from "./whitened.ts";

export interface Device {
  name: string;
  measured: AnyTrace;
  referenceOhms: number;
  guide: Guide;
  reference: Reference;
}

export type Agreement = "agrees" | "disagrees" | "cannot say";

/** The command's JSON. The thesis's figures, of `Comparison`, take every point; the rest are of `points`. */
export interface DeviceSummary extends Comparison {
  reference: string;
  /** Where it came from, in words. Absent where there is none. */
  referenceUncertainty?: string;
  points: number;
  interpolated: boolean;
  /** Of |Γ − Γ of the reference|. */
  medianDifference: number;
  largestDifference: number;
  normalizedError?: NormalizedError;
  verdict: Agreement;
  reason: string;
  planeShift?: PlaneShift & { guide: string };
}

export interface ComparedDevice {
  summary: DeviceSummary;
  /** Each on its own grid, within the other's span. The measurement has been moved by `planeShift`. */
  traces: Pair;
  matched: Pair;
  /** On the grid of `matched`. */
  normalizedErrors: Float64Array;
}

export interface Compared {
  devices: ComparedDevice[];
  /** The plane was asked for, and the traces do not show it. */
  planeProblem?: string;
}

const NO_PLANE =
  "no difference of reference planes was found, so none is taken off: the devices reflect too little, are flagged, or differ in another way";

const portOf = ({ guide, referenceOhms }: Device) => ({ guide, referenceOhms });

/** The thesis's figures alone. It refuses a reference with no frequency in the measurement's span. */
export function errorsOf(device: Device, warn: Warn): Comparison {
  return compareWithReference(device.name, device.measured, device.reference, portOf(device), warn);
}

export function compareDevices(devices: readonly Device[], findsPlane: boolean, report: Warn): Compared {
  const warn = onceEach(report);
  const prepared = devices.map((device) => {
    errorsOf(device, warn);
    const whole = referenceTrace(device.reference, portOf(device), warn);
    return { ...matchGrids(device.measured, whole), whole, guide: device.guide };
  });
  const { leverages, ...plane } = (findsPlane && findPlane(prepared)) || { leverages: undefined, length: 0 };

  const compared = devices.map((device, i): ComparedDevice => {
    const { guide, reference } = device;
    const { whole, interpolated } = prepared[i];
    const pair = movedBy(prepared[i], plane.length);
    const measured = extendPort(withoutModes(device.measured), guide, plane.length);
    const whitened = whiten(pair, guide);
    const { frequencies } = pair.measured;
    const normalizedError = summarize(whitened, frequencies, leverages?.[i]);
    const differences = frequencies
      .map((_, point) => distance(valueAt(pair.measured, point), valueAt(pair.reference, point)))
      .filter(Number.isFinite);
    const theirs = pointsWithin(whole, measured);
    return {
      summary: {
        ...errorsOf({ ...device, measured }, warn),
        reference: reference.name,
        referenceUncertainty: describeUncertainty(reference),
        points: frequencies.length,
        interpolated,
        medianDifference: median(differences),
        largestDifference: differences.toSorted().at(-1) ?? NaN,
        normalizedError,
        ...judge(device, pair, normalizedError),
        planeShift: leverages && { ...plane, guide: guide.name },
      },
      traces: {
        measured: atPoints(measured, pointsWithin(measured, whole)),
        reference: theirs.length > 1 ? atPoints(whole, theirs) : pair.reference,
      },
      matched: { measured: withoutModes(pair.measured), reference: pair.reference },
      normalizedErrors: normalizedErrors(whitened, frequencies.length),
    };
  });
  return { devices: compared, ...(findsPlane && !leverages && { planeProblem: NO_PLANE }) };
}

/** With one uncertainty missing, En is too large. So agreement still holds, but a disagreement proves nothing. */
function judge(
  device: Device,
  { measured, reference }: Pair,
  en: NormalizedError | undefined,
): Pick<DeviceSummary, "verdict" | "reason"> {
  const unsure = (reason: string) => ({ verdict: "cannot say" as const, reason });
  const { frequencies } = measured;
  if (!measured.covariance && !reference.covariance)
    return unsure("neither the measurement nor its reference states an uncertainty, so there is no En");
  if (lacksPhase(device.measured) || lacksPhase(device.reference.gamma))
    return unsure("one of the traces holds magnitudes alone");
  const unjudged = frequencies.length - (en?.points ?? 0);
  const leftOut = `${unjudged} of ${counted(frequencies.length, "point")} are flagged or have no usable uncertainty`;
  if (!en) return unsure(leftOut);

  const [rms, rmsLimit, largest, largestLimit] = [en.rms, en.rmsLimit, en.largest, en.largestLimit].map((value) =>
    value.toFixed(2),
  );
  const figures =
    en.rms <= en.rmsLimit && en.largest > en.largestLimit
      ? `En reaches ${largest} at ${formatFrequency(en.frequency, 6)}, where chance allows ${largestLimit}`
      : `En is ${rms} rms over ${describeSpan(frequencies)}, where chance allows ${rmsLimit}`;
  const missing = !measured.covariance ? "measurement" : !reference.covariance ? "reference" : undefined;
  const reason = [
    figures,
    ...(missing ? [`the ${missing} states no uncertainty, so En is overstated`] : []),
    ...(unjudged > 0 ? [`${leftOut}, and are left out`] : []),
  ].join("; ");
  if (!isWithinLimits(en)) return missing ? unsure(reason) : { verdict: "disagrees", reason };
  return unjudged > en.points ? unsure(reason) : { verdict: "agrees", reason };
}
